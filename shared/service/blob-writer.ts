/**
 * Writes an object in the layout of a JetStream object store, repeating each message until it is stored. The client's
 * own `put` gives up at an election, and then purges the chunks even if the description that names them was stored.
 */
import { createHash, randomUUID } from 'node:crypto';
import { JetStreamError, type JetStreamManager } from '@nats-io/jetstream';
import type { ObjectInfo } from '@nats-io/obj';
import { isConflict, retrying } from './retry.js';

const CHUNK_BYTES = 512 * 1024;

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

interface Destination {
  readonly bucket: string;
  readonly name: string;
  /** That of the description to replace, or 0. */
  readonly previousRevision: number;
}

interface Place {
  readonly bucket: string;
  readonly subject: string;
  /** The sequence number of the subject's last message, or 0. */
  readonly after: number;
}

/** The subject of an object's description. */
export function descriptionSubject(bucket: string, name: string): string {
  return `$O.${bucket}.M.${Buffer.from(name).toString('base64').replaceAll('+', '-').replaceAll('/', '_')}`;
}

/** Each piece is valid only until the next is asked for. */
async function* inPieces(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const piece = new Uint8Array(CHUNK_BYTES);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; ) {
      const part = chunk.subarray(start, start + CHUNK_BYTES - filled);
      piece.set(part, filled);
      start += part.length;
      filled = (filled + part.length) % CHUNK_BYTES;
      if (filled === 0) yield piece;
    }
  }
  if (filled > 0) yield piece.subarray(0, filled);
}

/** Gives the last message on the subject: this one, its first try, or that of another writer who came first. */
async function append(
  manager: JetStreamManager,
  { bucket, subject, after }: Place,
  data: Uint8Array | string,
): Promise<{ seq: number; data?: Uint8Array }> {
  return retrying(async () => {
    try {
      return await manager.jetstream().publish(subject, data, { expect: { lastSubjectSequence: after } });
    } catch (error) {
      if (!isConflict(error)) throw error;
      const last = await manager.streams.getMessage(`OBJ_${bucket}`, { last_by_subj: subject });
      if (last && last.seq > after) return last;
      throw new JetStreamError(`a write to ${bucket} is still being stored`);
    }
  });
}

/** If another writer stores the name first, theirs stands. */
export async function writeBlob(
  manager: JetStreamManager,
  { bucket, name, previousRevision }: Destination,
  chunks: Chunks,
): Promise<void> {
  const nuid = randomUUID();
  const subject = `$O.${bucket}.C.${nuid}`;
  const purge = (): Promise<unknown> => manager.streams.purge(`OBJ_${bucket}`, { filter: subject }).catch(() => {});
  const hash = createHash('sha256');
  const counts = { size: 0, chunks: 0 };
  try {
    let after = 0;
    for await (const piece of inPieces(chunks)) {
      after = (await append(manager, { bucket, subject, after }, piece)).seq;
      hash.update(piece);
      counts.size += piece.length;
      counts.chunks++;
    }
  } catch (error) {
    await purge();
    throw error;
  }
  const digest = `SHA-256=${hash.digest('base64url')}=`;
  const description = JSON.stringify({ name, bucket, nuid, ...counts, digest, mtime: new Date().toISOString() });
  const place = { bucket, subject: descriptionSubject(bucket, name), after: previousRevision };
  const { data } = await append(manager, place, description);
  if (data && (JSON.parse(Buffer.from(data).toString()) as ObjectInfo).nuid !== nuid) await purge();
}

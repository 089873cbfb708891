/** Large byte strings in a JetStream object store. An object's bytes never change; its age is that of its description. */
import { createHash } from 'node:crypto';
import { type DirectStreamAPI, JetStreamError, type JetStreamManager } from '@nats-io/jetstream';
import type { ObjectInfo, ObjectStore } from '@nats-io/obj';
import { headers } from '@nats-io/transport-node';
import { RunError } from '../errors.js';
import { sharedBytes } from '../protocol/value.js';
import { type Chunks, descriptionSubject, writeBlob } from './blob-writer.js';
import { isConflict, retrying } from './retry.js';
import { StreamView } from './streams.js';

export interface OpenBlob {
  readonly size: number;
  readonly chunks: AsyncIterable<Uint8Array>;
}

export function toWebStream(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void (await iterator.return?.()),
  });
}

/**
 * Asks for one chunk at a time. The client's own `get` has no back-pressure, and makes a consumer for each read, which
 * NATS may place on a server that has just died.
 */
async function* chunksOf(
  direct: DirectStreamAPI,
  info: ObjectInfo,
  exists: () => Promise<boolean>,
): AsyncGenerator<Uint8Array> {
  const subject = `$O.${info.bucket}.C.${info.nuid}`;
  const digest = createHash('sha256');
  for (let index = 0, seq = 1; index < info.chunks; index++) {
    const chunk = await retrying(async () => {
      const found = await direct.getMessage(`OBJ_${info.bucket}`, { seq, next_by_subj: subject });
      if (found) return found;
      if (!(await exists())) throw new RunError(`${info.name} expired while it was being read`);
      // A replica that lags does not have it yet.
      throw new JetStreamError(`part of ${info.name} is absent from the store`);
    });
    seq = chunk.seq + 1;
    digest.update(chunk.data);
    if (index === info.chunks - 1 && info.digest !== `SHA-256=${digest.digest('base64url')}=`) {
      throw new RunError(`${info.name} is damaged in the store`);
    }
    yield chunk.data;
  }
}

export class Blobs {
  private readonly stream: StreamView;

  constructor(
    private readonly store: ObjectStore,
    private readonly manager: JetStreamManager,
    private readonly bucket: string,
  ) {
    this.stream = new StreamView(manager, `OBJ_${bucket}`);
  }

  async has(name: string): Promise<boolean> {
    return (await this.open(name)) !== undefined;
  }

  write(name: string, chunks: Chunks, previousRevision = 0): Promise<void> {
    return writeBlob(this.manager, { bucket: this.bucket, name, previousRevision }, chunks);
  }

  /** For bytes that are named by their hash: whoever stores them first has stored them for everyone. */
  async put(hash: string, bytes: Uint8Array): Promise<void> {
    if (await this.renew(hash)) return;
    const info = await retrying(() => this.store.info(hash));
    if (!info || info.deleted) await this.write(hash, [bytes], info?.revision);
  }

  /** Makes the object count as new, and says whether it is there. Of this and a sweep, whichever comes first wins. */
  async renew(name: string): Promise<boolean> {
    const subject = descriptionSubject(this.bucket, name);
    const found = await this.stream.last(subject);
    if (!found || found.json<ObjectInfo>().deleted) return false;
    try {
      await retrying(() => {
        const options = { headers: headers(), expect: { lastSubjectSequence: found.seq } };
        options.headers.set('Nats-Rollup', 'sub');
        return this.manager.jetstream().publish(subject, found.data, options);
      });
      return true;
    } catch (error) {
      if (!isConflict(error)) throw error;
      // It has just been either renewed or removed.
      return this.has(name);
    }
  }

  async open(name: string): Promise<OpenBlob | undefined> {
    const info = await retrying(() => this.store.info(name));
    if (!info || info.deleted) return undefined;
    const exists = async (): Promise<boolean> => (await this.store.info(name))?.nuid === info.nuid;
    return { size: info.size, chunks: chunksOf(this.manager.direct, info, exists) };
  }

  /** Removes the objects that `isExpired` picks, and half-written ones that have not grown since `stalled`. */
  async expire(
    stalled: number,
    isExpired: (name: string, written: number) => boolean,
  ): Promise<{ objects: number; fragments: number }> {
    const removed = { objects: 0, fragments: 0 };
    const unclaimed = new Set(await this.stream.subjects(`$O.${this.bucket}.C.>`));
    for await (const description of this.stream.messages(`$O.${this.bucket}.M.>`)) {
      const { name, nuid } = description.json<ObjectInfo>();
      const chunks = `$O.${this.bucket}.C.${nuid}`;
      unclaimed.delete(chunks);
      if (!isExpired(name, description.time.getTime())) continue;
      const count = await this.stream.remove(description.subject, description.seq);
      if ((await this.stream.last(description.subject))?.json<ObjectInfo>().nuid === nuid) continue;
      await this.stream.remove(chunks);
      removed.objects += count;
    }
    for (const chunks of unclaimed) {
      const last = await this.stream.last(chunks);
      if (last && last.time.getTime() < stalled && (await this.stream.remove(chunks)) > 0) removed.fragments++;
    }
    return removed;
  }

  /** The whole object, on a SharedArrayBuffer. */
  async get(name: string): Promise<Uint8Array | undefined> {
    const blob = await this.open(name);
    if (!blob) return undefined;
    const bytes = sharedBytes(blob.size);
    let filled = 0;
    for await (const chunk of blob.chunks) {
      bytes.set(chunk, filled);
      filled += chunk.length;
    }
    return bytes;
  }
}

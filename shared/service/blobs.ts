/** Large byte strings in a JetStream object store. An object is written once and never replaced. */
import { createHash } from 'node:crypto';
import { type DirectStreamAPI, JetStreamError } from '@nats-io/jetstream';
import type { ObjectInfo, ObjectStore } from '@nats-io/obj';
import { RunError } from '../errors.js';
import { sharedBytes } from '../protocol/value.js';
import { explained, retrying } from './retry.js';

const CHUNK_BYTES = 512 * 1024;

type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface OpenBlob {
  readonly size: number;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** Copies, since the store holds on to a piece while its writer may be filling the same buffer again. */
async function* inPieces(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += CHUNK_BYTES) {
      yield new Uint8Array(chunk.subarray(start, start + CHUNK_BYTES));
    }
  }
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
async function* chunksOf(direct: DirectStreamAPI, info: ObjectInfo): AsyncGenerator<Uint8Array> {
  const subject = `$O.${info.bucket}.C.${info.nuid}`;
  const digest = createHash('sha256');
  for (let index = 0, seq = 1; index < info.chunks; index++) {
    const chunk = await retrying(async () => {
      const found = await direct.getMessage(`OBJ_${info.bucket}`, { seq, next_by_subj: subject });
      // A replica that lags does not have it yet.
      if (!found) throw new JetStreamError(`part of ${info.name} is absent from the store`);
      return found;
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
  constructor(
    private readonly store: ObjectStore,
    private readonly direct: DirectStreamAPI,
  ) {}

  async has(name: string): Promise<boolean> {
    return (await this.open(name)) !== undefined;
  }

  /** One try only, since the chunks cannot be read twice. */
  async write(name: string, chunks: Chunks, previousRevision = 0): Promise<void> {
    const meta = { name, options: { max_chunk_size: CHUNK_BYTES } };
    await this.store.put(meta, toWebStream(inPieces(chunks)), { previousRevision }).catch((error: unknown) => {
      throw explained(error);
    });
  }

  /** For bytes that are named by their hash: whoever stores them first has stored them for everyone. */
  async put(hash: string, bytes: Uint8Array): Promise<void> {
    const info = await retrying(() => this.store.info(hash));
    if (info && !info.deleted) return;
    await retrying(() =>
      this.write(hash, [bytes], info?.revision).catch(async (error: unknown) => {
        if (!(await this.has(hash))) throw error;
      }),
    );
  }

  async open(name: string): Promise<OpenBlob | undefined> {
    const info = await retrying(() => this.store.info(name));
    return info && !info.deleted ? { size: info.size, chunks: chunksOf(this.direct, info) } : undefined;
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

/** Large byte strings in a JetStream object store. An object is written once and never replaced. */
import type { ObjectResult, ObjectStore } from '@nats-io/obj';
import { TimeoutError } from '@nats-io/transport-node';
import { sharedBytes } from '../protocol/value.js';
import { explained, retrying } from './retry.js';

const CHUNK_BYTES = 512 * 1024;
const STALL_MS = 15_000;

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

/** The client would wait for ever for chunks that have been lost, so a read that stalls is given up. */
async function* chunksOf({ info, data }: ObjectResult): AsyncGenerator<Uint8Array> {
  const reader = data.getReader();
  const stop = (): void => void reader.cancel().catch(() => undefined);
  let received = 0;
  try {
    for (;;) {
      const stall = setTimeout(stop, STALL_MS);
      const { done, value } = await reader.read().finally(() => clearTimeout(stall));
      if (done) break;
      received += value.length;
      yield value;
    }
  } finally {
    stop();
  }
  if (received < info.size) throw new TimeoutError();
}

export class Blobs {
  constructor(private readonly store: ObjectStore) {}

  async has(name: string): Promise<boolean> {
    const info = await retrying(() => this.store.info(name));
    return info !== null && !info.deleted;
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
    const result = await retrying(() => this.store.get(name));
    if (!result) return undefined;
    // The same error comes through the chunks.
    result.error.catch(() => undefined);
    return { size: result.info.size, chunks: chunksOf(result) };
  }

  /** The whole object, on a SharedArrayBuffer. */
  get(name: string): Promise<Uint8Array | undefined> {
    return retrying(async () => {
      const blob = await this.open(name);
      if (!blob) return undefined;
      const bytes = sharedBytes(blob.size);
      let filled = 0;
      for await (const chunk of blob.chunks) {
        bytes.set(chunk, filled);
        filled += chunk.length;
      }
      return bytes;
    });
  }
}

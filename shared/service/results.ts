/** Tasks' outputs, stored by key: small ones in a key-value bucket, large ones behind it in the object store. */
import type { KV } from '@nats-io/kv';
import { hashOf } from '../protocol/codec.js';
import { decodeMessage, encodeMessage, type StoredOutput, storedOutputSchema } from '../protocol/messages.js';
import type { Blobs } from './blobs.js';
import { retrying } from './retry.js';

/** Up to here an output is stored, and sent, as it is. */
export const MAX_INLINE_OUTPUT_BYTES = 256 * 1024;

export class Results {
  constructor(
    private readonly bucket: KV,
    private readonly values: Blobs,
  ) {}

  async put(key: string, bytes: Uint8Array): Promise<StoredOutput> {
    const stored = bytes.length <= MAX_INLINE_OUTPUT_BYTES ? { bytes } : { hash: hashOf(bytes) };
    if (stored.hash !== undefined) await this.values.put(stored.hash, bytes);
    await retrying(() => this.bucket.put(key, encodeMessage(stored)));
    return stored;
  }

  /** A result that is found is written again, which keeps it from expiring. */
  async get(key: string): Promise<Uint8Array | undefined> {
    const entry = await retrying(() => this.bucket.get(key));
    const stored = entry?.operation === 'PUT' ? decodeMessage(storedOutputSchema, entry.value) : undefined;
    if (!entry || !stored) return undefined;
    if ('hash' in stored && !(await this.values.renew(stored.hash))) return undefined;
    await retrying(() => this.bucket.put(key, entry.value));
    return this.read(stored);
  }

  /** Gives nothing if a large output has gone from the object store. */
  async read(stored: StoredOutput): Promise<Uint8Array | undefined> {
    return 'bytes' in stored ? stored.bytes : this.values.get(stored.hash);
  }
}

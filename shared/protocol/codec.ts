/** msgpack and content hashes. Local runs use them too, so a task sees the same values on both executors. */
import { createHash } from 'node:crypto';
import { Packr } from 'msgpackr';

// Without `moreTypes` a Float64Array comes back as bytes.
const packr = new Packr({ moreTypes: true, useRecords: false, variableMapSize: true });

export function encode(value: unknown): Uint8Array {
  // `pack` returns a view on a buffer that it goes on using.
  return new Uint8Array(packr.pack(value));
}

export function decode(bytes: Uint8Array): unknown {
  return packr.unpack(bytes);
}

/** SHA-256, in hexadecimal. */
export function hashOf(...parts: readonly (Uint8Array | string)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}

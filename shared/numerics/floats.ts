/**
 * Arrays of doubles. A typed array's own buffer costs more to make and collect than the algebra on a small matrix, so
 * short arrays are cut from a common slab, as Node's buffers are. A slab is small, since any one array keeps it alive.
 */
const SLAB_BYTES = 16_384;
const MOST_SHARED = 256;

let slab = new ArrayBuffer(SLAB_BYTES);
let used = 0;

/** Zeros. */
export function floats(length: number): Float64Array {
  if (!(length > 0 && length <= MOST_SHARED)) return new Float64Array(length);
  if (used + 8 * length > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const result = new Float64Array(slab, used, length);
  used += result.byteLength;
  return result;
}

export function copyOf(values: Float64Array): Float64Array {
  if (values.length > MOST_SHARED) return values.slice();
  const copy = floats(values.length);
  for (let i = 0; i < values.length; i++) copy[i] = values[i];
  return copy;
}

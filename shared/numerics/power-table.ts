/**
 * x^b for one exponent from 0 to 2, several times faster than `**`. The leading bits of x in single precision choose one
 * of 128 pieces between two powers of two, and the rest interpolate. The relative error is below 2 · 10⁻⁵.
 */
const single = new Float32Array(1);
const bits = new Int32Array(single.buffer);

const SHIFT = 16;
const PIECE = 2 ** SHIFT;

export function powerTable(exponent: number): Float64Array {
  const table = new Float64Array(2 ** (31 - SHIFT));
  for (let piece = 0; piece < table.length; piece++) {
    bits[0] = piece << SHIFT;
    table[piece] = single[0] ** exponent;
  }
  return table;
}

/** x is from 0 to 10³⁸. */
export function tabledPower(table: Float64Array, x: number): number {
  single[0] = x;
  const piece = bits[0] >>> SHIFT;
  return table[piece] + ((table[piece + 1] - table[piece]) * (bits[0] & (PIECE - 1))) / PIECE;
}

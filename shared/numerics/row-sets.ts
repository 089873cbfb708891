/** Sets of rows as bits, so that the rows which several columns share are found 32 at a time. */
import { kernels } from './kernels.js';
import { type Matrix, makeMatrix } from './matrix.js';
import { withScratch } from './scratch.js';

/** Row i is bit i mod 32 of word ⌊i / 32⌋. */
export type RowSet = Int32Array;

export function rowSet(rowCount: number, holds: (row: number) => boolean): RowSet {
  const words = new Int32Array(Math.ceil(rowCount / 32));
  for (let row = 0; row < rowCount; row++) if (holds(row)) words[row >> 5] |= 1 << row;
  return words;
}

/**
 * The rows that are in any of the sets, or with `inside` false in none, in ascending order.
 * The result is a view of `room`, which has a place for every row.
 */
export function listRows(sets: readonly RowSet[], inside: boolean, room: Int32Array): Int32Array {
  let count = 0;
  for (let start = 0; start < room.length; start += 32) {
    let word = 0;
    for (let i = 0; i < sets.length; i++) word |= sets[i][start >> 5];
    if (!inside) word = ~word & (-1 >>> Math.max(0, start + 32 - room.length));
    for (; word !== 0; word &= word - 1) room[count++] = start + 31 - Math.clz32(word & -word);
  }
  return room.subarray(0, count);
}

function gather(values: Float64Array, rows: Int32Array, origin: number, into: Float64Array, start: number): number {
  let sum = 0;
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]] - origin;
    into[start + i] = value;
    sum += value;
  }
  return sum;
}

export interface Sums {
  readonly sums: number[];
  /** Only the lower triangle is filled. */
  readonly products: Matrix;
}

/** The sums and cross products of a few columns over the given rows. `shifted` takes the first of them as the origin. */
export function sumsOver(columns: readonly Float64Array[], rows: Int32Array, shifted: boolean): Sums {
  const [count, width] = [rows.length, columns.length];
  const products = makeMatrix(width, width);
  if (count === 0) return { sums: columns.map(() => 0), products };
  return withScratch((scratch) => {
    const cells = scratch.floats(count * width);
    const sums = columns.map((values, j) => gather(values, rows, shifted ? values[rows[0]] : 0, cells, j * count));
    const start = cells.byteOffset;
    for (let j = 0; j < width; j++) {
      for (let i = j; i < width; i++)
        products.data[i + j * width] = kernels.dot(start + 8 * i * count, start + 8 * j * count, count);
    }
    return { sums, products };
  });
}

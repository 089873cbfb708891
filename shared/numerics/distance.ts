/** Exact powers of distances from one query to chosen rows, over the columns that both have. NaN is a gap. */
import { kernels } from './kernels.js';
import { type Matrix, transpose } from './matrix.js';
import type { Scratch } from './scratch.js';

export interface Distances {
  /** Set this before measuring. */
  readonly query: Float64Array;
  /**
   * The mean of weightⱼ · min(|queryⱼ − xᵢⱼ|, capⱼ)^q for each of the first `count` rows i, which lie in scratch; NaN where
   * no column is shared. The next call overwrites the result.
   */
  meanPowers(rows: Int32Array, count: number): Float64Array;
  /** Quick for a row just measured, which is still in the cache. */
  isGap(row: number, column: number): boolean;
}

export function distancesTo(
  x: Matrix,
  q: number,
  weights: Float64Array,
  caps: Float64Array,
  scratch: Scratch,
): Distances {
  // The kernel reads columns in pairs, so each array has one more value, which the query's last NaN hides.
  const padded = (values: Float64Array): Float64Array => {
    const held = scratch.floats(values.length + 1);
    held.set(values);
    return held;
  };
  const cells = padded(transpose(x).data);
  const [cellsAt, weightsAt, capsAt] = [cells, padded(weights), padded(caps)].map(({ byteOffset }) => byteOffset);
  const query = scratch.floats(x.columns + 1).fill(Number.NaN);
  const means = scratch.floats(x.rows);
  const [queryAt, meansAt, width] = [query.byteOffset, means.byteOffset, x.columns];
  return {
    query: query.subarray(0, width),
    isGap: (row, column) => Number.isNaN(cells[row * width + column]),
    meanPowers(rows, count): Float64Array {
      kernels.meanPowers(queryAt, cellsAt, width, weightsAt, capsAt, q, rows.byteOffset, count, meansAt);
      return means;
    },
  };
}

/** Mean imputation: a gap takes its column's observed mean, or a factor's most frequent level. */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { take } from '../../numerics/vector.js';
import { gapCells, withValues } from './cells.js';
import type { Imputer, Incomplete } from './imputer.js';

/**
 * The mean and the standard deviation of the observed values, with divisor n − `lostDegrees`. Welford's updates make
 * a constant's deviation exactly zero, which is given as 1, to divide by.
 */
export function observedMoments(values: Float64Array, lostDegrees = 1): { centre: number; spread: number } {
  let [count, centre, squares] = [0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    const deviation = values[row] - centre;
    if (Number.isNaN(deviation)) continue;
    centre += deviation / ++count;
    squares += deviation * (values[row] - centre);
  }
  return { centre, spread: Math.sqrt(squares / (count - lostDegrees)) || 1 };
}

/** The levels that occur, the most frequent first, and the first level first among equals. */
export function levelsByFrequency(codes: Float64Array, levels: number): number[] {
  const counts = new Int32Array(levels);
  for (const code of codes) if (!Number.isNaN(code)) counts[code]++;
  return [...counts.keys()].filter((level) => counts[level] > 0).sort((a, b) => counts[b] - counts[a]);
}

/** Each column's mean or most frequent level. */
export function typicalValues({ x, levels }: Incomplete): Float64Array {
  return Float64Array.from(levels, (count, column) =>
    count > 0 ? levelsByFrequency(columnOf(x, column), count)[0] : observedMoments(columnOf(x, column)).centre,
  );
}

export const meanImputer: Imputer<Float64Array> = {
  name: 'mean',
  parameters: {},
  understatesVariance: true,
  defaults: () => ({}),
  fit: typicalValues,
  apply(typical, x): Matrix {
    const cells = gapCells(x);
    return withValues(x, cells, take(typical, cells.columns));
  },
};

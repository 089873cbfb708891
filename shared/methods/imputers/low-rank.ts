/** What the `svd` and `softimpute` methods share. */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import type { FitContext } from '../learners/learner.js';

/** The number of observed cells in each row. */
export function observedPerRow(x: Matrix): Int32Array {
  const counts = new Int32Array(x.rows);
  for (let column = 0; column < x.columns; column++) {
    const values = columnOf(x, column);
    for (let row = 0; row < x.rows; row++) counts[row] += Number(!Number.isNaN(values[row]));
  }
  return counts;
}

export function warnOfEmptyRows(x: Matrix, { warn }: FitContext): void {
  if (!observedPerRow(x).includes(0)) return;
  warn('Rows with no observed cell have nothing to fit, and took zero in every column: its mean, if `scale` is on.');
}

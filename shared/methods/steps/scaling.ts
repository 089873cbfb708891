/** Centres columns on their observed mean and divides them by their standard deviation, with divisor n as in glmnet. */
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { observedMoments } from '../imputers/mean.js';

export interface Scaling {
  readonly centres: Float64Array;
  readonly spreads: Float64Array;
}

/** A constant column is only centred. Columns that `chosen` refuses stay as they are. */
export function fitScaling(x: Matrix, chosen: (column: number) => boolean = () => true): Scaling {
  const scaling = { centres: new Float64Array(x.columns), spreads: new Float64Array(x.columns).fill(1) };
  for (let j = 0; j < x.columns; j++) {
    if (!chosen(j)) continue;
    const { centre, spread } = observedMoments(columnOf(x, j), 0);
    [scaling.centres[j], scaling.spreads[j]] = [centre, spread];
  }
  return scaling;
}

export function applyScaling({ centres, spreads }: Scaling, x: Matrix): Matrix {
  const scaled = makeMatrix(x.rows, x.columns);
  for (let j = 0; j < x.columns; j++) {
    const [from, to] = [columnOf(x, j), columnOf(scaled, j)];
    for (let row = 0; row < x.rows; row++) to[row] = (from[row] - centres[j]) / spreads[j];
  }
  return scaled;
}

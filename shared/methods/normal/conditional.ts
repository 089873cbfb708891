/**
 * What a normal model says about incomplete rows: their densities, the means of their gaps, and the expected moments
 * that make an EM step. Each function gives undefined if the covariance is singular.
 */
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { type FilledRows, withFilledRows } from '../../numerics/conditional.js';
import { columnOf, diagonalOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct, multiplyVector } from '../../numerics/product.js';
import type { IncompleteRows, Normal } from './data.js';

/** A variance below this is rounding error, since the rows are standardised. */
const SMALLEST_VARIANCE = 1e-20;

function condition<Result>(
  rows: IncompleteRows,
  normal: Normal,
  weights: Float64Array | undefined,
  use: (filled: FilledRows) => Result,
): Result | undefined {
  const factor = rankRevealingCholesky(normal.covariance);
  if (factor.dropped.length > 0 || diagonalOf(normal.covariance).some((value) => value < SMALLEST_VARIANCE))
    return undefined;
  return withFilledRows(rows, { ...normal, factor }, weights, use);
}

/** Each row's log density and squared Mahalanobis distance, over its observed cells. */
export function scoreRows(
  rows: IncompleteRows,
  normal: Normal,
): Pick<FilledRows, 'distances' | 'logDensities'> | undefined {
  return condition(rows, normal, undefined, ({ distances, logDensities }) => ({ distances, logDensities }));
}

/** The rows' values, with each gap replaced by its mean given the row's observed cells. */
export function completeRows(rows: IncompleteRows, normal: Normal): Matrix | undefined {
  const { rows: width, columns: count, data } = rows.values;
  return condition(rows, normal, undefined, ({ residuals }) => {
    const cells = data.map((value, i) => (Number.isNaN(value) ? normal.mean[i % width] + residuals.data[i] : value));
    return makeMatrix(width, count, cells);
  });
}

/** The mean and covariance that the complete rows are expected to have. */
export interface ExpectedMoments extends Normal {
  /** The weighted log-likelihood of the model that was given, not of these moments. */
  readonly logLikelihood: number;
}

/** One EM step. The weights, one a row, are not negative and not all zero: in a mixture, a component's responsibilities. */
export function expectedMoments(
  rows: IncompleteRows,
  normal: Normal,
  weights: Float64Array,
): ExpectedMoments | undefined {
  return condition(rows, normal, weights, ({ residuals, logDensities, gapCovariance }) => {
    let [total, logLikelihood] = [0, 0];
    for (let row = 0; row < weights.length; row++) {
      total += weights[row];
      logLikelihood += weights[row] * logDensities[row];
    }
    const shift = multiplyVector(residuals, weights).map((sum) => sum / total);
    weighRows(residuals, weights);
    const covariance = crossProduct(residuals, { ofRows: true, into: gapCovariance });
    for (let i = 0; i < covariance.data.length; i++) covariance.data[i] /= total;
    crossProduct(makeMatrix(1, shift.length, shift), { factor: -1, into: covariance });
    return { mean: normal.mean.map((value, j) => value + shift[j]), covariance, logLikelihood };
  });
}

/** Multiplies each row by the root of its weight, in place. */
function weighRows(residuals: Matrix, weights: Float64Array): void {
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 1) continue;
    const [cells, root] = [columnOf(residuals, row), Math.sqrt(weights[row])];
    for (let j = 0; j < cells.length; j++) cells[j] *= root;
  }
}

/**
 * Which variables the clusters need. With total covariance T and within-cluster covariance W, dropping variable j
 * multiplies Wilks' Λ = det W / det T by (W⁻¹)_jj / (T⁻¹)_jj. That is 1 for noise, and also for a regression on variables
 * that remain, however well it separates the clusters alone.
 */
import { inverse, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { columnOf, diagonalOf, entry, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';

export interface Scatter {
  readonly within: Matrix;
  readonly total: Matrix;
}

export interface Separation {
  /** The variables that backward elimination keeps, most needed first. */
  readonly needed: readonly number[];
  /** log(T_jj / W_jj): how well each variable separates the clusters alone. */
  readonly alone: Float64Array;
}

/** Clusters fitted to many variables follow some noise, so they must explain a fifth of a needed variable's variance. */
const LEAST_ALONE = -Math.log(1 - 0.2);

/** Makes `precision` that of the variables other than j, in place. */
function marginalise(precision: Matrix, j: number): void {
  const pivot = entry(precision, j, j);
  const row = makeMatrix(1, precision.rows, columnOf(precision, j).slice());
  if (pivot > 0) crossProduct(row, { factor: -1 / pivot, into: precision });
}

/** Drops the variable that adds least, again and again. One is needed from when all that remain add `price` to log Λ. */
export function separationOf({ within, total }: Scatter, price: number): Separation {
  const alone = diagonalOf(total).map((value, j) => Math.log(value / entry(within, j, j)));
  const precisions = [within, total].map((covariance) => inverse(rankRevealingCholesky(covariance)));
  const remaining = Array.from(alone, (_, j) => j);
  const needed: number[] = [];
  while (remaining.length > 0) {
    const losses = remaining.map((j) => Math.log(entry(precisions[0], j, j) / entry(precisions[1], j, j)) || 0);
    const least = Math.min(...losses);
    const [weakest] = remaining.splice(losses.lastIndexOf(least), 1);
    for (const precision of precisions) marginalise(precision, weakest);
    if ((needed.length > 0 || least > price) && alone[weakest] > Math.max(price, LEAST_ALONE)) needed.unshift(weakest);
  }
  return { needed, alone };
}

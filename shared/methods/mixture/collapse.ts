/**
 * A mixture's likelihood is unbounded where a cluster shrinks onto tied or coplanar rows, and has spurious peaks near
 * such places. Both tests compare variances of the same column, so they do not depend on units.
 */
import { diagonalOf } from '../../numerics/matrix.js';
import { factorOf, type Mixture } from './mixture.js';

/** The share of a column's variance below which a cluster's is rounding error. */
const SINGULAR = 1e-14;
/** A cluster is spurious if it has under `FEW` × (columns + 1) rows, and under this share of the clusters' mean variance. */
const THIN = 1e-4;
const FEW = 2;
/** The least weight of a cluster, in rows. */
const EMPTY = 0.5;

/** Each cluster's variance of each column, given the columns before it. It is 0 where those determine it. */
function residualVariances({ covariances }: Mixture, diagonal: boolean): Float64Array[] {
  if (diagonal) return covariances.map(diagonalOf);
  return covariances.map((covariance) => {
    const roots = diagonalOf(factorOf(covariance).lower);
    for (let j = 0; j < roots.length; j++) roots[j] *= roots[j];
    return roots;
  });
}

export function isSingular(mixture: Mixture, overall: Float64Array, diagonal: boolean): boolean {
  const sound = (variance: number, j: number): boolean =>
    variance > SINGULAR * (overall[j] || 1) && variance < Infinity;
  return !residualVariances(mixture, diagonal).every((own) => own.every(sound));
}

export function isSpurious(mixture: Mixture, rowCount: number): boolean {
  const { proportions } = mixture;
  const variances = residualVariances(mixture, false);
  const typical = variances[0].map((_, j) => proportions.reduce((sum, share, k) => sum + share * variances[k][j], 0));
  return variances.some((own, k) => {
    const size = proportions[k] * rowCount;
    return size < EMPTY || (size < FEW * (own.length + 1) && own.some((variance, j) => variance < THIN * typical[j]));
  });
}

/**
 * Ranks variables by how long their cluster means survive a penalty. A variable's score is the number of pairs (λ, ρ)
 * at which penalised EM leaves any of its means non-zero. Both penalties fall geometrically from
 *
 *   λ_max = max_k ‖n_k Ψ_k m_k‖∞ / (1 + m_kᵀΨ_k m_k)      ρ_max = max_k max_{i≠j} n_k |S_k,ij| / P_k
 *
 * with the sizes n, means m, covariances S, precisions Ψ and spectral weights P of a starting partition. λ_max is the
 * likelihood's slope at zero means, where a cluster's covariance has grown to S + mmᵀ. Without the divisor, nearly every
 * fit of the grid loses all its means.
 *
 * The score cannot tell a clustering variable from a regression on it: they tie, or the regression wins. So the
 * variables that backward elimination keeps come first, and the score orders the rest.
 */
import { inverse, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { entry, type Matrix } from '../../numerics/matrix.js';
import { multiplyVector } from '../../numerics/product.js';
import { withScratch } from '../../numerics/scratch.js';
import { dot } from '../../numerics/vector.js';
import { graphicalLasso } from '../glasso/glasso.js';
import { type Cluster, HeldRows, type Moments } from './clusters.js';
import { commonCovarianceScatter } from './common-covariance.js';
import { type Separation, separationOf } from './elimination.js';
import { type Penalty, penalisedEm } from './penalised-em.js';
import { spectralWeight } from './spectral-weights.js';

const GRID_POINTS = 5;
const SMALLEST_SHARE = 0.05;
/** Over the cluster's size, the graphical lasso's penalty where a starting covariance is singular. */
const SINGULAR_PENALTY = 100;
/** A column is singular when the others leave less than this share of its variance. The ridge alone leaves less. */
const SINGULAR_SHARE = 1e-4;

export interface RankingGrid {
  readonly start: readonly Cluster[];
  readonly weights: readonly number[];
  readonly lambdas: readonly number[];
  readonly rhos: readonly number[];
}

/** What one pair (λ, ρ) says of each variable. */
export interface Survivors {
  /** Whether any of its cluster means is not zero. */
  readonly survives: readonly boolean[];
  readonly converged: boolean;
}

export interface Ranking {
  /** For each variable, the number of pairs at which it survives. */
  readonly scores: Int32Array;
  /** The variables' places, best first. */
  readonly order: readonly number[];
}

function startingCluster({ size, mean, covariance }: Moments, rowCount: number): Cluster {
  const factor = rankRevealingCholesky(covariance, SINGULAR_SHARE);
  const regular = size > mean.length && factor.dropped.length === 0;
  const fit = regular
    ? { covariance, precision: inverse(factor) }
    : graphicalLasso(covariance, SINGULAR_PENALTY / size);
  return { proportion: size / rowCount, mean, covariance: fit.covariance, precision: fit.precision };
}

function largestOffDiagonal(matrix: Matrix): number {
  let largest = 0;
  for (let j = 0; j < matrix.rows; j++) {
    for (let i = 0; i < j; i++) largest = Math.max(largest, Math.abs(entry(matrix, i, j)));
  }
  return largest;
}

function pathFrom(largest: number): number[] {
  return Array.from({ length: GRID_POINTS }, (_, i) => largest * SMALLEST_SHARE ** (i / (GRID_POINTS - 1)));
}

/** `values` is complete and standardised, with a column for each row. `labels` gives each row's starting cluster. */
export function rankingGrid(values: Matrix, labels: Int32Array): RankingGrid {
  const moments = withScratch((scratch) => {
    const rows = new HeldRows(values, scratch);
    return [...new Set(labels)].flatMap(
      (k) => rows.moments(Float64Array.from(labels, (label) => Number(label === k))) ?? [],
    );
  });
  const start = moments.map((one) => startingCluster(one, labels.length));
  const weights = start.map(({ precision }) => spectralWeight(precision));
  const pulls = moments.map(({ size, mean }, k) => {
    const slopes = multiplyVector(start[k].precision, mean);
    return (size * Math.max(...slopes.map(Math.abs))) / (1 + dot(slopes, mean));
  });
  const links = moments.map(({ size, covariance }, k) => (size * largestOffDiagonal(covariance)) / weights[k]);
  return { start, weights, lambdas: pathFrom(Math.max(...pulls)), rhos: pathFrom(Math.max(...links)) };
}

export function survivors(values: Matrix, start: readonly Cluster[], penalty: Penalty): Survivors {
  const { clusters, converged } = penalisedEm(values, start, penalty, { whileAnyMean: true });
  // A single cluster's mean is zero but for rounding.
  const means = clusters.length > 1 ? clusters.map(({ mean }) => mean) : [];
  return { survives: Array.from({ length: values.rows }, (_, j) => means.some((mean) => mean[j] !== 0)), converged };
}

/** A variable is needed if it pays BIC's price for its k − 1 further means. */
export function separation(values: Matrix, labels: Int32Array, k: number): Separation {
  const price = (Math.max(k - 1, 1) * Math.log(labels.length)) / labels.length;
  return separationOf(commonCovarianceScatter(values, labels, k), price);
}

/** A tie in the score goes to the variable that separates the clusters better alone. */
export function rankBy(fits: readonly Survivors[], { needed, alone }: Separation): Ranking {
  const scores = Int32Array.from(alone, (_, j) => fits.filter(({ survives }) => survives[j]).length);
  const others = Array.from(alone, (_, j) => j).filter((j) => !needed.includes(j));
  return { scores, order: [...needed, ...others.sort((a, b) => scores[b] - scores[a] || alone[b] - alone[a])] };
}

/**
 * Penalised EM for a Gaussian mixture of complete, standardised rows. With means μ_k, precision matrices Ψ_k and fixed
 * weights P_k, it climbs
 *
 *   ℓ − λ Σ_k ‖μ_k‖₁ − ρ Σ_k P_k Σ_{i≠j} |Ψ_k,ij| − RIDGE/2 Σ_k tr Ψ_k.
 *
 * The M step takes each μ_k by soft thresholding, given Ψ_k, and then Ψ_k by the graphical lasso with the penalty
 * 2ρP_k / n_k. Neither lowers the objective.
 */
import { diagonalOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { sparseMean } from '../../numerics/penalised-mixture.js';
import { crossProduct } from '../../numerics/product.js';
import { withScratch } from '../../numerics/scratch.js';
import { graphicalLasso } from '../glasso/glasso.js';
import { type Cluster, HeldRows, type Moments, RIDGE } from './clusters.js';

export interface Penalty {
  readonly lambda: number;
  readonly rho: number;
  /** P_k, for each cluster. */
  readonly weights: readonly number[];
}

export interface PenalisedFit {
  readonly clusters: readonly Cluster[];
  /** The objective, from the start to the estimate. */
  readonly trace: readonly number[];
  readonly converged: boolean;
}

function maximise(cluster: Cluster, moments: Moments, lambda: number, rho: number): Omit<Cluster, 'proportion'> {
  const mean = sparseMean(cluster.precision, moments.mean, lambda / moments.size, cluster.mean);
  const shift = mean.map((value, j) => value - moments.mean[j]);
  const scatter = crossProduct(makeMatrix(1, shift.length, shift), { into: moments.covariance });
  const { precision, covariance } = graphicalLasso(scatter, (2 * rho) / moments.size, { start: cluster });
  return { mean, precision, covariance };
}

const sumOfSizes = (values: Float64Array): number => values.reduce((sum, value) => sum + Math.abs(value), 0);

function costOf({ mean, precision }: Cluster, lambda: number, rho: number): number {
  const trace = sumOfSizes(diagonalOf(precision));
  return lambda * sumOfSizes(mean) + rho * (sumOfSizes(precision.data) - trace) + (RIDGE / 2) * trace;
}

/**
 * `values` has a column for each row. It stops when |change| / (1 + |objective|) is within the tolerance, or with
 * `whileAnyMean` as soon as every mean is zero, which is where most of a grid ends.
 */
export function penalisedEm(
  values: Matrix,
  start: readonly Cluster[],
  { lambda, rho, weights }: Penalty,
  { tolerance = 1e-3, iterations = 250, whileAnyMean = false } = {},
): PenalisedFit {
  return withScratch((scratch) => {
    const rows = new HeldRows(values, scratch);
    const trace: number[] = [];
    for (let clusters = start; ; ) {
      if (whileAnyMean && clusters.every(({ mean }) => sumOfSizes(mean) === 0))
        return { clusters, trace, converged: true };
      const { logLikelihood, memberships } = rows.expect(clusters);
      const objective = clusters.reduce((sum, one, k) => sum - costOf(one, lambda, rho * weights[k]), logLikelihood);
      const converged = Math.abs(objective - (trace.at(-1) ?? Number.NaN)) <= tolerance * (1 + Math.abs(objective));
      trace.push(objective);
      if (converged || trace.length > iterations) return { clusters, trace, converged };
      clusters = clusters.map((cluster, k) => {
        const moments = rows.moments(memberships[k]);
        // An emptied cluster keeps a trace of weight, so that its log odds stay finite.
        if (!moments || moments.size < RIDGE) {
          return {
            ...cluster,
            proportion: Math.min(cluster.proportion, RIDGE / rows.count),
            mean: cluster.mean.map(() => 0),
          };
        }
        return { proportion: moments.size / rows.count, ...maximise(cluster, moments, lambda, rho * weights[k]) };
      });
    }
  });
}

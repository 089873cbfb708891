/**
 * The factor model Σ = ΛΛᵀ + D², with D diagonal, climbed as free.ts climbs its root: the gradient is MΛ for Λ and
 * diag(M)D for D. A uniqueness can reach zero. Λ is rotated at the end so that ΛᵀΛ is diagonal, in standard units.
 */
import { cholesky, solve } from '../../numerics/cholesky.js';
import { climb, type Slope } from '../../numerics/climb.js';
import { fixSigns, symmetricEigen } from '../../numerics/eigen.js';
import { leadingEigen } from '../../numerics/leading-eigen.js';
import { addToDiagonal, diagonalOf, type Matrix, makeMatrix, scaleColumns } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Estimate, Limits } from './em.js';
import { type Study, sumTerms, totalDf } from './study.js';

function join(loadings: Float64Array, deviations: Float64Array): Float64Array {
  const point = new Float64Array(loadings.length + deviations.length);
  point.set(loadings);
  point.set(deviations, loadings.length);
  return point;
}

/** Principal components, shortened to leave room for the uniquenesses. */
function startingPoint(guess: Matrix, factors: number): Float64Array {
  const { values, vectors } = leadingEigen(guess, factors);
  const loadings = scaleColumns(
    vectors,
    values.map((value) => Math.sqrt(0.7 * Math.max(value, 0.01))),
  );
  const common = diagonalOf(crossProduct(loadings, { ofRows: true }));
  return join(
    loadings.data,
    diagonalOf(guess).map((variance, i) => Math.sqrt(Math.max(variance - common[i], 0.1 * variance))),
  );
}

/** For studies in standard units, from a guess at Σ that has their correlations in it. */
export function fitFactors(
  studies: readonly Study[],
  guess: Matrix,
  factors: number,
  limits: Limits,
): Estimate | undefined {
  const size = guess.rows;
  const loadingsOf = (point: Float64Array): Matrix => makeMatrix(size, factors, point.subarray(0, size * factors));
  const deviationsOf = (point: Float64Array): Float64Array => point.subarray(size * factors);
  const uniquenessesOf = (point: Float64Array): Float64Array => deviationsOf(point).map((value) => value * value);
  const covarianceAt = (point: Float64Array): Matrix => {
    const covariance = crossProduct(loadingsOf(point), { ofRows: true });
    addToDiagonal(covariance, uniquenessesOf(point));
    return covariance;
  };
  const slopeAt = (point: Float64Array): Slope | undefined => {
    const sum = sumTerms(studies, covarianceAt(point));
    if (!sum) return undefined;
    // A variable that no study holds has no gradient, and any weight will do.
    const weights = diagonalOf(sum.weight).map((value) => value || 1);
    addToDiagonal(
      sum.weight,
      weights.map((value) => 1e-8 * value),
    );
    const [weight, scores] = [cholesky(sum.weight), diagonalOf(sum.score)];
    if (!weight) return undefined;
    return {
      objective: sum.loglik,
      gradient: join(
        multiply(sum.score, loadingsOf(point)).data,
        deviationsOf(point).map((value, i) => value * scores[i]),
      ),
      precondition: (vector) =>
        join(
          solve(weight, loadingsOf(vector).data),
          deviationsOf(vector).map((value, i) => value / weights[i]),
        ),
    };
  };
  const top = climb(slopeAt, startingPoint(guess, factors), limits, totalDf(studies) * size);
  if (!top) return undefined;
  const { point, ...course } = top;
  const loadings = multiply(loadingsOf(point), symmetricEigen(crossProduct(loadingsOf(point))).vectors);
  fixSigns(loadings);
  return { ...course, covariance: covarianceAt(point), loadings, uniquenesses: uniquenessesOf(point) };
}

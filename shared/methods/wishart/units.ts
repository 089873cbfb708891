/** Changes of the variables' units. */
import { diagonalOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { dot, take } from '../../numerics/vector.js';
import type { Study } from './study.js';

/** DAD, for the diagonal matrix D of `factors`. */
export function rescale(matrix: Matrix, factors: Float64Array): Matrix {
  const result = makeMatrix(matrix.rows, matrix.rows);
  for (let j = 0; j < matrix.rows; j++) {
    for (let i = 0; i < matrix.rows; i++) setEntry(result, i, j, entry(matrix, i, j) * (factors[i] * factors[j]));
  }
  return result;
}

export function reciprocals(values: Float64Array): Float64Array {
  return values.map((value) => 1 / value);
}

export function toCorrelations(covariance: Matrix): Matrix {
  const correlations = rescale(covariance, reciprocals(diagonalOf(covariance).map(Math.sqrt)));
  for (let i = 0; i < covariance.rows; i++) setEntry(correlations, i, i, 1);
  return correlations;
}

/** The studies in units of the given deviations, and what to add to their log-likelihood to undo that. */
export function standardise(studies: readonly Study[], deviations: Float64Array): { studies: Study[]; offset: number } {
  let offset = 0;
  const scaled = studies.map((study) => {
    const own = take(deviations, study.variables);
    for (const deviation of own) offset -= study.df * Math.log(deviation);
    return { ...study, matrix: rescale(study.matrix, reciprocals(own)) };
  });
  return { studies: scaled, offset };
}

/** λfᵢfⱼ, and zero on the diagonal: the weights that carry a lasso penalty into other units. */
export function offDiagonalWeights(factors: Float64Array, lambda: number): Matrix {
  const size = factors.length;
  const weights = rescale(makeMatrix(size, size, new Float64Array(size * size).fill(lambda)), factors);
  for (let i = 0; i < size; i++) setEntry(weights, i, i, 0);
  return weights;
}

export function weightedNorm(cells: Float64Array, weights: Matrix): number {
  return dot(cells.map(Math.abs), weights.data);
}

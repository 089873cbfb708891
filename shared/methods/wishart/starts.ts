/** Where the EM starts. */
import { addToDiagonal, diagonalOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import type { Study } from './study.js';

/** Each variable's variances, averaged by degrees of freedom. It is 1 for a variable that no study holds. */
export function pooledVariances(studies: readonly Study[], size: number): Float64Array {
  const [sums, weights] = [new Float64Array(size), new Float64Array(size)];
  for (const { variables, df, matrix } of studies) {
    for (let i = 0; i < variables.length; i++) {
      sums[variables[i]] += df * entry(matrix, i, i);
      weights[variables[i]] += df;
    }
  }
  return sums.map((sum, i) => (weights[i] > 0 ? sum / weights[i] : 1));
}

export function diagonalStart(studies: readonly Study[], size: number): Matrix {
  const start = makeMatrix(size, size);
  addToDiagonal(start, pooledVariances(studies, size));
  return start;
}

/** The pooled variances, each times a factor from ½ to 2, with the correlations of one random common factor. */
export function randomStart(studies: readonly Study[], size: number, random: Random): Matrix {
  const variances = diagonalOf(diagonalStart(studies, size)).map((value) => value * 2 ** (2 * random.uniform() - 1));
  const loadings = variances.map((value) => Math.sqrt(value) * 0.7 * (2 * random.uniform() - 1));
  const start = makeMatrix(size, size);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) setEntry(start, i, j, i === j ? variances[i] : loadings[i] * loadings[j]);
  }
  return start;
}

/** Changes of units in a covariance or precision matrix. */
import { diagonalOf, entry, type Matrix, makeMatrix, setEntry } from './matrix.js';

/** DAD, where D is the diagonal matrix of the factors. It is exactly symmetric if A is. */
export function scaleBothSides(a: Matrix, factors: ArrayLike<number>): Matrix {
  const result = makeMatrix(a.rows, a.rows);
  for (let j = 0; j < a.rows; j++) {
    for (let i = 0; i < a.rows; i++) setEntry(result, i, j, entry(a, i, j) * (factors[i] * factors[j]));
  }
  return result;
}

/** The correlations of a covariance matrix, with exact ones on the diagonal. */
export function unitDiagonal(a: Matrix): Matrix {
  const result = scaleBothSides(
    a,
    diagonalOf(a).map((variance) => 1 / Math.sqrt(variance)),
  );
  for (let i = 0; i < a.rows; i++) setEntry(result, i, i, 1);
  return result;
}

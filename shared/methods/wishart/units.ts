/** Changes of the variables' units. */
import { entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';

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

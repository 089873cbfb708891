/**
 * A cluster's weight in the penalty on its precision matrix: 1 / (‖eigenvalues of L‖₂ + ε), where L is the normalised
 * Laplacian of the matrix's graph. That norm is L's Frobenius norm, so no eigenvalue is computed: with degrees d, its
 * square is the number of nodes that have an edge, plus Σ 1 / (d_i d_j) over both directions of each edge.
 */
import { columnOf, type Matrix } from '../../numerics/matrix.js';

const SMALLEST_EDGE = 1e-4;
const EPSILON = 1.5e-8;

export function spectralWeight(precision: Matrix): number {
  const neighbours = Array.from({ length: precision.columns }, (_, j) =>
    Array.from(columnOf(precision, j)).flatMap((value, i) => (i !== j && Math.abs(value) > SMALLEST_EDGE ? [i] : [])),
  );
  let squares = 0;
  for (const others of neighbours) {
    if (others.length > 0) squares += 1;
    for (const other of others) squares += 1 / (others.length * neighbours[other].length);
  }
  return 1 / (Math.sqrt(squares) + EPSILON);
}

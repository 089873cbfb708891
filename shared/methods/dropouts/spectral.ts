/**
 * Spectral clustering by normalised cuts, from a Gram matrix G, whose squared distances are d²ᵢⱼ = Gᵢᵢ + Gⱼⱼ − 2Gᵢⱼ.
 *
 * The affinity of two rows is Wᵢⱼ = exp(−d²ᵢⱼ / σ²), with Wᵢᵢ = 0 and σ the mean distance to the seventh nearest
 * neighbour. With D the row sums of W, the coordinates are D^(−½) times the leading eigenvectors of D^(−½) W D^(−½).
 * k-means on the first k of them gives k clusters.
 */
import { leadingEigen } from '../../numerics/leading-eigen.js';
import { columnOf, diagonalOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';

const NEIGHBOUR = 7;
/** Keeps a far outlier's degree above zero, and its coordinates above the eigenvectors' error. */
const LEAST_AFFINITY = 1e-12;

function updateEntries(matrix: Matrix, value: (old: number, i: number, j: number) => number): void {
  for (let j = 0; j < matrix.columns; j++) {
    for (let i = 0; i < matrix.rows; i++) setEntry(matrix, i, j, value(entry(matrix, i, j), i, j));
  }
}

function affinities(gram: Matrix): Matrix {
  const size = gram.rows;
  const [norms, matrix] = [diagonalOf(gram), makeMatrix(size, size)];
  updateEntries(matrix, (_, i, j) => Math.max(0, norms[i] + norms[j] - 2 * entry(gram, i, j)));
  let width = 0;
  for (let j = 0; j < size; j++) {
    width += Math.sqrt(columnOf(matrix, j).slice().sort()[Math.min(NEIGHBOUR, size - 1)]) / size;
  }
  const affinity = (square: number): number => (square === 0 ? 1 : Math.exp(-square / (width * width)));
  updateEntries(matrix, (square, i, j) => (i === j ? 0 : Math.max(LEAST_AFFINITY, affinity(square))));
  return matrix;
}

/** Needs at least two rows. */
export function spectralCoordinates(gram: Matrix, count: number): { coordinates: Matrix; converged: boolean } {
  const matrix = affinities(gram);
  const roots = Float64Array.from({ length: gram.rows }, (_, j) =>
    Math.sqrt(columnOf(matrix, j).reduce((sum, value) => sum + value)),
  );
  updateEntries(matrix, (value, i, j) => value / (roots[i] * roots[j]));
  const { vectors, converged } = leadingEigen(matrix, count, { tolerance: 1e-8 });
  updateEntries(vectors, (value, i) => value / roots[i]);
  return { coordinates: vectors, converged };
}

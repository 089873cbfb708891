/** All the eigenvalues and eigenvectors of a symmetric matrix. Only its lower triangle is read. */
import { kernels } from './kernels.js';
import { columnOf, type Matrix, makeMatrix } from './matrix.js';
import { type Scratch, withScratch } from './scratch.js';
import { diagonalise, divideAndConquer } from './tridiagonal.js';

export interface Eigen {
  /** Largest first. Their error is a few roundings of the largest in size. */
  readonly values: Float64Array;
  /** Orthonormal columns. The entry of largest size in each is positive. */
  readonly vectors: Matrix;
}

/** Entries this close in size count as tied, so that rounding does not choose the sign. */
const TIE = 1 + 1e-9;
/** Above this size, panels and divide and conquer are the quicker. */
const LARGEST_SMALL = 192;
/** Reflections in a panel, for the reduction and for the way back. */
const [PANEL, BACK_PANEL] = [32, 64];

/** Makes each column's entry of largest size positive, in place. Of tied entries the first decides. */
export function fixSigns({ rows, data }: Matrix): void {
  for (let start = 0; start < data.length; start += rows) {
    let largest = 0;
    for (let i = start; i < start + rows; i++) if (Math.abs(data[i]) > TIE * Math.abs(largest)) largest = data[i];
    if (largest < 0) for (let i = start; i < start + rows; i++) data[i] = 0 - data[i];
  }
}

/** A power of two near the largest entry. Dividing by it is exact, and keeps squares in range. */
function unitOf({ rows, data }: Matrix): number {
  let largest = 0;
  for (let j = 0; j < rows; j++) {
    for (let i = j; i < rows; i++) largest = Math.max(largest, Math.abs(data[i + j * rows]));
  }
  if (!Number.isFinite(largest)) throw new RangeError(`a matrix that holds ${largest} has no eigenvalues`);
  return 2 ** Math.min(1023, Math.max(-1000, Math.floor(Math.log2(largest))));
}

function solveSmall(a: number, diagonal: Float64Array, q: Matrix, scratch: Scratch): void {
  const beside = scratch.floats(q.rows);
  const work = scratch.floats(q.rows).byteOffset;
  kernels.tridiagonalise(a, q.rows, diagonal.byteOffset, beside.byteOffset, q.data.byteOffset, work);
  diagonalise(diagonal, beside, q);
}

function solveLarge(a: number, diagonal: Float64Array, q: Matrix, scratch: Scratch): void {
  const size = q.rows;
  const beside = scratch.floats(size);
  const work = scratch.floats((size + BACK_PANEL) * BACK_PANEL).byteOffset;
  for (let first = 0; first < size; first += PANEL) {
    kernels.reducePanel(a, size, first, Math.min(PANEL, size - first), diagonal.byteOffset, beside.byteOffset, work);
  }
  divideAndConquer(diagonal, beside, q);
  for (let end = size; end > 0; end -= BACK_PANEL) {
    const width = Math.min(BACK_PANEL, end);
    kernels.reflectByPanel(a, size, end - width, width, q.data.byteOffset, work);
  }
}

export function symmetricEigen(a: Matrix): Eigen {
  const size = a.rows;
  if (a.columns !== size) throw new RangeError(`a ${size} × ${a.columns} matrix is not square`);
  const unit = unitOf(a);
  return withScratch((scratch) => {
    const reduced = scratch.copy(a.data).byteOffset;
    const q = makeMatrix(size, size, scratch.floats(size * size));
    const diagonal = scratch.floats(size);
    kernels.setScaled(reduced, 1 / unit, reduced, size * size);
    (size <= LARGEST_SMALL ? solveSmall : solveLarge)(reduced, diagonal, q, scratch);
    const order = [...diagonal.keys()].sort((i, j) => diagonal[j] - diagonal[i]);
    const values = new Float64Array(size);
    const vectors = makeMatrix(size, size);
    order.forEach((from, to) => {
      values[to] = unit * diagonal[from];
      vectors.data.set(columnOf(q, from), to * size);
    });
    fixSigns(vectors);
    return { values, vectors };
  });
}

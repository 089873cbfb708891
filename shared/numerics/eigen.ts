/** All the eigenvalues and eigenvectors of a symmetric matrix. Only its lower triangle is read. */
import { kernels } from './kernels.js';
import { columnOf, type Matrix, makeMatrix } from './matrix.js';
import { withScratch } from './scratch.js';

export interface Eigen {
  /** Largest first. Their error is a few roundings of the largest in size. */
  readonly values: Float64Array;
  /** Orthonormal columns. The entry of largest size in each is positive. */
  readonly vectors: Matrix;
}

/** Entries this close in size count as tied, so that rounding does not choose the sign. */
const TIE = 1 + 1e-9;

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

export function symmetricEigen(a: Matrix): Eigen {
  const size = a.rows;
  if (a.columns !== size) throw new RangeError(`a ${size} × ${a.columns} matrix is not square`);
  const unit = unitOf(a);
  return withScratch((scratch) => {
    const reduced = scratch.copy(a.data).byteOffset;
    const q = makeMatrix(size, size, scratch.floats(size * size));
    const diagonal = scratch.floats(size);
    const beside = scratch.floats(size).byteOffset;
    const work = scratch.floats(size).byteOffset;
    kernels.setScaled(reduced, 1 / unit, reduced, size * size);
    kernels.tridiagonalise(reduced, size, diagonal.byteOffset, beside, q.data.byteOffset, work);
    if (!kernels.diagonalise(diagonal.byteOffset, beside, q.data.byteOffset, size)) {
      throw new Error(`the eigenvalues of a ${size} × ${size} matrix did not converge`);
    }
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

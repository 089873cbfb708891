/**
 * The truncated singular value decomposition A ≈ UDVᵀ, from the leading eigenvectors of the smaller of AᵀA and AAᵀ.
 * That squares the condition number: singular values below about 1e-8 of the largest are not told apart.
 */
import { fixSigns } from './eigen.js';
import { type LeadingEigen, leadingEigen } from './leading-eigen.js';
import { columnOf, type Matrix, makeMatrix, scaleColumns } from './matrix.js';
import { crossProduct, multiply } from './product.js';
import { Random } from './random.js';
import { withScratch } from './scratch.js';
import { Subspace } from './subspace.js';
import { dot } from './vector.js';

export interface Svd {
  /** Largest first. */
  readonly values: Float64Array;
  /** U, with orthonormal columns. */
  readonly left: Matrix;
  /** V, with orthonormal columns. The entry of largest size in each is positive. */
  readonly right: Matrix;
  readonly converged: boolean;
}

/** Forming the cross product pays while its side is at most this many times the number of values wanted. */
const SIDE_PER_VALUE = 200;

function shortSide(a: Matrix, count: number, wide: boolean): LeadingEigen {
  const size = Math.min(a.rows, a.columns);
  if (size <= SIDE_PER_VALUE * Math.max(4, count)) return leadingEigen(crossProduct(a, { ofRows: wide }), count);
  const apply = (block: Matrix): Matrix => multiply(a, multiply(a, block, { transposeA: wide }), { transposeA: !wide });
  return leadingEigen({ size, apply }, count);
}

/** The columns made orthonormal, in order. One that depends on earlier ones is replaced. */
function directionsOf(images: Matrix): Matrix {
  return withScratch((scratch) => {
    const basis = new Subspace(images.rows, images.columns, scratch);
    const random = new Random(0, 'svd');
    for (let j = 0; j < images.columns; j++) if (!basis.add(columnOf(images, j))) basis.fill(j + 1, random);
    return makeMatrix(images.rows, images.columns, basis.vectors.data.slice());
  });
}

export function truncatedSvd(matrix: Matrix, count: number): Svd {
  return withScratch((scratch) => {
    const a = makeMatrix(matrix.rows, matrix.columns, scratch.hold(matrix.data));
    const wide = a.columns > a.rows;
    const { vectors, converged } = shortSide(a, count, wide);
    const images = multiply(a, vectors, { transposeA: wide });
    const others = directionsOf(images);
    const values = new Float64Array(count);
    for (let j = 0; j < count; j++) {
      const value = Math.abs(dot(columnOf(images, j), columnOf(others, j)));
      values[j] = j === 0 ? value : Math.min(value, values[j - 1]);
    }
    if (!wide) return { values, left: others, right: vectors, converged };
    const right = makeMatrix(others.rows, count, others.data.slice());
    fixSigns(right);
    const signs = values.map((_, j) => Math.sign(dot(columnOf(right, j), columnOf(others, j))));
    return { values, left: scaleColumns(vectors, signs), right, converged };
  });
}

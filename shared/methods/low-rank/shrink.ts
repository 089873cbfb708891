/**
 * Shrinks the singular values of W = sparse + low rank, without forming W. One step of subspace iteration from the
 * last step's right singular vectors S gives Q, an orthonormal basis of WS, and the SVD of the small QᵀW stands in
 * for that of W (Halko, Martinsson and Tropp 2011). It becomes exact as W settles.
 */
import { symmetricEigen } from '../../numerics/eigen.js';
import { diagonalOf, leadingColumns, type Matrix, makeMatrix, scaleColumns, transpose } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { type Sparse, sparseProduct } from '../../numerics/sparse.js';
import { Subspace } from '../../numerics/subspace.js';
import { type Factors, RANK_TOLERANCE } from './factors.js';

/** W = sparse + Σ weight · Z */
export interface Target {
  readonly sparse: Sparse;
  readonly terms: readonly { readonly weight: number; readonly factors: Factors }[];
}

export interface Shrunk {
  readonly factors: Factors;
  /** The right singular vectors as columns, with those whose values were shrunk to zero. */
  readonly directions: Matrix;
}

/** (W · thinᵀ)ᵀ, or thin · W with `transposed`. */
function times({ sparse, terms }: Target, thin: Matrix, transposed: boolean): Matrix {
  const into = sparseProduct(sparse, thin, { transposed });
  for (const { weight, factors } of terms) {
    if (weight === 0) continue;
    const [near, far] = transposed ? [factors.scores, factors.loadings] : [factors.loadings, factors.scores];
    multiply(multiply(thin, near, { transposeB: true }), far, { factor: weight, into });
  }
  return into;
}

/** The singular values that are not rounding error, and the left vectors, from AAᵀ. */
function spectrumOf(gram: Matrix): { values: Float64Array; vectors: Matrix } {
  const { values, vectors } = symmetricEigen(gram);
  return { values: values.filter((value) => value > RANK_TOLERANCE ** 2 * values[0]).map(Math.sqrt), vectors };
}

const reciprocals = (values: Float64Array): Float64Array => values.map((value) => (value > 0 ? 1 / value : 0));

/** The T for which TᵀB has orthonormal rows. B's rows are nearly orthogonal, so scaling them first keeps the digits. */
function whitening(b: Matrix): Matrix {
  const gram = crossProduct(b, { ofRows: true });
  const units = reciprocals(diagonalOf(gram).map(Math.sqrt));
  const { values, vectors } = spectrumOf(scaleColumns(transpose(scaleColumns(gram, units)), units));
  return transpose(scaleColumns(transpose(scaleColumns(vectors, reciprocals(values))), units));
}

/** `rule` gives the new value of each singular value, by size and place. Those that are not positive are dropped. */
export function shrink(target: Target, start: Matrix, rule: (value: number, place: number) => number): Shrunk {
  const images = times(target, transpose(start), false);
  const weights = whitening(images);
  const small = multiply(weights, times(target, images, true), { transposeA: true });
  const spectrum = spectrumOf(crossProduct(small, { ofRows: true }));
  const directions = multiply(small, scaleColumns(spectrum.vectors, reciprocals(spectrum.values)), {
    transposeA: true,
  });
  const values = spectrum.values.map(rule).filter((value) => value > 0);
  const scores = multiply(multiply(weights, scaleColumns(spectrum.vectors, values)), images, { transposeA: true });
  const loadings = transpose(leadingColumns(directions, values.length));
  return { factors: { values, scores, loadings }, directions };
}

/** The first `count` directions, with random ones added if there are fewer. */
export function resize(directions: Matrix, count: number, random: Random): Matrix {
  if (count <= directions.columns) return leadingColumns(directions, count);
  return withScratch((scratch) => {
    const basis = new Subspace(directions.rows, count, scratch);
    basis.reset(directions);
    basis.fill(count, random);
    return makeMatrix(directions.rows, count, basis.vectors.data.slice());
  });
}

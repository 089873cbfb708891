/**
 * One source as principal component scores. With quadrature weights w, the centred data times diag(√w) is U·diag(d)·Vᵀ:
 * the eigenfunctions are V/√w, and a score is a weighted inner product with one of them. Plain data have w = 1.
 */
import { InputError } from '../../errors.js';
import { columnOf, type Matrix, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot, sequence } from '../../numerics/vector.js';
import { centreOf } from '../penalised/design.js';
import { centredOn, principalAxes, sumOf } from './axes.js';

export interface Source {
  /** For messages. */
  readonly name: string;
  /** Subjects × columns. A subject whose row holds a NaN lacks the source. */
  readonly values: Matrix;
  /** A positive quadrature weight for each column of a curve or image. */
  readonly weights?: Float64Array;
}

export interface Reduction {
  /** The share of each source's variance to keep. 1 keeps every direction that is not null. */
  readonly variance: number;
  /** Whether to give each source a total variance of 1 (with divisor n), before any is left out. */
  readonly scale: boolean;
}

export interface SourceBasis {
  readonly centre: Float64Array;
  readonly weights: Float64Array;
  /** Columns × scores: the eigenfunctions, orthonormal under the weights. */
  readonly axes: Matrix;
  /** What the source is divided by: 1 without `scale`. */
  readonly unit: number;
  /** The share of the variance that the scores hold. */
  readonly share: number;
  /** How many training subjects have the source. */
  readonly subjects: number;
}

/** The rows without a NaN. */
function subjectsWith(values: Matrix): Int32Array {
  const lacks = new Uint8Array(values.rows);
  for (let j = 0; j < values.columns; j++) {
    const column = columnOf(values, j);
    for (let i = 0; i < column.length; i++) if (Number.isNaN(column[i])) lacks[i] = 1;
  }
  return sequence(values.rows).filter((i) => lacks[i] === 0);
}

const rowsOf = (x: Matrix, rows: ArrayLike<number>): Matrix => submatrix(x, rows, sequence(x.columns));

export const centresOf = (x: Matrix): Float64Array =>
  Float64Array.from(sequence(x.columns), (j) => centreOf(columnOf(x, j)));

function scaleRows(x: Matrix, factors: Float64Array): Matrix {
  const result = makeMatrix(x.rows, x.columns);
  for (let j = 0; j < x.columns; j++) columnOf(result, j).set(columnOf(x, j).map((value, i) => value * factors[i]));
  return result;
}

export function fitSource(source: Source, { variance, scale }: Reduction): SourceBasis {
  const { name, values, weights = new Float64Array(values.columns).fill(1) } = source;
  const x = rowsOf(values, subjectsWith(values));
  if (x.rows < 2) {
    throw new InputError(`sources: fewer than 2 training subjects have all of "${name}"; leave that source out`);
  }
  const centre = centresOf(x);
  const roots = weights.map(Math.sqrt);
  let sumOfSquares = 0;
  for (let j = 0; j < x.columns; j++) {
    const column = columnOf(x, j);
    for (let i = 0; i < column.length; i++) column[i] = (column[i] - centre[j]) * roots[j];
    sumOfSquares += dot(column, column);
  }
  if (!Number.isFinite(sumOfSquares)) {
    throw new InputError(`sources: "${name}" has values too large to square; rescale it`);
  }
  const { squares, vectors, total } = principalAxes(x, variance);
  if (squares.length === 0) {
    throw new InputError(`sources: "${name}" is the same for every training subject; leave that source out`);
  }
  const axes = scaleRows(
    vectors,
    roots.map((root) => 1 / root),
  );
  const unit = scale ? Math.sqrt(total / x.rows) : 1;
  return { centre, weights, axes, unit, share: sumOf(squares) / total, subjects: x.rows };
}

/** Subjects × scores, with a row of NaN for a subject who lacks the source. */
export function sourceScores({ centre, weights, axes, unit }: SourceBasis, values: Matrix): Matrix {
  return multiply(centredOn(values, centre), scaleRows(axes, weights), { factor: 1 / unit });
}

/** Loadings of the scores as functions in the source's units: a subject's row is about centre + Σₘ fₘ · column m. */
export function loadingFunctions({ axes, unit }: SourceBasis, loadings: Matrix): Matrix {
  return multiply(axes, loadings, { factor: unit });
}

/** Coefficients of the scores as functions β, which act on a subject's row x as Σₜ wₜ · (xₜ − centreₜ) · βₜ. */
export function weightFunctions({ axes, unit }: SourceBasis, coefficients: Matrix): Matrix {
  return multiply(axes, coefficients, { factor: 1 / unit });
}

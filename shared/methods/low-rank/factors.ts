/** A low-rank matrix Z = UDVᵀ, held as its factors. They are transposed, as `numerics/sparse.ts` takes them. */
import { rankRevealingCholesky, solve } from '../../numerics/cholesky.js';
import {
  addToDiagonal,
  columnOf,
  entry,
  type Matrix,
  makeMatrix,
  scaleColumns,
  setEntry,
  submatrix,
  transpose,
} from '../../numerics/matrix.js';
import { crossProduct, multiply, multiplyVector } from '../../numerics/product.js';
import { dot, sequence } from '../../numerics/vector.js';

/** What is needed to complete a new row. */
export interface Components {
  /** The diagonal of D: positive, largest first. Its length is the rank. */
  readonly values: Float64Array;
  /** Vᵀ, rank × columns. */
  readonly loadings: Matrix;
}

export interface Factors extends Components {
  /** DUᵀ, rank × rows. */
  readonly scores: Matrix;
}

export interface Completion extends Factors {
  readonly iterations: number;
  readonly converged: boolean;
}

/** Singular values below this share of the largest are rounding error. */
export const RANK_TOLERANCE = 1e-7;

export function zeroFactors(rows: number, columns: number): Factors {
  return { values: new Float64Array(0), scores: makeMatrix(0, rows), loadings: makeMatrix(0, columns) };
}

/** ‖Z₁ − Z₂‖², as its parts inside and outside the row space of Z₁, so that no digits cancel. */
export function squaredDistance(first: Factors, second: Factors): number {
  const overlap = multiply(first.loadings, second.loadings, { transposeB: true });
  const copy = ({ rows, columns, data }: Matrix): Matrix => makeMatrix(rows, columns, data.slice());
  const inside = multiply(overlap, second.scores, { factor: -1, into: copy(first.scores) });
  const rest = multiply(overlap, first.loadings, { transposeA: true, factor: -1, into: copy(second.loadings) });
  const outside = scaleColumns(transpose(rest), second.values);
  return dot(inside.data, inside.data) + dot(outside.data, outside.data);
}

/** Z at the cells (`rows[i]`, `columns[i]`). */
export function fittedAt({ values, scores, loadings }: Factors, rows: Int32Array, columns: Int32Array): Float64Array {
  const fitted = new Float64Array(rows.length);
  for (let i = 0; i < fitted.length; i++) {
    let sum = 0;
    for (let k = 0; k < values.length; k++) sum += entry(scores, k, rows[i]) * entry(loadings, k, columns[i]);
    fitted[i] = sum;
  }
  return fitted;
}

/**
 * A copy of `x` with each row's gaps filled by Va, where a minimises ‖x − Va‖² + λ Σ aₖ²/dₖ over its observed cells.
 * The rows of a nuclear-norm fit meet the same condition, so they get their own fitted values back.
 * With λ = 0 this is least squares, on the leading components that the row's cells can tell apart.
 */
export function completeRows({ values, loadings }: Components, lambda: number, x: Matrix): Matrix {
  const completed = makeMatrix(x.rows, x.columns, x.data.slice());
  const [components, columns] = [sequence(values.length), sequence(x.columns)];
  const penalties = values.map((value) => lambda / value);
  const rows = transpose(x);
  for (let i = 0; i < x.rows; i++) {
    const row = columnOf(rows, i);
    const seen = columns.filter((j) => !Number.isNaN(row[j]));
    if (seen.length === x.columns) continue;
    const design = submatrix(loadings, components, seen);
    const gram = crossProduct(design, { ofRows: true });
    addToDiagonal(gram, penalties);
    const observed = row.filter((value) => !Number.isNaN(value));
    const scores = solve(rankRevealingCholesky(gram), multiplyVector(design, observed));
    const fitted = multiplyVector(loadings, scores, { transposeA: true });
    for (const j of columns) if (Number.isNaN(row[j])) setEntry(completed, i, j, fitted[j]);
  }
  return completed;
}

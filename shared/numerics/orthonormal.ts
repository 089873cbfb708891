/**
 * An orthonormal basis for a set of columns, by Gram-Schmidt applied twice. A regression that is solved in this basis
 * does not square the condition number, so timestamps, their powers and their products keep their digits.
 */
import { columnOf, leadingColumns, type Matrix, makeMatrix, submatrix } from './matrix.js';
import { multiplyVector } from './product.js';
import { dot } from './vector.js';

export interface Basis {
  /** Q, with one orthonormal column for each kept column. */
  readonly vectors: Matrix;
  /** The upper triangular T with Q = XT, where X is the kept columns. */
  readonly weights: Matrix;
  /** The positions of the columns that do not depend on earlier ones. */
  readonly kept: readonly number[];
}

/** A column is dependent if what is left of it is below this share of its spread, or is only rounding error. */
const SPREAD_TOLERANCE = 1e-7;
const ROUNDING_TOLERANCE = 1e-14;

function subtract(target: Float64Array, amounts: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] -= amounts[i];
}

function norm(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

/** If the first column is all ones, the others are centred before anything is rounded. */
export function orthonormalise(columns: readonly Float64Array[]): Basis {
  const vectors = makeMatrix(columns[0].length, columns.length);
  const weights = makeMatrix(columns.length, columns.length);
  const hasConstant = columns[0].every((value) => value === 1);
  const kept: number[] = [];
  for (const [position, column] of columns.entries()) {
    const rank = kept.length;
    const centre = hasConstant && rank > 0 ? dot(column, columns[0]) / column.length : 0;
    const rest = column.map((value) => value - centre);
    const floor = Math.max(SPREAD_TOLERANCE * norm(rest), ROUNDING_TOLERANCE * norm(column));
    const recipe = new Float64Array(columns.length);
    recipe[0] = -centre;
    recipe[rank] = 1;
    for (let pass = 0; pass < 2 && rank > 0; pass++) {
      const overlaps = multiplyVector(leadingColumns(vectors, rank), rest, { transposeA: true });
      subtract(rest, multiplyVector(leadingColumns(vectors, rank), overlaps));
      subtract(recipe, multiplyVector(leadingColumns(weights, rank), overlaps));
    }
    const length = norm(rest);
    if (!(length > floor)) continue;
    columnOf(vectors, rank).set(rest.map((value) => value / length));
    columnOf(weights, rank).set(recipe.map((value) => value / length));
    kept.push(position);
  }
  const ranks = [...kept.keys()];
  return { vectors: leadingColumns(vectors, kept.length), weights: submatrix(weights, ranks, ranks), kept };
}

/** The basis for the other columns, each less its projection on the first. */
export function withoutFirst({ vectors, weights, kept }: Basis): Basis {
  const others = [...kept.keys()].slice(1);
  return {
    vectors: makeMatrix(vectors.rows, others.length, vectors.data.subarray(vectors.rows)),
    weights: submatrix(weights, others, others),
    kept: kept.slice(1).map((position) => position - 1),
  };
}

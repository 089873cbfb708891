/** The Cholesky factorisation A = LLᵀ of a symmetric matrix, and what follows from it. Only A's lower triangle is read. */
import { copyOf } from './floats.js';
import { kernels } from './kernels.js';
import { diagonalOf, entry, identity, type Matrix, makeMatrix } from './matrix.js';
import { crossProduct } from './product.js';
import { updateInScratch } from './scratch.js';

export interface Cholesky {
  readonly lower: Matrix;
  /** The columns that depend on earlier ones. Solutions and the inverse hold zeros for them. */
  readonly dropped: readonly number[];
}

/**
 * Factors a positive semi-definite matrix, in column order. A column is dropped when earlier columns explain all but
 * `tolerance` of its diagonal entry (1 − R², for a cross product), so the choice does not depend on units.
 */
export function rankRevealingCholesky(a: Matrix, tolerance = 1e-10): Cholesky {
  if (a.rows !== a.columns) throw new RangeError(`a ${a.rows} × ${a.columns} matrix is not square`);
  const lower = makeMatrix(a.rows, a.rows, copyOf(a.data));
  const floors = diagonalOf(a);
  for (let j = 0; j < a.rows; j++) floors[j] = tolerance * Math.abs(floors[j]);
  updateInScratch(lower.data, (held, scratch) => {
    kernels.factorCholesky(held.byteOffset, a.rows, scratch.hold(floors).byteOffset);
  });
  const dropped: number[] = [];
  for (let j = 0; j < a.rows; j++) if (entry(lower, j, j) === 0) dropped.push(j);
  return { lower, dropped };
}

/** The factor, or undefined unless the matrix is positive definite to working precision. */
export function cholesky(a: Matrix): Cholesky | undefined {
  const factor = rankRevealingCholesky(a, a.rows * Number.EPSILON);
  return factor.dropped.length === 0 ? factor : undefined;
}

function substitute({ lower }: Cholesky, b: Float64Array, steps: readonly (typeof kernels.solveLower)[]): Float64Array {
  if (b.length > 0 && b.length % lower.rows !== 0) {
    throw new RangeError(`${b.length} values are not columns of length ${lower.rows}`);
  }
  const solution = copyOf(b);
  updateInScratch(solution, (x, scratch) => {
    const factor = scratch.hold(lower.data).byteOffset;
    for (let start = 0; start < x.length; start += lower.rows) {
      for (const step of steps) step(factor, lower.rows, x.byteOffset + 8 * start);
    }
  });
  return solution;
}

/** A⁻¹b. Here and below, `b` is a vector or the data of a matrix with one right-hand side in each column. */
export function solve(factor: Cholesky, b: Float64Array): Float64Array {
  return substitute(factor, b, [kernels.solveLower, kernels.solveUpper]);
}

/** L⁻¹b, whose squared length is bᵀA⁻¹b. */
export function solveLower(factor: Cholesky, b: Float64Array): Float64Array {
  return substitute(factor, b, [kernels.solveLower]);
}

/** L⁻ᵀb, which has covariance A⁻¹ when b is standard normal. */
export function solveUpper(factor: Cholesky, b: Float64Array): Float64Array {
  return substitute(factor, b, [kernels.solveUpper]);
}

export function inverse(factor: Cholesky): Matrix {
  const size = factor.lower.rows;
  return crossProduct(makeMatrix(size, size, solveLower(factor, identity(size).data)));
}

/** log det A, over the columns that were kept. */
export function logDeterminant({ lower }: Cholesky): number {
  let sum = 0;
  for (let j = 0; j < lower.rows; j++) if (entry(lower, j, j) !== 0) sum += 2 * Math.log(entry(lower, j, j));
  return sum;
}

/**
 * The inverse of a large positive definite matrix [A B; Bᵀ D] by halves, so that nearly all the work is in products.
 * With X = A⁻¹B and S = D − BᵀX, it is [A⁻¹ + XS⁻¹Xᵀ, −XS⁻¹; −S⁻¹Xᵀ, S⁻¹]. It loses more digits to an ill-conditioned
 * matrix than a Cholesky factor does.
 */
import { cholesky, inverse } from './cholesky.js';
import { type Matrix, makeMatrix, mirrorLower, setBlock, submatrix } from './matrix.js';
import { multiply } from './product.js';
import { sequence } from './vector.js';

const LARGEST_WHOLE = 128;

/** Undefined unless the matrix is positive definite. */
export function blockInverse(matrix: Matrix): Matrix | undefined {
  if (matrix.rows <= LARGEST_WHOLE) {
    const factor = cholesky(matrix);
    return factor && inverse(factor);
  }
  const half = matrix.rows >> 1;
  const [first, second] = [sequence(half), sequence(matrix.rows - half, half)];
  const top = blockInverse(submatrix(matrix, first, first));
  if (!top) return undefined;
  const b = submatrix(matrix, first, second);
  const x = multiply(top, b);
  const schur = multiply(b, x, { transposeA: true, factor: -1, into: submatrix(matrix, second, second) });
  mirrorLower(schur);
  const bottom = blockInverse(schur);
  if (!bottom) return undefined;
  const across = multiply(bottom, x, { transposeB: true, factor: -1 });
  const result = makeMatrix(matrix.rows, matrix.rows);
  setBlock(result, 0, 0, multiply(x, across, { factor: -1, into: top }));
  setBlock(result, half, 0, across);
  setBlock(result, half, half, bottom);
  mirrorLower(result);
  return result;
}

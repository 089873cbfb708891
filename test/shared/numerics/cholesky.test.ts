import { CholeskyDecomposition, inverse as referenceInverse } from 'ml-matrix';
import { expect, test } from 'vitest';
import { cholesky, inverse, logDeterminant, rankRevealingCholesky, solve } from '../../../shared/numerics/cholesky.js';
import { columnOf, makeMatrix, submatrix } from '../../../shared/numerics/matrix.js';
import { crossProduct } from '../../../shared/numerics/product.js';
import { expectClose, randomMatrix, toReference } from '../../support/matrices.js';

test.each([1, 2, 7, 32, 33, 101])('size %i agrees with ml-matrix', (size) => {
  const a = crossProduct(randomMatrix(2 * size + 3, size));
  const b = randomMatrix(size, 3);
  const factor = cholesky(a)!;
  const reference = new CholeskyDecomposition(toReference(a));
  expectClose(factor.lower, reference.lowerTriangularMatrix);
  expectClose(makeMatrix(size, 3, solve(factor, b.data)), reference.solve(toReference(b)));
  expectClose(inverse(factor), referenceInverse(toReference(a)));
  const logs = reference.lowerTriangularMatrix.diag().map((value) => 2 * Math.log(value));
  expect(logDeterminant(factor)).toBeCloseTo(
    logs.reduce((sum, value) => sum + value),
    9,
  );
});

test.each([[[1, 2, 2, 1]], [[1, 1, 1, 1]], [[1, 0, 0, Number.NaN]]])('%j has no factor', (cells) => {
  expect(cholesky(makeMatrix(2, 2, Float64Array.from(cells)))).toBeUndefined();
});

test('dependent columns are dropped whatever their units, and the rest are solved without them', () => {
  const x = randomMatrix(50, 5);
  columnOf(x, 2).set(columnOf(x, 0).map((value, i) => 1e9 * (value + columnOf(x, 1)[i])));
  columnOf(x, 3).fill(0);
  const a = crossProduct(x);
  const factor = rankRevealingCholesky(a);
  const kept = [0, 1, 4];
  expect(factor.dropped).toEqual([2, 3]);
  expectClose(submatrix(inverse(factor), kept, kept), referenceInverse(toReference(submatrix(a, kept, kept))));
  expect([...solve(factor, new Float64Array(5).fill(1)).slice(2, 4)]).toEqual([0, 0]);
});

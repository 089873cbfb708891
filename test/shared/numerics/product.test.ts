import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeMatrix, transpose } from '../../../shared/numerics/matrix.js';
import { crossProduct, multiply, multiplyVector } from '../../../shared/numerics/product.js';
import { withScratch } from '../../../shared/numerics/scratch.js';
import { addScaled, dot } from '../../../shared/numerics/vector.js';
import { expectClose, randomMatrix, toReference } from '../../support/matrices.js';

const size = fc.integer({ min: 1, max: 23 });

test('products agree with ml-matrix for every shape and transpose', () => {
  fc.assert(
    fc.property(size, size, size, fc.boolean(), fc.boolean(), (rows, depth, columns, transposeA, transposeB) => {
      const [a, b, into] = [randomMatrix(rows, depth), randomMatrix(depth, columns, 2), randomMatrix(rows, columns, 3)];
      const expected = toReference(a).mmul(toReference(b)).mul(-2).add(toReference(into));
      const options = { transposeA, transposeB, factor: -2, into };
      expectClose(multiply(transposeA ? transpose(a) : a, transposeB ? transpose(b) : b, options), expected, 1e-14);
    }),
  );
});

test.each([
  [131, 259],
  [5, 530],
  [530, 5],
])('products of %i × %i, which span several blocks, agree with ml-matrix', (rows, columns) => {
  const a = randomMatrix(rows, columns);
  const reference = toReference(a);
  const cross = crossProduct(a);
  expectClose(cross, reference.transpose().mmul(reference), 1e-14);
  expect(multiply(a, a, { transposeA: true }).data.every((value, i) => value === cross.data[i])).toBe(true);
  expectClose(crossProduct(a, { ofRows: true }), reference.mmul(reference.transpose()), 1e-14);
});

test('a matrix times a vector agrees with ml-matrix', () => {
  fc.assert(
    fc.property(size, size, (rows, columns) => {
      const [a, x] = [randomMatrix(rows, columns), randomMatrix(columns, 1, 2)];
      const expected = toReference(a).mmul(toReference(x));
      expectClose(makeMatrix(rows, 1, multiplyVector(a, x.data)), expected, 1e-14);
      expectClose(makeMatrix(rows, 1, multiplyVector(transpose(a), x.data, { transposeA: true })), expected, 1e-14);
    }),
  );
});

test('vector operations give the same bits in and out of scratch memory', () => {
  const [x, y] = [randomMatrix(37, 1).data, randomMatrix(37, 1, 2).data];
  withScratch((scratch) => {
    const [heldX, heldY] = [scratch.copy(x), scratch.copy(y)];
    expect(dot(heldX, heldY)).toBe(dot(x, y));
    addScaled(heldY, 0.3, heldX);
    addScaled(y, 0.3, x);
    expect([...heldY]).toEqual([...y]);
  });
});

test('shapes that do not match are refused', () => {
  expect(() => multiply(makeMatrix(2, 3), makeMatrix(2, 3))).toThrow(RangeError);
  expect(() => multiplyVector(makeMatrix(2, 3), new Float64Array(2))).toThrow(RangeError);
});

/** Seeded matrices, and comparison with ml-matrix. */
import { Matrix as Reference } from 'ml-matrix';
import { expect } from 'vitest';
import { type Matrix, makeMatrix } from '../../shared/numerics/matrix.js';
import { Random } from '../../shared/numerics/random.js';

export function randomMatrix(rows: number, columns: number, seed = 1): Matrix {
  const random = new Random(seed, rows, columns);
  return makeMatrix(
    rows,
    columns,
    Float64Array.from({ length: rows * columns }, () => random.normal()),
  );
}

export const toReference = ({ rows, columns, data }: Matrix) => Reference.from1DArray(columns, rows, data).transpose();

export function expectClose(actual: Matrix, expected: Reference, tolerance = 1e-10) {
  expect([actual.rows, actual.columns]).toEqual([expected.rows, expected.columns]);
  expect(toReference(actual).sub(expected).norm()).toBeLessThanOrEqual(tolerance * (1 + expected.norm()));
}

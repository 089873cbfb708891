import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix as Reference, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { type Eigen, symmetricEigen } from '../../../shared/numerics/eigen.js';
import { leadingEigen } from '../../../shared/numerics/leading-eigen.js';
import { columnOf, type Matrix, makeMatrix, scaleColumns } from '../../../shared/numerics/matrix.js';
import { crossProduct, multiply } from '../../../shared/numerics/product.js';
import { truncatedSvd } from '../../../shared/numerics/svd.js';
import { expectClose, randomMatrix, toReference } from '../../support/matrices.js';

function withSpectrum(values: number[]) {
  const { vectors } = symmetricEigen(crossProduct(randomMatrix(values.length, values.length)));
  return multiply(scaleColumns(vectors, values), vectors, { transposeB: true });
}

function expectValues(actual: Float64Array, expected: number[], tolerance: number) {
  expect(actual).toHaveLength(expected.length);
  expect(Math.max(...expected.map((value, i) => Math.abs(actual[i] - value)))).toBeLessThanOrEqual(tolerance);
}

function expectSignedBasis(vectors: Matrix) {
  expectClose(crossProduct(vectors), Reference.eye(vectors.columns), 1e-12);
  for (let j = 0; j < vectors.columns; j++) {
    expect(Math.max(...columnOf(vectors, j)) + Math.min(...columnOf(vectors, j))).toBeGreaterThan(-1e-8);
  }
}

function expectPairs(a: Matrix, { values, vectors }: Eigen, tolerance: number) {
  expectSignedBasis(vectors);
  expectClose(multiply(a, vectors), toReference(scaleColumns(vectors, values)), tolerance);
}

describe('symmetricEigen', () => {
  it('agrees with ml-matrix, on matrices with many zeros and ties too', () => {
    const check = (size: number, seed: number, coarse: boolean) => {
      const x = toReference(randomMatrix(size, size, seed));
      if (coarse) x.mul(0.3).round();
      const reference = Reference.add(x, x.transpose());
      const a = makeMatrix(size, size, Float64Array.from(reference.to1DArray()));
      const eigen = symmetricEigen(a);
      expectValues(eigen.values, new EigenvalueDecomposition(reference).realEigenvalues.reverse(), 1e-12);
      expectPairs(a, eigen, 1e-13);
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 30 }), fc.nat(), fc.boolean(), check), { seed: 1 });
  });

  it.each([
    ['repeated', [5, 5, 5, 2, 2, 0, 0, 0, -1, -1]],
    ['tiny', [1, 1e-3, 1e-6, 1e-9, 1e-12, 1e-15, 1e-30]],
    ['zero', [0, 0, 0]],
  ])('finds %s eigenvalues', (_, values) => {
    const a = withSpectrum(values);
    expectValues(symmetricEigen(a).values, values, 5e-15 * values[0]);
    expectPairs(a, symmetricEigen(a), 1e-14);
  });

  it.each<[string, (i: number, j: number, size: number) => number]>([
    ['dense', (i, j) => Math.sin(i * j + i + j)],
    ['zero', () => 0],
    ['constant', () => 1],
    ['identity', (i, j) => Number(i === j)],
    ['second-difference', (i, j) => [2, -1][Math.abs(i - j)] ?? 0],
    ['Wilkinson', (i, j, size) => [Math.abs(i - (size >> 1)), 1][Math.abs(i - j)] ?? 0],
    ['glued Wilkinson', (i, j) => [Math.abs((i % 21) - 10), Math.max(i, j) % 21 ? 1 : 1e-9][Math.abs(i - j)] ?? 0],
    ['Hilbert', (i, j) => 1 / (i + j + 1)],
    ['graded', (i, j) => Math.cos(i * j) * 0.1 ** (i + j)],
    ['clustered', (i, j) => Number(i === j) + 1e-13 * Math.cos(i * j)],
  ])('solves a large %s matrix', (_, cell) => {
    for (const size of [193, 202]) {
      const a = makeMatrix(size, size);
      for (let i = 0; i < size * size; i++) a.data[i] = cell(i % size, Math.floor(i / size), size);
      const eigen = symmetricEigen(a);
      expectPairs(a, eigen, 1e-13);
      expect([...eigen.values]).toEqual([...eigen.values].sort((x, y) => y - x));
      for (let j = 1; j < size; j++) columnOf(a, j).fill(NaN, 0, j);
      expect(symmetricEigen(a).values).toEqual(eigen.values);
    }
  });

  it.each([1e-250, 1e250])('works in units of %d', (unit) => {
    const values = [3 * unit, 2 * unit, unit, -unit];
    expectValues(symmetricEigen(withSpectrum(values)).values, values, 1e-14 * unit);
  });

  it('reads only the lower triangle, and refuses NaN there', () => {
    expectValues(symmetricEigen(makeMatrix(2, 2, Float64Array.of(2, 1, NaN, 2))).values, [3, 1], 1e-15);
    expect(() => symmetricEigen(makeMatrix(2, 2, Float64Array.of(2, NaN, 1, 2)))).toThrow('NaN');
  });
});

describe('leadingEigen', () => {
  const spectrum = [9, 9, 9, 4, ...Array.from({ length: 196 }, (_, i) => 3.9 - i / 10)];
  const a = withSpectrum(spectrum);

  it.each([1, 4, 60])('finds the largest %d, with repeats, beside larger negative ones', (count) => {
    for (const input of [a, { size: 200, apply: (block: Matrix) => multiply(a, block) }]) {
      const eigen = leadingEigen(input, count);
      expect(eigen.converged).toBe(true);
      expectValues(eigen.values, spectrum.slice(0, count), 1e-11);
      expectPairs(a, eigen, 1e-9);
    }
  });

  it('goes past the rank', () => {
    const low = crossProduct(randomMatrix(2, 200));
    expectPairs(low, leadingEigen(low, 4), 1e-9);
  });

  it('says when it stops early', () => {
    expect(leadingEigen(a, 4, { maxIterations: 2 }).converged).toBe(false);
  });
});

describe('truncatedSvd', () => {
  const product = (rows: number, rank: number, columns: number) =>
    multiply(randomMatrix(rows, rank), randomMatrix(rank, columns, 2));

  it.each([
    [40, 12, 12],
    [12, 12, 40],
    [30, 2, 9],
    [9, 2, 30],
  ])('agrees with ml-matrix on %d rows of rank %d in %d columns', (rows, rank, columns) => {
    const a = product(rows, rank, columns);
    const { values, left, right } = truncatedSvd(a, 5);
    const reference = new SingularValueDecomposition(toReference(a), { autoTranspose: true });
    expectValues(values, reference.diagonal.slice(0, 5), 1e-11);
    expectSignedBasis(right);
    expectClose(crossProduct(left), Reference.eye(5));
    expectClose(multiply(a, right), toReference(scaleColumns(left, values)));
  });

  it('rebuilds a large matrix of low rank', () => {
    const a = product(810, 3, 820);
    const { values, left, right } = truncatedSvd(a, 3);
    expectClose(multiply(scaleColumns(left, values), right, { transposeB: true }), toReference(a));
  });
});

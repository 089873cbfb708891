import fc from 'fast-check';
import { EVD, inverse, pseudoInverse, Matrix as Reference, SVD } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { centredOn, joinColumns, sumOf } from '../../../../shared/methods/hybrid/axes.js';
import { decomposeBlocks, findComponents } from '../../../../shared/methods/hybrid/components.js';
import { centresOf } from '../../../../shared/methods/hybrid/source.js';
import { leadingColumns, type Matrix, makeMatrix } from '../../../../shared/numerics/matrix.js';
import { expectClose, randomMatrix, toReference } from '../../../support/matrices.js';

const N = 20;
const centred = (x: Matrix) => centredOn(x, centresOf(x));
const blocksOf = (widths: number[], seed = 1) => widths.map((width, j) => centred(randomMatrix(N, width, seed + j)));
const solve = (blocks: Matrix[], alpha: number, count: number) => findComponents(decomposeBlocks(blocks), alpha, count);
const leading = (x: Reference, count: number) => x.subMatrix(0, x.rows - 1, 0, count - 1);
const leftVectors = (x: Reference) => new SVD(x, { autoTranspose: true }).leftSingularVectors;
const plus = (x: Reference) => pseudoInverse(x, 1e-9);

/** φ from its definition, at the best loadings and weights for F. */
function objective(blocks: Matrix[], f: Reference, alpha: number): number {
  return blocks.map(toReference).reduce((sum, x) => {
    const rebuilt = f.mmul(f.transpose().mmul(x)).div(f.rows);
    const explained = x.mmul(plus(x).mmul(f));
    return sum + alpha * rebuilt.sub(x).norm() ** 2 + (1 - alpha) * explained.sub(f).norm() ** 2;
  }, 0);
}

function expectSameSpan(f: Matrix, basis: Reference) {
  expectClose(f, basis.mmul(basis.transpose().mmul(toReference(f))), 1e-8);
}

const problems = fc.record({
  widths: fc.array(fc.integer({ min: 3, max: 24 }), { minLength: 1, maxLength: 3 }),
  alpha: fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10),
  count: fc.integer({ min: 1, max: 3 }),
  seed: fc.nat(1000),
});
const RUNS = { seed: 1, numRuns: 12 };

describe('hybrid components', () => {
  it('solve a small example, computed with NumPy', () => {
    const blocks = [
      makeMatrix(4, 2, Float64Array.of(1, -1, 0, 0, 0, 1, -2, 1)),
      makeMatrix(4, 1, Float64Array.of(2, -1, -2, 1)),
    ];
    const { values, scores } = solve(blocks, 0.5, 1);
    expect(values[0]).toBeCloseTo(10.372281, 6);
    expect(objective(blocks, toReference(scores), 0.5)).toBeCloseTo(2.627719, 6);
    expectClose(scores, Reference.columnVector([-1.140089, 0.430935, 1.418307, -0.709153]), 1e-6);
  });

  it('reach the closed form of the objective, which no other orthonormal F beats', () => {
    const property = fc.property(problems, ({ widths, alpha, count, seed }) => {
      const blocks = blocksOf(widths, seed);
      const { values, scores } = solve(blocks, alpha, count);
      const f = toReference(scores);
      expect(f.transpose().mmul(f).sub(Reference.eye(count).mul(N)).norm()).toBeLessThan(1e-9);
      const least = objective(blocks, f, alpha);
      const squares = toReference(joinColumns(blocks)).norm() ** 2;
      expect(least).toBeCloseTo(alpha * squares + (1 - alpha) * widths.length * N * count - sumOf(values), 7);
      for (const step of [0.01, 1000]) {
        const moved = toReference(randomMatrix(N, count, seed + 5000))
          .mul(step)
          .add(f);
        expect(objective(blocks, leftVectors(moved).mul(Math.sqrt(N)), alpha)).toBeGreaterThan(least);
      }
    });
    fc.assert(property, RUNS);
  });

  it('have the least-squares loadings and weights, and a map that returns F', () => {
    const property = fc.property(problems, ({ widths, alpha, count, seed }) => {
      const blocks = blocksOf(widths, seed);
      const { scores, loadings, weights, map } = solve(blocks, alpha, count);
      const [x, f] = [toReference(joinColumns(blocks)), toReference(scores)];
      expectClose(loadings, x.transpose().mmul(f).div(N));
      expectClose(weights, new Reference(blocks.flatMap((b) => plus(toReference(b)).mmul(f).to2DArray())), 1e-8);
      expectClose(scores, x.mmul(toReference(map)));
    });
    fc.assert(property, RUNS);
  });

  it('are the principal components of the joined blocks at alpha 1', () => {
    const blocks = blocksOf([4, 30, 6]);
    expectSameSpan(solve(blocks, 1, 3).scores, leading(leftVectors(toReference(joinColumns(blocks))), 3));
  });

  it('are those of generalised canonical correlation at alpha 0', () => {
    const blocks = blocksOf([4, 3, 6]);
    const projections = blocks.map(toReference).map((x) => x.mmul(plus(x)));
    expectSameSpan(solve(blocks, 0, 3).scores, leading(leftVectors(projections.reduce((a, b) => a.add(b))), 3));
  });

  it('give the canonical correlations of two blocks at alpha 0', () => {
    const blocks = blocksOf([3, 5]);
    const [x, y] = blocks.map(toReference);
    const slopes = (a: Reference, b: Reference) => inverse(a.transpose().mmul(a)).mmul(a.transpose().mmul(b));
    const squares = new EVD(slopes(x, y).mmul(slopes(y, x))).realEigenvalues.sort((a, b) => b - a);
    const { values } = solve(blocks, 0, 3);
    for (const [m, square] of squares.entries()) expect(values[m] / N - 1).toBeCloseTo(Math.sqrt(square), 9);
  });

  it('are nested, and stop at the rank', () => {
    const blocks = blocksOf([3, 2]);
    const [few, all] = [solve(blocks, 0.3, 2), solve(blocks, 0.3, 99)];
    expect(few.map).toEqual(leadingColumns(all.map, 2));
    expect(all.values).toHaveLength(5);
    expect(sumOf(all.values)).toBeCloseTo(few.total, 9);
  });
});

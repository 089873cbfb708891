import { describe, expect, it } from 'vitest';
import { knnImputer as knn } from '../../../../shared/methods/imputers/knn.js';
import type { FitContext } from '../../../../shared/methods/learners/learner.js';
import { correlationWeights } from '../../../../shared/methods/neighbours/association.js';
import type { Point } from '../../../../shared/methods/tuning/parameter.js';
import { columnOf, entry } from '../../../../shared/numerics/matrix.js';
import { formulaRows, matrixOfRows, sortedNeighbours, uniforms } from '../../../support/neighbours.js';

const dataOf = (rows: number[][], levels = rows[0].map(() => 0)) => ({
  x: matrixOfRows(rows),
  levels,
  names: levels.map((_, j) => `x${j + 1}`),
});

function complete(data: ReturnType<typeof dataOf>, point: Point, warnings: string[] = []) {
  const context = { warn: (warning) => void warnings.push(warning) } as FitContext;
  return knn.apply(knn.fit(data, point, context), data.x, context);
}

const gapsOf = (rows: number[][]) => rows.flatMap((row, i) => row.flatMap((v, j) => (Number.isNaN(v) ? [[i, j]] : [])));
const rows = formulaRows(60, 5).map((row, i) => row.map((v, j) => ((i * i + 3 * j + i * j) % 7 === 0 ? NaN : v)));

describe('the knn imputer', () => {
  // scikit-learn 1.2.1: KNNImputer(n_neighbors=4, weights=w).fit_transform(d).sum(0), where w is 'uniform', 'distance'
  // and lambda d: exp(-(d / sqrt(5) / 0.8)**2 / 2).
  it.each<[Point, number[]]>([
    [{ k: 4 }, [318.079087262, 323.575325978, 310.505341023, 296.732948847, 265.475325978]],
    [{ k: 4, kernel: 'inverse' }, [314.807231617, 323.575325978, 315.617162675, 293.727946034, 265.475325978]],
    [
      { k: 4, kernel: 'gaussian', bandwidth: 0.8 },
      [310.464030559, 323.575325978, 319.18931624, 287.634728921, 265.475325978],
    ],
  ])('agrees with scikit-learn at %o', (point, expected) => {
    const filled = complete(dataOf(rows), point);
    const sums = expected.map((_, j) => columnOf(filled, j).reduce((sum, value) => sum + value));
    expect(sums).toEqual(expected.map((sum) => expect.closeTo(sum, 8)));
  });

  it.each([
    { k: 3, q: 1, correlation: 0 },
    { k: 30, q: 2, correlation: 0 },
    { k: 3, q: 2, correlation: 2 },
    { k: 5, q: 3, correlation: 1 },
  ])('agrees with sorting every distance, beside a factor and a rare column, at %o', (point) => {
    const u = uniforms(600, 2);
    const mixed = formulaRows(150, 3).map((row, i) => [
      ...row.map((value, j) => (j > 0 && u[4 * i + j] < 0.3 ? NaN : value)),
      i % 15 === 0 ? u[4 * i] : NaN,
      i % 4,
    ]);
    const data = dataOf(mixed, [0, 0, 0, 0, 4]);
    const filled = complete(data, point);
    for (const [i, j] of gapsOf(mixed)) {
      const weights = point.correlation ? correlationWeights(data.x, data.levels, j, point.correlation) : undefined;
      const values = sortedNeighbours(data.x, mixed[i], { q: point.q, factors: [4], weights })
        .map(({ row }) => mixed[row][j])
        .filter((value) => !Number.isNaN(value))
        .slice(0, point.k);
      expect(entry(filled, i, j)).toBeCloseTo(values.reduce((sum, value) => sum + value) / values.length, 12);
    }
    expect(filled.data.map((value, i) => (Number.isNaN(data.x.data[i]) ? NaN : value))).toEqual(data.x.data);
  });

  it('gives each point of a path, on any block of rows, the same bits as alone', () => {
    const points = [1, 4, 100].flatMap((k) => ['uniform', 'tricube'].map((kernel) => ({ k, kernel })));
    const gaps = gapsOf(rows).filter(([i]) => i >= 30);
    const cells = { rows: Int32Array.from(gaps, ([i]) => i), columns: Int32Array.from(gaps, ([, j]) => j) };
    const emitted = new Map();
    knn.path?.predict(dataOf(rows), points, cells, {} as FitContext, (index, values) => emitted.set(index, values));
    points.forEach((point, index) => {
      const filled = complete(dataOf(rows), point);
      expect([...emitted.get(index)]).toEqual(gaps.map(([i, j]) => entry(filled, i, j)));
    });
  });

  it('does better with correlation weights when most columns are noise', () => {
    const u = uniforms(3000, 3);
    const truth = Array.from({ length: 300 }, (_, i) => [u[10 * i], ...u.slice(10 * i, 10 * i + 10)]);
    const data = dataOf(truth.map((row, i) => (i % 5 === 0 ? [NaN, ...row.slice(1)] : row)));
    const error = (correlation: number) =>
      columnOf(complete(data, { k: 3, correlation }), 0).reduce((sum, v, i) => sum + (v - truth[i][0]) ** 2, 0);
    expect(error(4)).toBeLessThan(error(0) / 20);
  });

  it('fills a factor by vote, and gives a tie to the nearest', () => {
    const data = dataOf(
      [
        [0, NaN],
        [1, 2],
        [2, 0],
        [3, 0],
      ],
      [0, 3],
    );
    expect([2, 3].map((k) => entry(complete(data, { k }), 0, 1))).toEqual([2, 0]);
  });

  it('falls back on the mean or the commonest level, and names the column', () => {
    const data = dataOf(
      [
        [1, NaN],
        [4, NaN],
        [NaN, 1],
        [NaN, 1],
        [NaN, 0],
      ],
      [0, 2],
    );
    const warnings: string[] = [];
    expect([...complete(data, { k: 2 }, warnings).data]).toEqual([1, 4, 2.5, 2.5, 2.5, 1, 1, 1, 1, 0]);
    expect(warnings.sort()).toEqual([expect.stringMatching(/"x1".*mean/), expect.stringMatching(/"x2".*commonest/)]);
  });

  it('takes the nearest row when none is within the bandwidth, with one warning', () => {
    const warnings: string[] = [];
    const filled = complete(dataOf(rows), { k: 5, kernel: 'tricube', bandwidth: 1e-9 }, warnings);
    expect(filled).toEqual(complete(dataOf(rows), { k: 1 }));
    expect(warnings).toEqual([expect.stringMatching(/"x1".*within the bandwidth/)]);
  });

  it('tunes the bandwidth only for a kernel that has one', () => {
    expect(knn.defaults(dataOf(rows), {})).not.toHaveProperty('bandwidth');
    expect(knn.defaults(dataOf(rows), { kernel: ['gaussian'] }).bandwidth.length).toBeGreaterThan(3);
  });
});

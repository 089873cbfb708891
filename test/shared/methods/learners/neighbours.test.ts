import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { knn } from '../../../../shared/methods/learners/knn.js';
import { layered } from '../../../../shared/methods/learners/layered.js';
import type { FitContext } from '../../../../shared/methods/learners/learner.js';
import type { Point } from '../../../../shared/methods/tuning/parameter.js';
import { formulaRows, matrixOfRows } from '../../../support/neighbours.js';

const listening = (warnings: string[] = []) => ({ warn: (warning) => void warnings.push(warning) }) as FitContext;
const rows = formulaRows(83, 4);
const x = matrixOfRows(rows.slice(0, 80).map((row) => row.slice(0, 3)));
const queries = matrixOfRows(rows.slice(80).map((row) => row.slice(0, 3)));
const numbers = { x, y: Float64Array.from(rows.slice(0, 80), (row) => row[3]), classes: 0 };
const classes = { x, y: numbers.y.map((value) => Math.floor(value) % 3), classes: 3 };
const predict = (examples: typeof numbers, point: Point) => knn.predict(knn.fit(examples, point, listening()), queries);

function expectClose(actual: Float64Array, expected: number[]) {
  expect([...actual]).toEqual(expected.map((value) => expect.closeTo(value, 9)));
}

describe('knn', () => {
  // scikit-learn 1.2.1: KNeighborsRegressor(k, p=q, weights=w).fit(d[:80, :3], d[:80, 3]).predict(d[80:, :3]), where w is
  // 'uniform', 'distance', lambda d: exp(-(d / 1.5)**2 / 2) and lambda d: maximum(1 - (d / 4)**3, 0)**3.
  it.each<[Point, number[]]>([
    [{ k: 5 }, [5.58513540622, 4.16593781344, 6.17811434303]],
    [{ k: 4, q: 1, kernel: 'inverse' }, [6.63049162972, 5.67102202922, 5.98362200377]],
    [{ k: 9, q: 3, kernel: 'gaussian', bandwidth: 1.5 }, [6.79381708901, 6.54661112422, 6.09910876263]],
    [{ k: 20, kernel: 'tricube', bandwidth: 4 }, [7.17061313676, 7.94987551654, 6.1022081582]],
  ])('agrees with scikit-learn at %o', (point, expected) => expectClose(predict(numbers, point).data, expected));

  // KNeighborsClassifier(7, weights='distance').fit(d[:80, :3], floor(d[:80, 3]) % 3).predict_proba(d[80:, :3]).T
  it("gives scikit-learn's class shares", () => {
    expectClose(
      predict(classes, { k: 7, kernel: 'inverse' }).data,
      [
        0.0, 0.559297817494, 0.218877435752, 0.657138554763, 0.117625368675, 0.0757407243348, 0.342861445237,
        0.323076813831, 0.705381839913,
      ],
    );
  });

  it('gives each point of a path the same bits as alone, and a reason where k is too large', () => {
    const kernels = ['uniform', 'gaussian', 'tricube', 'inverse'];
    const points = [1, 6, 80, 81].flatMap((k) => kernels.map((kernel) => ({ k, kernel })));
    for (const examples of [numbers, classes]) {
      const emitted = new Map();
      knn.path?.predict(examples, points, queries, listening(), (index, result) => emitted.set(index, result));
      points.forEach((point, index) => {
        if (point.k > 80) expect(emitted.get(index).message).toMatch(/only 80 training rows/);
        else expect(emitted.get(index)).toEqual(predict(examples, point));
      });
    }
  });

  it('takes the nearest row when the kernel is too narrow, and warns if it reached none', () => {
    const nearest = predict(numbers, { k: 1 });
    expect(predict(numbers, { k: 5, kernel: 'gaussian', bandwidth: 1e-200 })).toEqual(nearest);
    const warnings: string[] = [];
    const results: unknown[] = [];
    const point = { k: 5, kernel: 'tricube', bandwidth: 1e-6 };
    knn.path?.predict(numbers, [point], queries, listening(warnings), (_, result) => results.push(result));
    expect(results).toEqual([nearest]);
    expect(warnings).toEqual([expect.stringContaining('no neighbour within the bandwidth')]);
  });
});

describe('layered', () => {
  const between = (value: number, a: number, b: number) => Math.min(a, b) <= value && value <= Math.max(a, b);

  it('averages the rows whose box with the target holds no different row', () => {
    const tables = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.constantFrom(3, 1000)).chain(([width, most]) => {
      const row = fc.array(fc.nat(most), { minLength: width, maxLength: width });
      return fc.array(row, { minLength: 2, maxLength: 50, size: 'max' });
    });
    const property = fc.property(tables, ([target, ...points]) => {
      const hides = (inner: number[], outer: number[]) =>
        inner.join() !== outer.join() && inner.every((value, j) => between(value, target[j], outer[j]));
      const near = [...points.keys()].filter((i) => !points.some((other) => hides(other, points[i])));
      const fitted = (y: number[], classes: number) => {
        const model = layered.fit({ x: matrixOfRows(points), y: Float64Array.from(y), classes }, {}, listening());
        return layered.predict(model, matrixOfRows([target])).data;
      };
      expectClose(fitted([...points.keys()], 0), [near.reduce((sum, i) => sum + i) / near.length]);
      const odd = near.filter((i) => i % 2).length / near.length;
      expectClose(
        fitted(
          points.map((_, i) => i % 2),
          2,
        ),
        [1 - odd, odd],
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

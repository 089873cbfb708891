import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { defineAnalysis } from '../../../../shared/analyses/define.js';
import { type RankedColumns, rankColumns, rankTasks } from '../../../../shared/analyses/mixture/select/rank.js';
import { adjustedRand } from '../../../../shared/methods/adjusted-rand.js';
import { quickCompletion } from '../../../../shared/methods/selection/completion.js';
import { penalisedEm } from '../../../../shared/methods/selection/penalised-em.js';
import { rankingGrid } from '../../../../shared/methods/selection/ranking.js';
import { spectralWeight } from '../../../../shared/methods/selection/spectral-weights.js';
import { identity, makeMatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { makeTable, type NumberColumn, numberColumn } from '../../../../shared/table/table.js';
import { runInline } from '../../../support/inline.js';
import { classifyByTruth, DESIGN_1, DESIGN_2, simulate, withGaps } from '../../../support/sruw.js';

// Rscript bench/peers/penalised-em.R
const R = {
  weights: [0.433012699, 0.433012699],
  lambda: 23.2122994,
  rho: 17.7090136,
  means: [0.88739, 0.3142, 0, 0.180594, -1.24355, -0.466215, -0.060055, 0],
  objective: -302.779745,
};

async function ranked(columns: readonly NumberColumn[], ks: number[]) {
  const names = columns.map(({ name }) => name);
  let result: RankedColumns | undefined;
  const run = async (job: any) => {
    result = await rankColumns(job, names, ks);
    return { tables: {} };
  };
  await runInline(
    defineAnalysis({ name: 'rank', options: z.strictObject({}), tasks: rankTasks, run }),
    makeTable(columns),
  );
  return result?.rankings.map(({ order }) => order.map((j) => names[j])) ?? [];
}

test('the grid and five steps of penalised EM agree with R', () => {
  const labels = Int32Array.from({ length: 60 }, (_, row) => (row + 1) % 2);
  const cells = Array.from(labels).flatMap((group, row) => {
    const t = (row + 1) ** 2;
    return [
      Math.sin(t) + 2 * group - 1,
      Math.sin(t) / 2 + Math.cos(3 * t) + group - 0.5,
      Math.sin(7 * t),
      Math.cos(11 * t),
    ];
  });
  const values = makeMatrix(4, 60, Float64Array.from(cells));
  const { start, weights, lambdas, rhos } = rankingGrid(values, labels);
  expect(weights).toEqual(R.weights.map((value) => expect.closeTo(value, 7)));
  expect([lambdas[0], lambdas[4], rhos[0]]).toEqual(
    [R.lambda, 0.05 * R.lambda, R.rho].map((value) => expect.closeTo(value, 5)),
  );
  const { clusters, trace } = penalisedEm(
    values,
    start,
    { lambda: 4, rho: 2, weights },
    { tolerance: 0, iterations: 5 },
  );
  expect(clusters.flatMap(({ mean }) => [...mean])).toEqual(
    R.means.map((value) => (value === 0 ? 0 : expect.closeTo(value, 3))),
  );
  expect(trace[5]).toBeCloseTo(R.objective, 2);
});

test('the spectral weights of a path beside a lone node, and of an empty graph', () => {
  // The path's Laplacian has the eigenvalues 0, 1 and 2.
  const path = makeMatrix(4, 4, Float64Array.of(2, 1, 0, 0, 1, 2, -1, 0, 0, -1, 2, 1e-5, 0, 0, 1e-5, 2));
  expect(spectralWeight(path)).toBeCloseTo(1 / Math.sqrt(5), 7);
  expect(spectralWeight(identity(3))).toBe(1 / 1.5e-8);
});

test('penalised EM never lowers its objective', () => {
  const [place, rowCount] = [fc.integer({ min: 0, max: 4 }), fc.integer({ min: 12, max: 100 })];
  const property = fc.property(
    fc.nat(),
    rowCount,
    fc.integer({ min: 1, max: 4 }),
    place,
    place,
    (seed, rows, k, a, b) => {
      const { columns, labels } = simulate(DESIGN_1, rows, new Random(seed));
      const values = quickCompletion(columns, rows);
      const { start, weights, lambdas, rhos } = rankingGrid(
        values,
        labels.map((label) => label % k),
      );
      const { trace } = penalisedEm(
        values,
        start,
        { lambda: lambdas[a] / 4, rho: rhos[b], weights },
        { tolerance: 0, iterations: 12 },
      );
      for (let i = 1; i < trace.length; i++) expect(trace[i]).toBeGreaterThan(trace[i - 1] - 1e-4);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('clustering columns come first and noise last, in any order of the columns', async () => {
  const { columns } = withGaps(simulate(DESIGN_2, 600, new Random(1)), 'mnar', 0.1, new Random(2));
  const [order] = await ranked(columns.toReversed(), [4]);
  expect(order.slice(0, 2)).toEqual(['y1', 'y2']);
  expect(order.slice(-3).sort()).toEqual(['y12', 'y13', 'y14']);
  expect(await ranked(columns, [4])).toEqual([order]);
});

test('awkward tables are ranked: copies, two values, one column, and as many clusters as rows', async () => {
  const values = new Random(3).normals(8);
  const columns = [numberColumn('a', values), numberColumn('b', values), numberColumn('c', values.map(Math.sign))];
  for (const order of await ranked(columns, [1, 2, 3, 8])) expect(order.sort()).toEqual(['a', 'b', 'c']);
  expect(await ranked(columns.slice(2), [1, 2, 3])).toEqual([['c'], ['c'], ['c']]);
});

test('the masks delete the asked share, leave no row empty, and cost the true parameters accuracy', () => {
  const complete = simulate(DESIGN_2, 2000, new Random(1));
  const accuracy = adjustedRand(classifyByTruth(DESIGN_2, complete), complete.labels);
  // y2 alone misleads, with chance Φ(−√2) = 0.079, which makes the index about 0.81.
  expect(accuracy).toBeCloseTo(0.81, 1);
  for (const mask of ['mar', 'mnar'] as const) {
    const gappy = withGaps(complete, mask, 0.5, new Random(2));
    const gaps = Array.from(
      gappy.labels,
      (_, row) => gappy.columns.filter(({ values }) => Number.isNaN(values[row])).length,
    );
    expect(gaps.reduce((sum, count) => sum + count) / (14 * 2000)).toBeCloseTo(0.5, 1);
    expect(Math.max(...gaps)).toBe(13);
    expect(adjustedRand(classifyByTruth(DESIGN_2, gappy), gappy.labels)).toBeLessThan(accuracy - 0.1);
  }
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { imputers } from '../../../../shared/methods/imputers/registry.js';
import { learners } from '../../../../shared/methods/learners/registry.js';
import { sequence } from '../../../../shared/numerics/vector.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { gapCount, makeTable, type Table, takeRows } from '../../../../shared/table/table.js';
import { ordinary } from '../../../support/awkward/tables.js';
import { applyModel, train } from '../../../support/saved-models.js';

const QUICK: Record<string, unknown> = { trees: 3, k: 3, rank: 2, lambda: 0.1, alpha: 0.5 };
const quick = (parameters: object) => Object.fromEntries(Object.entries(QUICK).filter(([name]) => name in parameters));

const cvJobs = learners.flatMap(({ name, targets, parameters }) =>
  targets.map((type) => ({ learner: name, target: type === 'number' ? 'y' : 'group', grid: quick(parameters) })),
);
const ridge = { learner: 'ridge', target: 'y', grid: { lambda: 0.1 } };
const jobs = [
  ...imputers.map(({ name, parameters }) => ['impute', { method: name, ...quick(parameters) }] as const),
  ...[
    ...cvJobs,
    ...imputers.map(({ name, parameters }) => {
      const steps = Object.entries(quick(parameters)).map(([parameter, value]) => [`impute.${parameter}`, value]);
      return { ...ridge, impute: name, grid: { ...ridge.grid, ...Object.fromEntries(steps) } };
    }),
    { ...ridge, grid: { lambda: 0.1, 'project.dimension': 2 } },
  ].map((options) => ['cv', { ...options, folds: 2 }] as const),
];

const number = fc.option(fc.integer({ min: -30, max: 30 }).map((tenths) => tenths / 10));
const group = fc.constantFrom('a', 'b', 'unseen', null);
const newRow = fc.record({ y: number, x: number, z: number, group, visits: number, event: number });

async function applied(model: Uint8Array, table: Table) {
  const { tables } = await applyModel(model, table);
  return toRows(tables.completed ?? tables.predictions);
}

describe.each(jobs)('%s %j', (analysis, options) => {
  let saved: ReturnType<typeof train> | undefined;
  const predicting = analysis === 'cv' ? { predict: 'new' } : {};
  const trained = () =>
    (saved ??= train(analysis, ordinary, { ...options, ...predicting }, new Map([['new', ordinary]])));

  test('a row gets the same result alone and among others', async () => {
    const { model } = await trained();
    const property = fc.asyncProperty(fc.array(newRow, { minLength: 2, maxLength: 9 }), async (rows) => {
      const together = await applied(model, fromRows(rows));
      for (const [place, row] of rows.entries()) {
        expect(await applied(model, fromRows([row]))).toEqual([together[place]]);
      }
    });
    await fc.assert(property, { numRuns: 4 });
  });

  test('the order of the columns changes nothing', async () => {
    const { model } = await trained();
    expect(await applied(model, makeTable(ordinary.columns.toReversed()))).toEqual(await applied(model, ordinary));
  });

  if (analysis === 'cv') {
    test('the predictions are those of predict', async () => {
      const { model, tables } = await trained();
      expect((await applyModel(model, ordinary)).tables.predictions).toEqual(tables.predictions);
    });
  } else {
    test('an empty row is filled', async () => {
      const empty = fromRows([Object.fromEntries(ordinary.columns.map(({ name }) => [name, null]))]);
      const { completed } = (await applyModel((await trained()).model, empty)).tables;
      expect(completed.columns.map(gapCount)).toEqual([0, 0, 0, 0, 0, 0]);
    });
  }
});

describe('new rows', async () => {
  // b = 2a + 1, so least squares gives every answer exactly.
  const training = fromRows(
    [1, 2, 3, 5, 8, 9, 10, 12, 13, 16].map((a) => ({ a, b: 2 * a + 1, site: a % 2 ? 'n' : 's', unit: 'kg' })),
  );
  const { model } = await train('impute', training, { method: 'regression' });
  const row = { a: 4, b: 9, site: 's', unit: 'kg' };

  test('a gap in a column that had none is filled, in a constant column too', async () => {
    const [filled] = await applied(model, fromRows([{ ...row, b: null, unit: null }]));
    expect(filled).toEqual({ ...row, b: expect.closeTo(9, 8) });
  });

  test('an unseen level keeps its text, and is named', async () => {
    const { tables, warnings } = await applyModel(model, fromRows([{ ...row, site: 'w' }]));
    expect(toRows(tables.completed)).toEqual([{ ...row, site: 'w' }]);
    expect(warnings).toEqual([expect.stringContaining('never had "w" in "site"')]);
  });

  test('an extra column is carried through, and its gaps are named', async () => {
    const { tables, warnings } = await applyModel(model, fromRows([{ note: null, ...row }]));
    expect(toRows(tables.completed)).toEqual([{ note: null, ...row }]);
    expect(warnings).toEqual([expect.stringContaining('does not fill "note"')]);
  });

  test.each([
    [{ a: 4, unit: 'kg' }, /lack "b", "site"/],
    [{ A: 4, b: 9, site: 's', unit: 'kg' }, /lack "a".*rename "A"/],
    [{ ...row, a: 'four' }, /row 1, column "a".*"four"/],
    [{ ...row, a: Infinity }, /row 1, column "a"/],
  ])('%j is refused by name', async (given, words) => {
    await expect(async () => applyModel(model, fromRows([given]))).rejects.toThrow(words);
  });

  test('rows in later blocks get the results of those in the first', async () => {
    const noisy = (await train('impute', ordinary, { method: 'stochastic' })).model;
    const places = sequence(4100).map((place) => place % ordinary.rowCount);
    const few = (await applyModel(noisy, ordinary)).tables.completed;
    expect((await applyModel(noisy, takeRows(ordinary, places))).tables.completed).toEqual(takeRows(few, places));
    expect((await applyModel(noisy, ordinary, 2)).tables.completed).not.toEqual(few);
  });
});

test.each(['locf', 'indicator', 'listwise'])('%s has no model to save', async (method) => {
  await expect(train('impute', ordinary, { method })).rejects.toThrow(`saveModel: ${method} fits no model`);
});

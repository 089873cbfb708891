import { describe, expect, test } from 'vitest';
import { foldTask } from '../../../../shared/analyses/cv/fold-task.js';
import { cv } from '../../../../shared/analyses/cv/index.js';
import { addPlugin } from '../../../../shared/analyses/plugins.js';
import { imputers } from '../../../../shared/methods/imputers/registry.js';
import { makeMatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { figureSection } from '../../../../shared/report/figures/registry.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

const air = await readTable('examples/airquality.csv');
const byMonth = { target: 'Ozone', foldColumn: 'Month' };
const random = new Random(1);
const rows = Array.from({ length: 60 }, (_, i) => {
  const [a, b] = random.normals(2);
  const site = i % 11 === 5 ? null : 'uvw'[i % 3];
  return { a, b: i % 7 === 0 ? null : b, site, y: a + 0.1 * random.normal(), fold: i % 2 };
});

async function run(options: object, table = air, fresh?: any[]) {
  const attachments = new Map(fresh ? [['new', fromRows(fresh)]] : []);
  const result = await runInline(cv, table, { ...options, ...(fresh && { predict: 'new' }) }, 1, attachments);
  const tables = Object.entries(result.tables).map(([name, each]) => [name, toRows(each)]);
  return { ...result, ...Object.fromEntries(tables) };
}

const seen: any[] = [];
const spy = {
  name: 'spy',
  targets: ['number' as const],
  parameters: { fault: { type: 'integer' as const, description: '' } },
  defaults: () => ({ fault: [0] }),
  fit(examples: any, { fault }: any) {
    if (fault === 1) throw new Error('broken');
    return { examples, fault };
  },
  predict({ examples, fault }: any, x: any) {
    seen.push({ examples, x });
    return makeMatrix(x.rows, 1, new Float64Array(x.rows).fill(fault === 2 ? Number.NaN : 0));
  },
};
addPlugin({ name: 'spy.js', path: 'spy.js', hash: 'spy', analyses: [], learners: [spy] });

// scikit-learn 1.2.1: cross_validate(make_pipeline(SimpleImputer(), StandardScaler(), model), X, y, groups=Month,
// cv=LeaveOneGroupOut(), return_train_score=True), averaged by rows; model is KNeighborsRegressor(5) or Lasso(2, tol=1e-12).
describe('against scikit-learn', () => {
  test('nearest neighbours', async () => {
    const { grid } = await run({ ...byMonth, learner: 'knn', grid: { k: 5 }, trainingError: true });
    expect(grid[0].loss).toBeCloseTo(368.6093103448276, 8);
    expect(grid[0].training).toBeCloseTo(253.6862931034483, 8);
  });

  test('the lasso, its coefficients in the original units, and its prediction', async () => {
    const fresh = [{ Day: 3, Temp: 80, note: 'kept', Wind: 10, 'Solar.R': null }];
    const { grid, coefficients, predictions } = await run(
      { ...byMonth, learner: 'lasso', grid: { lambda: 2 } },
      air,
      fresh,
    );
    expect(grid[0].loss).toBeCloseTo(556.4388654, 2);
    const slopes = [0.04264228, -2.71818268, 1.57785734, 0.00290643];
    expect(coefficients.slice(1).map(({ estimate }: any) => estimate)).toEqual(
      slopes.map((slope) => expect.closeTo(slope, 4)),
    );
    expect(predictions).toEqual([{ note: 'kept', prediction: expect.closeTo(45.07770593, 3) }]);
  });
});

test.each(imputers.map(({ name }) => name))('nothing leaks from a test row with imputation by %s', async (impute) => {
  const firstFit = async (data: typeof rows) => {
    seen.length = 0;
    // The default values of lambda are chosen from all rows, so the fits compare only at a given one.
    const grid = { 'project.dimension': 2, ...(impute === 'softimpute' && { 'impute.lambda': 1 }) };
    await run({ learner: 'spy', target: 'y', foldColumn: 'fold', impute, grid, sample: 1 }, fromRows(data));
    const { examples, x } = seen[0];
    return { examples, otherTestRows: x.data.filter((_: number, i: number) => i % x.rows !== x.rows - 1) };
  };
  const changed = rows.map((row, i) => (i === 58 ? { ...row, a: 3, b: -3, site: 'w', y: 99 } : row));
  expect(await firstFit(changed)).toEqual(await firstFit(rows));
});

test('a larger grid keeps its tasks and its losses', async () => {
  const search = async (grid: object) => {
    const inputs: string[] = [];
    const original = foldTask.run;
    (foldTask as any).run = (table: any, input: any, stream: any) => {
      inputs.push(JSON.stringify(input));
      return original(table, input, stream);
    };
    const result = await run({ ...byMonth, learner: 'forest', grid: { trees: 5, ...grid } });
    (foldTask as any).run = original;
    return { inputs, losses: result.grid.map(({ loss }: any) => loss), importance: result.importance };
  };
  const [small, large] = [await search({ mtry: [2] }), await search({ scale: [false, true], mtry: [1, 2] })];
  expect([small.inputs.length, large.inputs.length, large.importance.length]).toEqual([5, 20, 4]);
  expect(large.inputs).toEqual(expect.arrayContaining(small.inputs));
  expect(large.losses[3]).toBe(small.losses[0]);
});

test('a long path is divided without changing a loss', async () => {
  const losses = async (lambda: unknown) => (await run({ ...byMonth, learner: 'ridge', grid: { lambda } })).grid;
  expect((await losses('1:600'))[299].loss).toBeCloseTo((await losses(300))[0].loss, 3);
});

test('a failed point is a row with its reason, and all failing is an error', async () => {
  const { grid, warnings } = await run({ ...byMonth, learner: 'spy', grid: { fault: [1, 2, 0] } });
  expect(grid.map(({ reason }: any) => reason)).toEqual(['broken', expect.stringContaining('not finite'), null]);
  expect(warnings.join()).toMatch(/37 rows with a gap in the target.*2 of 3 grid points failed/);
  await expect(run({ ...byMonth, learner: 'spy', grid: { fault: 1 } })).rejects.toThrow('every point');
});

test.each(['misclassification', 'log', 'auc'])(
  'classes are learnt by %s, and an unseen level is a gap',
  async (loss) => {
    const table = fromRows(rows.map((row) => ({ ...row, y: Number(row.y > 0) })));
    const fresh = ['elsewhere', null].map((site) => ({ site, b: 0, a: 2 }));
    const options = {
      learner: 'logistic',
      target: 'y',
      exclude: ['fold'],
      folds: 3,
      repeats: 2,
      grid: { lambda: 0.02 },
      loss,
    };
    const { summary, predictions, warnings } = await run(options, table, fresh);
    expect(summary[0].loss).toBeLessThan(0.3);
    expect(predictions[0]).toEqual({ ...predictions[1], prediction: '1' });
    expect(warnings.join()).toContain('Levels of "site"');
  },
);

test('a full projection leaves least squares as it was', async () => {
  const estimates = async (grid: object) => (await run({ ...byMonth, learner: 'linear', grid })).coefficients;
  const expected = (await estimates({})).map((row: any) => ({ ...row, estimate: expect.closeTo(row.estimate, 5) }));
  expect(await estimates({ 'project.dimension': 4 })).toEqual(expected);
  const { warnings } = await run({ ...byMonth, learner: 'linear', grid: { 'project.distortion': 0.5 } });
  expect(warnings.join()).toContain('not projected');
});

test.each([
  [{ k: '1:9' }, 'lossCurve'],
  [{ k: [1, 5, 500], q: [1, 2] }, 'heatMap'],
  [{ k: [1, 5], q: [1, 2], scale: [true, false] }, 'lossCurve'],
])('the grid %j is drawn as a %s', async (grid, kind) => {
  const { figures } = await run({ ...byMonth, learner: 'knn', grid });
  expect(figures[0].kind).toBe(kind);
  expect(figureSection(figures[0]).source).toContain('#d4590f');
  expect(figureSection(figures[0]).source).not.toContain('NaN');
});

test.each([
  [{ learner: 'laso' }, 'did you mean "lasso"'],
  [{ grid: { kk: 1 } }, 'knn has no parameter "kk"'],
  [{ loss: 'auc' }, 'auc does not suit "Ozone"'],
  [{ folds: 3 }, 'foldColumn already fixes the folds'],
  [{ foldColumn: 'Solar.R' }, 'row 6 has a gap'],
])('refuses %j', async (options, message) => {
  await expect(run({ ...byMonth, learner: 'knn', ...options })).rejects.toThrow(message);
});

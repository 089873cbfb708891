import { describe, expect, test } from 'vitest';
import { impute } from '../../../../shared/analyses/impute/index.js';
import { imputers } from '../../../../shared/methods/imputers/registry.js';
import { Random } from '../../../../shared/numerics/random.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

const air = await readTable('examples/airquality.csv');

function related(rows: number, columns: number, gapShare: number): Record<string, number | null>[] {
  const random = new Random(rows, columns);
  return Array.from({ length: rows }, () => {
    const z = random.normal();
    const cell = (j: number) => (random.uniform() < gapShare ? null : 10 * j + (j + 1) * (z + 0.2 * random.normal()));
    return Object.fromEntries(Array.from({ length: columns }, (_, j) => [`x${j}`, cell(j)]));
  });
}

describe('tuning', () => {
  test('auto picks the least loss, and the mean scores the variance of a standardised column', async () => {
    const { tables, figures } = await runInline(impute, fromRows(related(200, 4, 0.1)), { repeats: 3 });
    const grid = toRows(tables.grid) as any[];
    const [summary] = toRows(tables.summary) as any[];
    expect(Math.abs(grid.find(({ method }) => method === 'mean').loss - 1)).toBeLessThan(0.25);
    expect(summary.loss).toBe(Math.min(...grid.map(({ loss }) => loss ?? Number.POSITIVE_INFINITY)));
    expect(summary.loss).toBeLessThan(0.15);
    expect(grid.filter(({ best }) => best === 'true')).toMatchObject([{ method: summary.method }]);
    expect(figures[0].title).toBe('Loss by method');
  });

  test("a point's loss does not depend on the rest of the grid, and the winner completes the table", async () => {
    const run = async (k: unknown) => (await runInline(impute, air, { method: 'knn', k })).tables;
    const [few, many] = [await run([3, 9]), await run('1:9')];
    const losses = toRows(many.grid).map(({ loss }) => loss);
    expect(toRows(few.grid).map(({ loss }) => loss)).toEqual([losses[2], losses[8]]);
    expect((await run(toRows(many.summary)[0].k)).completed).toEqual(many.completed);
  });

  test('losses are in the units of the table without scale', async () => {
    const table = fromRows(Array.from({ length: 2000 }, (_, row) => ({ x: row % 2 ? 10 : -10 })));
    const lossOf = async (options: object) => {
      const { tables } = await runInline(impute, table, { method: 'regression', iterations: [1, 2], ...options });
      return toRows(tables.summary)[0].loss as number;
    };
    expect(await lossOf({})).toBeCloseTo(1, 1);
    expect(await lossOf({ scale: false })).toBeCloseTo(100, 0);
    expect(await lossOf({ scale: false, loss: 'maie' })).toBeCloseTo(10, 1);
  });

  test('blocks of rows join in order', async () => {
    const given = related(4500, 3, 0.02);
    const knn = imputers.find(({ name }) => name === 'knn')!;
    const run = async () => (await runInline(impute, fromRows(given), { method: 'knn', k: [2, 5], repeats: 1 })).tables;
    const whole = await run();
    const { blockRows } = knn.path!;
    knn.path!.blockRows = () => 1300;
    const split = await run().finally(() => Object.assign(knn.path!, { blockRows }));
    expect(split.completed).toEqual(whole.completed);
    expect(toRows(split.summary)[0].loss).toBeCloseTo(toRows(whole.summary)[0].loss as number, 12);
  });
});

test.each([
  [{ method: 'mean', k: 3 }, /k: method "mean" does not use this option; remove it, or choose knn/],
  [{ method: 'knn', k: 0 }, /^k: /],
  [{ method: 'knn', time: 'Day' }, /time: method "knn" does not use/],
  [{ method: 'locf', subject: 'Mnth' }, /subject: no column "Mnth"; did you mean "Month"/],
  [{ exclude: air.columns.map(({ name }) => name) }, /no column is left/],
])('refuses %j', async (options, message) => {
  await expect(runInline(impute, air, options)).rejects.toThrow(message);
});

test('refuses tuning with nothing to hide', async () => {
  await expect(runInline(impute, fromRows([{ x: 1 }, { x: 2 }, {}]))).rejects.toThrow(/none can be hidden/);
});

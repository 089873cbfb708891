import { expect, test } from 'vitest';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { rhatLimit } from '../../../../shared/analyses/mice/mixing.js';
import { settingsOf } from '../../../../shared/analyses/mice/options.js';
import { planTask } from '../../../../shared/analyses/mice/tasks.js';
import { runChain } from '../../../../shared/methods/chained/sampler.js';
import { Random } from '../../../../shared/numerics/random.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { lacuna, resultFiles, scratchFolder } from '../../../support/command.js';
import { runInline } from '../../../support/inline.js';

const air = await readTable('examples/airquality.csv');
const model = 'Ozone ~ Wind + Temp + Solar.R';

/** Two columns of the given correlation, both missing in 30% of the rows. */
function pair(correlation: number, seed: number) {
  const random = new Random(seed);
  return fromRows(
    Array.from({ length: 200 }, (_, row) => {
      const x = random.normal();
      const y = correlation * x + Math.sqrt(1 - correlation ** 2) * random.normal();
      return row % 10 < 3 ? { x: null, y: null } : { x, y };
    }),
  );
}

test('segments give the chain that one call gives', async () => {
  const { plan } = planTask.run(air, settingsOf(mice.options.parse({})), new Random(1));
  const whole = runChain(air, plan, 23, new Random(1).derive('chain', 1));
  const rows = toRows((await runInline(mice, air, { m: 1, iterations: 23 })).tables.chains);
  expect(rows.map(({ mean }) => mean)).toEqual(whole.columns.flatMap(({ means }) => [...means]));
});

test('raising iterations reuses the finished rounds, and gives the files of a fresh run', async () => {
  const [out, fresh] = [scratchFolder(), scratchFolder()];
  const run = (iterations: number, folder: string) =>
    lacuna('mice', 'examples/airquality.csv', '--m=3', '--threads=1', `--iterations=${iterations}`, '--out', folder);
  await Promise.all([run(10, out), run(20, fresh)]);
  expect((await run(20, out)).stderr).toContain('10 tasks, 7 reused');
  expect(resultFiles(out)).toEqual(resultFiles(fresh));
});

test('short chains that forget their start do not warn, although their R-hat is above 1.2', async () => {
  const rhats: number[] = [];
  for (let seed = 1; seed <= 10; seed++) {
    const { warnings, tables } = await runInline(mice, pair(0.7, seed), { iterations: 10 }, seed);
    expect(warnings).toEqual([]);
    rhats.push(...toRows(tables.columns).map(({ rhat }) => Number(rhat)));
  }
  expect(Math.max(...rhats)).toBeGreaterThan(1.2);
});

test('chains that stick warn, with the remedy', async () => {
  const { warnings } = await runInline(mice, pair(0.98, 1), { methods: { x: 'linear', y: 'linear' } });
  expect(warnings.join()).toMatch(/"x", "y" mix slowly \(R-hat up to .*Raise iterations to 20/);
});

test('more chains are held to a lower R-hat', () => {
  expect(rhatLimit(20, 10)).toBeLessThan(rhatLimit(5, 10));
});

test('m auto follows the two-stage rule, and equals asking for that m', async () => {
  const pilot = toRows((await runInline(mice, air, { model })).tables.pooled);
  const fmi = Math.max(...pilot.map((row) => Number(row.fmi)));
  const upper = 1 / (1 + Math.exp(-Math.log(fmi / (1 - fmi)) - 1.959964 * Math.sqrt(2 / 20)));
  const m = Math.ceil(1 + 0.5 * (upper / 0.05) ** 2);
  const { tables } = await runInline(mice, air, { model, m: 'auto' });
  expect(m).toBeGreaterThan(20);
  expect(toRows(tables.summary)).toMatchObject([{ m, needed: m, fmi, fmi_upper: expect.closeTo(upper, 6) }]);
  expect(tables.pooled).toEqual((await runInline(mice, air, { model, m })).tables.pooled);
});

test('m auto keeps its pilot, warns at its cap, and needs a model', async () => {
  const complete = await runInline(mice, air, { model: 'Temp ~ Wind', m: 'auto' });
  expect(toRows(complete.tables.summary)).toMatchObject([{ m: 20, needed: 2 }]);
  const capped = await runInline(mice, air, { model, m: 'auto', maxM: 21 });
  expect(capped.tables.imputed.rowCount).toBe(21 * air.rowCount);
  expect(capped.warnings.join()).toMatch(/cap of 21.*raise maxM to \d+/);
  await expect(runInline(mice, air, { m: 'auto' })).rejects.toThrow('needs a model');
});

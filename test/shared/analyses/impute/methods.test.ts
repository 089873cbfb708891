import { describe, expect, test } from 'vitest';
import { impute } from '../../../../shared/analyses/impute/index.js';
import { Random } from '../../../../shared/numerics/random.js';
import { mean, variance } from '../../../../shared/numerics/vector.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

const air = toRows(await readTable('examples/airquality.csv'));

async function complete(rows: any[], options: object) {
  const { tables, warnings } = await runInline(impute, fromRows(rows), options);
  return { rows: toRows(tables.completed) as any[], warnings: warnings.join('\n') };
}

test('mean fills with the mean or the most frequent level, and says that it understates variance', async () => {
  const given = [
    { x: 1, g: 'b' },
    { x: 5, g: 'b' },
    { x: 6, g: 'a' },
    { x: null, g: null },
  ];
  const { rows, warnings } = await complete(given, { method: 'mean' });
  expect(rows[3]).toEqual({ x: expect.closeTo(4, 12), g: 'b' });
  expect(warnings).toMatch(/understates variance.*"x", "g"/);
});

describe('regression', () => {
  test('agrees with lm', async () => {
    // R: predict(lm(Ozone ~ Wind + Temp + factor(Month), airquality), airquality[c(5, 10, 25, 150), ])
    const expected = [-6.87776938664533, 36.34102957231124, -11.17082718643947, 22.97560224928451];
    const given = air.map((row) => ({ ...row, Month: `m${row.Month}` }));
    const { rows } = await complete(given, { method: 'regression', exclude: ['Solar.R', 'Day'] });
    expect([4, 9, 24, 149].map((row) => rows[row].Ozone)).toEqual(expected.map((value) => expect.closeTo(value, 8)));
    expect(rows[4]['Solar.R']).toBeNull();
  });

  test('with noise keeps the residual variance and the shares of levels', async () => {
    const random = new Random(2);
    const given = Array.from({ length: 4000 }, (_, row) => {
      const x = random.normal();
      const [y, g] = [3 * x + 2 * random.normal(), random.uniform() < 0.25 ? 'rare' : 'usual'];
      return { x, y: row % 2 ? y : null, g: row % 4 < 2 ? null : g };
    });
    const { rows, warnings } = await complete(given, { method: 'stochastic' });
    const residuals = rows.filter((_, row) => row % 2 === 0).map(({ x, y }) => y - 3 * x);
    expect(Math.abs(variance(residuals) - 4)).toBeLessThan(0.5);
    const rare = rows.filter((_, row) => row % 4 < 2).map(({ g }) => Number(g === 'rare'));
    expect(Math.abs(mean(rare) - 0.25)).toBeLessThan(0.04);
    expect(warnings).toBe('');
  });

  test('does not depend on the order of the columns', async () => {
    const reversed = air.map((row) => Object.fromEntries(Object.entries(row).reverse()));
    const [a, b] = await Promise.all([air, reversed].map((rows) => complete(rows, { method: 'stochastic' })));
    for (const [row, { Ozone }] of a.rows.entries()) expect(b.rows[row].Ozone).toBeCloseTo(Ozone, 8);
  });
});

describe('carrying forward', () => {
  const visits = [
    { who: 'a', week: 3, y: null },
    { who: 'b', week: 1, y: null },
    { who: 'a', week: 1, y: 0.1 },
    { who: 'b', week: 3, y: null },
    { who: 'a', week: 2, y: 0.7 },
    { who: 'b', week: 2, y: 2.2 },
  ];

  test.each([
    ['locf', 0.7],
    ['bocf', 0.1],
  ])('%s stays within a subject, in order of time', async (method, carried) => {
    const { rows, warnings } = await complete(visits, { method, subject: 'who', time: 'week' });
    expect(rows.map(({ y }) => y)).toEqual([carried, expect.closeTo(1, 12), 0.1, 2.2, 0.7, 2.2]);
    expect(warnings).toMatch(/"y" with no earlier value/);
  });

  test('refuses times that cannot be ordered', async () => {
    const options = { method: 'locf', time: 'week' };
    const named = visits.map((row) => ({ ...row, week: `week ${row.week}` }));
    await expect(complete(named, options)).rejects.toThrow(/"week 1" in column "week" has no clear order/);
    await expect(complete([...visits, { y: 1 }], options)).rejects.toThrow(/time: row 7 has a gap/);
  });
});

test('indicator adds a column for each incomplete one', async () => {
  const { rows } = await complete(air, { method: 'indicator' });
  expect(rows[9]).toEqual({ ...air[9], Ozone: 0, Ozone_missing: 1, 'Solar.R_missing': 0 });
  await expect(complete([{ a: 1, a_missing: 1 }, { a: 2 }, {}], { method: 'indicator' })).rejects.toThrow(/rename/);
});

test('listwise keeps the rows that are complete in the columns used', async () => {
  const { rows, warnings } = await complete(air, { method: 'listwise', exclude: ['Solar.R'] });
  expect(rows).toEqual(air.filter(({ Ozone }) => Ozone !== null));
  expect(warnings).toMatch(/Dropped 37 of 153 rows/);
  const disjoint = [{ a: 1 }, { a: 2 }, { b: 1 }, { b: 2 }];
  await expect(complete(disjoint, { method: 'listwise' })).rejects.toThrow(/leaves no row/);
});

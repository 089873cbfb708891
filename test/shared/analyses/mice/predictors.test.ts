import { expect, test } from 'vitest';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { hazardAt, nelsonAalen } from '../../../../shared/methods/chained/hazard.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import type { Table } from '../../../../shared/table/table.js';
import { runInline } from '../../../support/inline.js';

const air = await readTable('examples/airquality.csv');

function listed(predictors: Table): Record<string, unknown[]> {
  const lists: Record<string, unknown[]> = {};
  for (const { column, predictor } of toRows(predictors) as any[])
    lists[column] = [...(lists[column] ?? []), predictor];
  return lists;
}

const used = async (options: object, table = air) =>
  listed((await runInline(mice, table, { m: 2, iterations: 2, ...options })).tables.predictors);

test("screening agrees with R mice's quickpred", async () => {
  // quickpred(airquality, mincor = 0.2)
  expect(await used({ minCorrelation: 0.2 })).toEqual({
    Ozone: ['Month', 'Solar.R', 'Temp', 'Wind'],
    'Solar.R': ['Ozone', 'Temp'],
  });
});

test.for([[], ['']])('a chosen list is not screened, and may be empty (%#)', async (none) => {
  expect(await used({ minCorrelation: 0.2, predictors: { Ozone: ['Day'], 'Solar.R': none } })).toEqual({
    Ozone: ['Day'],
  });
});

test('a collinear predictor is not listed', async () => {
  const table = fromRows(toRows(air).map((row: any) => ({ ...row, sum: row.Wind + row.Temp })));
  expect((await used({}, table)).Ozone).toEqual(['Day', 'Month', 'Solar.R', 'Temp', 'Wind']);
});

test("the hazard agrees with R mice's, with ties", () => {
  // nelsonaalen(data.frame(t = c(5, 2, 2, 8, 2, 5, 9, 1, 5), e = c(1, 1, 0, 0, 1, 1, 1, 0, 0)), t, e)  # mice 3.15.0
  const hazard = nelsonAalen(Float64Array.of(5, 2, 2, 8, 2, 5, 9, 1, 5), Float64Array.of(1, 1, 0, 0, 1, 1, 1, 0, 0));
  const expected = { 1: 0, 2: 0.267857142857, 5: 0.717857142857, 8: 0.717857142857, 9: 1.717857142857 };
  for (const [time, total] of Object.entries(expected)) expect(hazardAt(hazard, Number(time))).toBeCloseTo(total, 10);
});

test('a Cox model imputes from its hazard and event, and agrees with R mice', async () => {
  // d <- read.csv("examples/clinics.csv", na.strings = "", stringsAsFactors = TRUE); months <- d$months
  // e <- d[c("age", "pressure", "smoker", "died")]; e$H <- nelsonaalen(d, months, died)
  // summary(pool(with(mice(e, m = 100, maxit = 5, seed = 1), coxph(Surv(months, died) ~ pressure + smoker))))
  const expected = [
    [0.0363397, 0.00695994],
    [0.7802179, 0.19393066],
  ];
  const { tables } = await runInline(mice, await readTable('examples/clinics.csv'), {
    m: 100,
    iterations: 5,
    exclude: ['site', 'height', 'weight', 'bmi', 'cigarettes', 'pain'],
    model: 'Surv(months, died) ~ pressure + smoker',
    family: 'cox',
  });
  expect(listed(tables.predictors).pressure).toEqual(['age', 'died', 'hazard(months)', 'smoker']);
  const rows = toRows(tables.pooled) as any[];
  for (const [i, [estimate, se]] of expected.entries()) {
    expect(Math.abs(rows[i].estimate - estimate) / se).toBeLessThan(0.2);
    expect(Math.abs(rows[i].se / se - 1)).toBeLessThan(0.06);
  }
});

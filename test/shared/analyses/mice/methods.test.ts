/**
 * The answers of R mice 3.15 on airquality, where only Ozone has gaps among these four columns. With
 * x <- as.matrix(airquality[c("Wind", "Temp", "Month")]), seen <- !is.na(Ozone) and set.seed(1), each is pool.scalar
 * over lm(as.numeric(Ozone) ~ Wind + Temp) on 100 draws (200 for cart) of the call that the case names.
 */
import { expect, test } from 'vitest';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

/** How far an estimate may be from R's, in its standard errors, and how far a standard error may be, as a share. */
const SAME_MODEL = { estimate: 0.3, se: 0.1 };
/** cart and rf start each imputation from the same rows. Ours start from a bootstrap sample, which widens the errors. */
const OTHER_TREES = { estimate: 0.5, se: 0.25 };

const air = toRows(await readTable('examples/airquality.csv'));
const grade = (ozone: number) => 1 + [20, 40, 70].filter((limit) => ozone > limit).length;

test.each([
  {
    method: 'ordinal',
    call: 'mice.impute.polr(cut(Ozone, c(0, 20, 40, 70, Inf), ordered_result = TRUE), seen, x)',
    recode: grade,
    estimates: [-2.965, -0.066972, 0.07638],
    errors: [0.74491, 0.021626, 0.0077922],
  },
  {
    method: 'tree',
    call: 'mice.impute.cart(Ozone, seen, x)',
    bands: OTHER_TREES,
    estimates: [-72.11, -2.8301, 1.8289],
    errors: [23.651, 0.71754, 0.23978],
  },
  {
    method: 'forest',
    call: 'mice.impute.rf(Ozone, seen, x)',
    bands: OTHER_TREES,
    estimates: [-63.45, -2.7368, 1.6924],
    errors: [25.176, 0.72386, 0.26268],
  },
  {
    method: 'twolevel',
    call: 'mice.impute.2l.lmer(Ozone, seen, x, type = c(Wind = 1, Temp = 1, Month = -2))',
    options: { cluster: 'Month' },
    estimates: [-75.668, -2.922, 1.8819],
    errors: [24.154, 0.68466, 0.25542],
  },
])('$method agrees with $call', async ({ method, recode = Number, options, bands = SAME_MODEL, estimates, errors }) => {
  const table = fromRows(
    air.map(({ Ozone, Wind, Temp, Month }) => ({
      Ozone: Ozone === null ? null : recode(Number(Ozone)),
      Wind,
      Temp,
      Month,
    })),
  );
  const job = { m: 100, iterations: 1, methods: { Ozone: method }, model: 'Ozone ~ Wind + Temp', ...options };
  const pooled = toRows((await runInline(mice, table, job)).tables.pooled);
  expect(pooled).toHaveLength(3);
  for (const [i, { estimate, se }] of pooled.entries()) {
    expect(Math.abs(Number(estimate) - estimates[i]) / errors[i]).toBeLessThan(bands.estimate);
    expect(Math.abs(Number(se) / errors[i] - 1)).toBeLessThan(bands.se);
  }
});

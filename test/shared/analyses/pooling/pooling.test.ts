import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { pool } from '../../../../shared/analyses/pool/index.js';
import { poolProportion } from '../../../../shared/methods/pooled-summaries.js';
import { tQuantile } from '../../../../shared/numerics/distributions.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';
import { expectRelative } from '../../../support/models.js';

const reference = JSON.parse(readFileSync('test/shared/analyses/pooling/reference.json', 'utf8'));
const lung: any[] = toRows(await readTable('test/shared/analyses/pooling/lung-imputed.csv'));
const MODEL = 'wt.loss ~ age + appetite';

async function run(options: object, rows = lung): Promise<any> {
  const { tables, warnings, headline } = await runInline(pool, fromRows(rows), options);
  return {
    ...Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, toRows(table)])),
    warnings,
    headline,
  };
}

const cells = (rows: any[], ...names: string[]) => rows.flatMap((row) => names.map((name) => row[name]));
const tests = (rows: any[]) => cells(rows, 'statistic', 'df1', 'df2', 'p');

describe("against R's mice", () => {
  test.each<any>(reference.cases)('$family: $model', async ({ family, model, compare, ...expected }) => {
    const result = await run({ family, model, compare });
    expect(result.warnings).toEqual([]);
    expectRelative(tests(result.comparison), expected.comparison.flat(), 1e-6);
    expectRelative(cells(result.monte_carlo, 'mcse', 'mcse_se', 'mcse_p'), expected.monteCarlo.flat(), 1e-5);
    expectRelative(cells(result.ratios ?? [], 'ratio', 'lower', 'upper', 'p'), expected.ratios?.flat() ?? [], 1e-6);
    // R rounds the normal quantile to 1.96.
    expectRelative(
      cells(result.r_squared ?? [], 'estimate', 'lower', 'upper', 'fmi'),
      expected.rSquared?.flat() ?? [],
      1e-4,
    );
    expect(result.headline).toEqual(['pooled', family === 'linear' ? 'r_squared' : 'ratios', 'comparison']);
  });

  test('means and proportions', async () => {
    const { means } = await run({ means: ['wt.loss', 'appetite'] });
    expect(cells(means, 'level')).toEqual([null, 'a', 'b', 'c']);
    expectRelative(cells([means[0]], 'lower', 'upper'), reference.means[0].slice(3, 5), 1e-9);
    for (const [index, [estimate, se, df, , , fmi, riv]] of reference.means.entries()) {
      expectRelative(cells([means[index]], 'estimate', 'se', 'df', 'fmi'), [estimate, se, df, fmi], 1e-9);
      if (index === 0) continue;
      const scores = cells([means[index]], 'lower', 'upper').map(
        (p) => (p - estimate) / Math.sqrt(((1 + riv) * p * (1 - p)) / 228),
      );
      expectRelative(scores, [tQuantile(0.025, df), tQuantile(0.975, df)], 1e-8);
    }
  });
});

test("a proportion's interval holds it, and stays between 0 and 1", () => {
  const property = fc.property(fc.array(fc.nat(10), { minLength: 2 }), (counts) => {
    const samples = counts.map((count) => ({ mean: count / 10, variance: (count * (10 - count)) / 900, rows: 10 }));
    const { lower, estimate, upper }: any = poolProportion(samples);
    return lower >= 0 && lower <= estimate + 1e-12 && estimate <= upper + 1e-12 && upper <= 1 && lower < upper;
  });
  fc.assert(property, { seed: 1 });
});

describe('compare', () => {
  test.each([
    ['wt.loss ~ sex', 'it adds "sex"'],
    ['age ~ appetite', 'the responses differ'],
    ['wt.loss ~ appetite + age', 'has all the terms'],
    ['wt.loss ~ 0 + appetite', 'would need the coefficients "appetitea"'],
    ['wt.loss ~ aeg', /^compare: .*aeg/s],
  ])('%s is refused', async (compare, message) => {
    await expect(run({ model: MODEL, compare })).rejects.toThrow(message);
  });

  test('the order of terms and a redundant term change nothing', async () => {
    const plain = await run({ model: 'wt.loss ~ age * sex + appetite', compare: 'wt.loss ~ age * sex' });
    const odd = await run({ model: 'wt.loss ~ I(2 * age) + appetite + age * sex', compare: 'wt.loss ~ sex * age' });
    expectRelative(tests(odd.comparison), tests(plain.comparison), 1e-8);
  });

  test('both models use the same rows', async () => {
    const options = { model: MODEL, compare: 'wt.loss ~ age' };
    const gappy = lung.map((row) => (row['.id'] <= 20 ? { ...row, appetite: null } : row));
    expect((await run(options, gappy)).comparison).toEqual(
      (
        await run(
          options,
          lung.filter((row) => row['.id'] > 20),
        )
      ).comparison,
    );
  });

  test('an empty Cox model with nothing imputed gives the likelihood ratio test', async () => {
    // anova(coxph(Surv(time, status) ~ sex, lung))
    const { comparison } = await run({
      model: 'Surv(time, status) ~ sex',
      family: 'cox',
      compare: 'Surv(time, status) ~ 1',
    });
    expect(comparison[2]).toMatchObject({ statistic: expect.closeTo(10.63360473, 6), df2: Infinity });
  });

  test('nothing to test gives gaps and a warning', async () => {
    const { comparison, warnings } = await run({ model: 'wt.loss ~ age + I(2 * age)', compare: 'wt.loss ~ age' });
    expect(cells(comparison, 'p')).toEqual([null, null, null]);
    expect(warnings.at(-1)).toContain('there is no test');
  });

  test('too few imputations warn', async () => {
    const result = await run(
      { model: MODEL, compare: 'wt.loss ~ appetite' },
      lung.filter((row) => row['.imp'] <= 2),
    );
    expect(result.comparison[0].df2).toBeCloseTo(result.pooled[1].df, 8);
    expect(result.comparison[0].p).toBeCloseTo(result.pooled[1].p, 8);
    expect(result.monte_carlo[0].mcse_se).toBeNull();
    expect(result.warnings).toEqual([expect.stringContaining('use more imputations')]);
  });
});

describe('several models', () => {
  test('each gives what it gives alone', async () => {
    const second = { model: 'Surv(time, status) ~ sex + wt.loss', family: 'cox', compare: 'Surv(time, status) ~ sex' };
    const both = await run({ model: [MODEL, second.model], family: ['linear', 'cox'], compare: ['', second.compare] });
    const alone = [await run({ model: MODEL }), await run(second)];
    for (const name of ['pooled', 'ratios', 'r_squared', 'comparison', 'monte_carlo']) {
      expect(both[name]).toEqual(
        alone.flatMap((result, index) => (result[name] ?? []).map((row: any) => ({ model: index + 1, ...row }))),
      );
    }
  });

  test.each([
    [{ model: MODEL, family: ['linear', 'cox'] }, 'family: found 2 for 1 model'],
    [{ means: ['age'], compare: MODEL }, 'compare: a comparison needs a model'],
    [{ means: ['agee'] }, 'did you mean "age"'],
    [{}, 'nothing to pool'],
  ])('%j is refused', async (options, message) => {
    await expect(run(options)).rejects.toThrow(message);
  });
});

test('mice gives what pool gives on its imputations', async () => {
  const options = {
    model: ['Ozone ~ Wind + Temp + Solar.R', 'Ozone ~ Wind * Temp'],
    compare: 'Ozone ~ Wind',
    means: ['Solar.R'],
  };
  const { tables } = await runInline(mice, await readTable('examples/airquality.csv'), {
    ...options,
    m: 4,
    iterations: 2,
  });
  const again = await run(options, toRows(tables.imputed));
  for (const name of ['pooled', 'comparison', 'means', 'r_squared']) expect(toRows(tables[name])).toEqual(again[name]);
});

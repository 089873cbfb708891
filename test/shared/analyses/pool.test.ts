import { describe, expect, test } from 'vitest';
import { pool } from '../../../shared/analyses/pool/index.js';
import { readTable } from '../../../shared/table/read.js';
import { fromRows, toRows } from '../../../shared/table/records.js';
import { runInline } from '../../support/inline.js';
import { expectRelative } from '../../support/models.js';

const stack = toRows(await readTable('examples/airquality-imputed.csv'));
const MODEL = 'Ozone ~ Wind + Temp + Solar.R';

async function run(rows: any[], model = MODEL) {
  const result = await runInline(pool, fromRows(rows), { model });
  return { ...result, rows: toRows(result.tables.pooled) };
}

const edited = (at: number, cells: object) => stack.map((row, index) => (index === at ? { ...row, ...cells } : row));

describe('pool', () => {
  // mice 3.15.0, with s the example file:
  // p = pool(lapply(1:5, function(i) lm(Ozone ~ Wind + Temp + Solar.R, s[s$.imp == i, ]))); summary(p, conf.int = TRUE)
  test("matches R's mice", async () => {
    const { rows, warnings, figures } = await run(stack);
    const wind = {
      estimate: -3.13492184824663,
      se: 0.726796521135236,
      statistic: -4.31334184614694,
      df: 20.92355154863,
      p: 3.09335664148865e-4,
      lower: -4.64671428524047,
      upper: -1.62312941125279,
      riv: 0.621978583175247,
      fmi: 0.435010805987328,
      mcse: 0.183739433193371,
    };
    expect(rows.map((row) => row.term)).toEqual(['(Intercept)', 'Wind', 'Temp', 'Solar.R']);
    expect(Object.keys(rows[1])).toEqual(['term', ...Object.keys(wind)]);
    expectRelative(Object.values(rows[1]).slice(1) as number[], Object.values(wind), 1e-10);
    expect(warnings).toEqual([]);
    expect(figures).toMatchObject([{ rows: [{ label: 'Wind', lower: rows[1].lower }, {}, {}] }]);
  });

  test('the original data, .id and the way that imputations interleave change nothing', async () => {
    const { rows } = await run(stack);
    expect((await run(stack.filter((row) => row['.imp'] !== 0))).rows).toEqual(rows);
    expect((await run(stack.map(({ '.id': _, ...row }) => row))).rows).toEqual(rows);
    expect((await run(stack.toSorted((a: any, b: any) => a['.id'] - b['.id'] || b['.imp'] - a['.imp']))).rows).toEqual(
      rows,
    );
  });

  test('a dot leaves out .imp and .id', async () => {
    expect((await run(stack, 'Ozone ~ .')).rows.map((row) => row.term)).toEqual([
      '(Intercept)',
      'Solar.R',
      'Wind',
      'Temp',
    ]);
  });

  test('a term that one imputation cannot estimate has gaps, and one warning', async () => {
    const rows = stack.map((row) => ({ ...row, flag: Number(row['.id'] === 1 && row['.imp'] !== 2) }));
    const result = await run(rows, 'Ozone ~ flag + Wind');
    expect(result.rows[1]).toMatchObject({ term: 'flag', estimate: null, p: null });
    expect(result.rows[2].p).toBeLessThan(0.001);
    expect(result.warnings).toEqual([expect.stringMatching(/"flag" is constant.*1 of 5 imputations/)]);
  });

  test('an exact fit has estimates alone', async () => {
    const { rows, warnings, figures } = await run(stack, 'I(2 * Wind) ~ Wind');
    expect(rows[1]).toMatchObject({ estimate: expect.closeTo(2, 12), se: null });
    expect(warnings).toEqual([expect.stringContaining('exactly')]);
    expect(figures).toMatchObject([{ rows: [] }]);
  });

  test.each([
    ['no .imp', stack.map(({ '.imp': _, ...row }) => row), 'use mice'],
    ['one imputation', stack.slice(0, 306), 'holds 1 imputation'],
    ['a cut file', stack.slice(0, -1), 'imputation 5 has 152 rows, but imputation 1 has 153'],
    ['a fraction', edited(200, { '.imp': 1.5 }), 'row 201, column ".imp": found 1.5'],
    ['a gap in .imp', edited(200, { '.imp': null }), 'row 201, column ".imp": found a gap'],
    ['a repeated row', edited(307, { '.id': 1 }), 'row 308, column ".id": 1 is twice in imputation 2'],
    ['a strange row', edited(307, { '.id': 999 }), '999 is in imputation 2 but not 1'],
  ])('a stack with %s is refused', async (_, rows, message) => {
    await expect(run(rows)).rejects.toThrow(message);
  });

  test("a refusal counts the file's rows", async () => {
    await expect(run(edited(500, { Ozone: 0 }), 'log(Ozone) ~ Wind')).rejects.toThrow(
      'row 501, where column "Ozone" is 0',
    );
  });

  test('a level that only some imputations have is refused', async () => {
    const rows = stack.map((row, index) => ({ ...row, site: index === 500 ? 'c' : 'ab'[index % 2] }));
    await expect(run(rows, 'Ozone ~ site')).rejects.toThrow('only some imputations have the terms "sitec"');
  });
});

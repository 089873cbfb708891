import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspect } from '../../../shared/analyses/inspect/index.js';
import { figureSection } from '../../../shared/report/figures/registry.js';
import { readTable } from '../../../shared/table/read.js';
import { toRows } from '../../../shared/table/records.js';
import { type Column, factorColumn, makeTable, type NumberColumn, numberColumn } from '../../../shared/table/table.js';
import { gappyColumns } from '../../support/gaps.js';
import { runInline } from '../../support/inline.js';

const GAP = Number.NaN;
const [a, b, c] = gappyColumns(120, 3, 0.15);
const edited = (name: string, from: NumberColumn, edit: (value: number, row: number) => number) =>
  numberColumn(name, from.values.map(edit));
const halves = [
  edited('early', b, (x, row) => (row < 60 ? x : GAP)),
  edited('late', c, (x, row) => (row < 60 ? GAP : x)),
];

async function inspected(columns: readonly Column[], options = {}) {
  const { tables, ...rest } = await runInline(inspect, makeTable(columns), options);
  const [summary, mcar] = [toRows(tables.summary)[0], toRows(tables.mcar)[0]];
  return { ...rest, summary, mcar, columns: toRows(tables.columns), patterns: toRows(tables.patterns) };
}

// R: mice::md.pattern(airquality), mean and sd; Little's formula on lavaan 0.6.14's saturated FIML estimates.
test('airquality agrees with R', async () => {
  const { summary, columns, patterns, mcar, warnings } = await inspected(
    (await readTable('examples/airquality.csv')).columns,
  );
  expect(summary).toMatchObject({ rows: 153, columns: 6, missing: 44, complete: 111, empty: 0, patterns: 4 });
  expect(columns[0]).toMatchObject({
    type: 'number',
    missing: 37,
    mean: expect.closeTo(42.12931, 5),
    sd: expect.closeTo(32.98788, 4),
  });
  expect(patterns.map(({ rows, columns }) => `${rows} ${columns}`)).toEqual([
    '111 (none)',
    '35 Ozone',
    '5 Solar.R',
    '2 Ozone, Solar.R',
  ]);
  expect(mcar).toMatchObject({ statistic: expect.closeTo(35.10617, 3), df: 14, p: expect.closeTo(0.001418, 5) });
  expect(warnings).toEqual([]);
});

test('the test holds its level on completely random gaps', async () => {
  let rejected = 0;
  for (let seed = 0; seed < 300; seed++)
    if (Number((await inspected(gappyColumns(150, 3, 0.2, seed))).mcar.p) < 0.1) rejected++;
  // Three binomial standard deviations.
  expect(Math.abs(rejected - 30)).toBeLessThan(16);
});

test.each<[string, Column[], object?]>([
  ['there are no gaps', gappyColumns(20, 2, 0)],
  ['no number column', [factorColumn('f', ['a', null, 'b'])]],
  ['can use have no gaps', [numberColumn('x', [1, 2, 4]), factorColumn('f', ['a', null, 'b'])]],
  ['more rows than columns', gappyColumns(8, 20, 0.1)],
  ['predict "twice" exactly', [a, b, edited('twice', a, (x) => 2 * x)]],
  ['no means to compare', [a]],
  ['no means to compare', halves],
  ['did not converge in 2 iterations', [a, b, c], { iterations: 2 }],
])('with no test, it says why: %s', async (reason, columns, options = {}) => {
  const result = await inspected(columns, options);
  expect(result.warnings[0]).toContain(reason);
  expect(result.mcar).toMatchObject({ statistic: null, df: null, p: null });
  expect(result.columns).toHaveLength(columns.length);
});

test('unusable and excluded columns are described, and do not change the test', async () => {
  const odd = [
    edited('ratio', a, (x, row) => (row === 5 ? Number.POSITIVE_INFINITY : x)),
    edited('nothing', a, () => GAP),
    edited('same', a, () => 3),
    edited('id', a, (_, row) => row),
  ];
  const { mcar, columns, warnings } = await inspected([a, b, c, ...odd], { exclude: ['x3'] });
  expect(mcar).toEqual((await inspected([a, b])).mcar);
  expect(columns.map(({ note }) => note)).toEqual([null, null, null, 'infinite', 'empty', 'constant', 'identifier']);
  for (const { name } of odd) expect(warnings.join()).toContain(`leaves out "${name}"`);
  await expect(inspected([a], { exclude: ['x2'] })).rejects.toThrow('exclude: no column "x2"');
});

test('a pair that is never observed together is named, and the test stands', async () => {
  const { mcar, warnings } = await inspected([a, ...halves]);
  expect(mcar.p).toBeGreaterThan(0);
  expect(warnings).toEqual([expect.stringContaining('No row has both "early" and "late"')]);
});

test('any table gives either a test or a reason', async () => {
  const cell = fc.oneof(fc.constantFrom(GAP, GAP, 0, 1, 5e-324, 1e308, Number.NEGATIVE_INFINITY), {
    weight: 8,
    arbitrary: fc.nat(3),
  });
  const cells = fc
    .nat(12)
    .chain((rows) => fc.array(fc.array(cell, { minLength: rows, maxLength: rows }), { maxLength: 4 }));
  await fc.assert(
    fc.asyncProperty(cells, async (values) => {
      const { mcar, warnings, patterns, summary } = await inspected(
        values.map((each, j) => numberColumn(`x${j}`, each)),
      );
      expect(mcar.p === null).toBe(warnings.some((warning) => warning.includes('was not computed')));
      expect(patterns.reduce((sum, { rows }) => sum + Number(rows), 0)).toBe(summary.rows);
    }),
    { seed: 1, numRuns: 400 },
  );
});

test('the pictures of a large table stay small, and keep names as text', async () => {
  const columns = gappyColumns(150, 200, 0.2).map((column) => ({ ...column, name: `<b>${column.name}` }));
  const { figures } = await inspected(columns);
  expect(figures[0].caption).toContain('other 132 patterns');
  for (const figure of figures) {
    const { source } = figureSection(figure);
    expect(source).toContain('&lt;b&gt;x');
    expect(source).not.toMatch(/<b>|NaN/);
    expect(source.length).toBeLessThan(400_000);
  }
});

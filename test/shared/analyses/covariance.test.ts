import { expect, test } from 'vitest';
import { covariance } from '../../../shared/analyses/covariance/index.js';
import { impute } from '../../../shared/analyses/impute/index.js';
import { sequence } from '../../../shared/numerics/vector.js';
import { readTable } from '../../../shared/table/read.js';
import { toRows } from '../../../shared/table/records.js';
import { makeTable, numberColumn, type Table, takeRows } from '../../../shared/table/table.js';
import { gappyColumns } from '../../support/gaps.js';
import { runInline } from '../../support/inline.js';

// In the R commands, a = airquality[1:4].
const air = makeTable((await readTable('examples/airquality.csv')).columns.slice(0, 4));
const run = (table: Table, options: object) => runInline(covariance, table, options);
const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));
const cells = (table: Table, column: string) => toRows(table).map((row) => row[column]);
const withOzone = (table: Table, column = 'estimate') =>
  toRows(table).flatMap((row) => (row.a === 'Ozone' ? row[column] : []));
const tableOf = (columns: Record<string, number[]>) =>
  makeTable(Object.entries(columns).map(([name, values]) => numberColumn(name, values)));

// R: cor(a, use = "pairwise")[1, ]; cov(a, use = "complete")[1, ]
test.each([
  [{ method: 'pairwise', scale: true }, [1, 0.348341693, -0.60154653, 0.698360342], [116, 111, 116, 116]],
  [{ method: 'listwise' }, [1107.29009009, 1056.58345618, -72.51123669, 221.52072072], [111, 111, 111, 111]],
])("%o gives R's matrix", async (options, estimates, counts) => {
  const { tables } = await run(air, options);
  expect(withOzone(tables.covariance)).toEqual(near(estimates, 7));
  expect(withOzone(tables.covariance, 'rows')).toEqual(counts);
});

// R: g = glasso(S <- cor(na.omit(a)), l, penalize.diagonal = FALSE, thr = 1e-10); g$w[1, ]
// 111 * (4 * log(2 * pi) - log(det(g$wi)) + sum(S * g$wi)) + sum(g$wi[upper.tri(S)] != 0) * (log(111) + 2 * log(4))
test('extended BIC chooses the penalty, and the covariance is the penalised one', async () => {
  const { tables } = await run(air, { method: 'listwise', scale: true, lambda: [0.1, 0.3], criterion: 'ebic' });
  expect(cells(tables.grid, 'loss')).toEqual(near([1198.2223, 1162.4727], 1));
  expect(toRows(tables.summary)[0]).toMatchObject({ lambda: 0.1, edges: 5 });
  expect(withOzone(tables.covariance)).toEqual(near([1, 0.2483417, -0.5124966, 0.5985414], 5));
  expect(withOzone(tables.covariance, 'unpenalised')[1]).toBeCloseTo(0.3483417, 6);
});

// R, leaving out each row of a[1:30, ]: the mean −log density of its observed cells under colMeans(t, na.rm = TRUE) and
// glasso(cor(t, use = "pairwise"), 0.2, penalize.diagonal = FALSE)$w * outer(s, s), with s the sd of each column of t.
test.each([
  ['pairwise', 30, 15.871099],
  ['listwise', 23, 17.596501],
])('the %s loss is fitted to the training rows alone', async (method, folds, loss) => {
  const { tables } = await run(takeRows(air, sequence(30)), { method, scale: true, lambda: 0.2, folds });
  expect(cells(tables.grid, 'loss')).toEqual(near([loss], 2));
});

test('the winner is the fit of that penalty alone', async () => {
  const { tables } = await run(air, { scale: true, lambda: 'log:0.01:0.5:4', folds: 3 });
  const alone = await run(air, { scale: true, lambda: cells(tables.summary, 'lambda') });
  expect(alone.tables.precision).toEqual(tables.precision);
});

const _ = Number.NaN;
const clashing = tableOf({
  x: [1, 2, 3, _, _, _, 1, 2, 3],
  y: [1, 2, 3, 1, 2, 3, _, _, _],
  z: [_, _, _, 1, 2, 3, 3, 2, 1],
});

test('an indefinite matrix gets a warning, or is replaced', async () => {
  const plain = await run(clashing, { method: 'pairwise' });
  expect(plain.tables.precision).toBeUndefined();
  expect(plain.warnings).toEqual([expect.stringMatching(/not positive definite.*"z".*"nearest"/)]);
  const mended = await run(clashing, { method: 'pairwise', scale: true, nearest: true });
  expect(cells(mended.tables.covariance, 'estimate')).toEqual(near([1, 0.5, 1, -0.5, 0.5, 1], 5));
  await expect(run(clashing, { method: 'pairwise', lambda: 0.01 })).rejects.toThrow(/0.01 is too small.*"nearest"/);
});

test('a pair that no row has is a gap, and gets no edge', async () => {
  const table = tableOf({ x: [1, 2, 4, 3, _, _, _, _], y: [_, _, _, _, 3, 1, 2, 5], z: [1, 3, 2, 5, 4, 1, 3, 2] });
  const plain = await run(table, { method: 'pairwise' });
  expect(cells(plain.tables.covariance, 'estimate')[1]).toBeNull();
  const sparse = await run(table, { method: 'pairwise', lambda: 0.01 });
  expect(cells(sparse.tables.precision, 'estimate')[1]).toBe(0);
  expect((await run(table, {})).warnings[0]).toContain('No row has "x" with "y"');
});

test('a wide table needs a penalty, and its heat map stays small', async () => {
  const wide = makeTable(gappyColumns(30, 80, 0.05));
  await expect(run(wide, {})).rejects.toThrow(/30 rows for 80 columns.*give lambda/);
  const { tables, warnings, figures } = await run(wide, { scale: true, lambda: 0.4 });
  expect(toRows(tables.summary)[0]).toMatchObject({ rows: 30, columns: 80, converged: 'true' });
  expect(warnings).toEqual([expect.stringContaining('ridge')]);
  expect(figures.flatMap((figure) => (figure.kind === 'heatMap' ? figure.values.length : []))).toEqual([70, 70]);
});

test.each([
  [{ lambda: -1 }, /^lambda/],
  [{ folds: 3 }, /^folds: .*needs values of lambda/],
  [{ lambda: [1, 2], folds: 3, criterion: 'ebic' }, /^folds: .*"cv"/],
  [{ lambda: [1, 2], folds: 200 }, /153 rows cannot fill/],
  [{ method: 'pairwise', iterations: 3 }, /^iterations/],
])('%o is refused', (options, words) => expect(run(air, options)).rejects.toThrow(words));

// With one incomplete column, maximum likelihood is regression. R: predict(lm(Ozone ~ Wind + Temp, a), a[c(5, 10), ])
test('impute em gives conditional means', async () => {
  const { tables } = await runInline(impute, air, { method: 'em', exclude: ['Solar.R'] });
  const ozone = cells(tables.completed, 'Ozone');
  expect([ozone[4], ozone[9]]).toEqual(near([-11.676727, 29.661896], 4));
});

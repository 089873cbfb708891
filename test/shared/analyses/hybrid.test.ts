import { expect, test } from 'vitest';
import { apply } from '../../../shared/analyses/apply/index.js';
import { modelAttachment } from '../../../shared/analyses/apply/open.js';
import { fillGaps, quadratureOf } from '../../../shared/analyses/hybrid/cells.js';
import { loadingFigure } from '../../../shared/analyses/hybrid/figures.js';
import { hybrid } from '../../../shared/analyses/hybrid/index.js';
import { outcomeOf, splitsOf } from '../../../shared/analyses/hybrid/target.js';
import { makeMatrix } from '../../../shared/numerics/matrix.js';
import { Random } from '../../../shared/numerics/random.js';
import { sequence } from '../../../shared/numerics/vector.js';
import { fromRows, toRows } from '../../../shared/table/records.js';
import { type Table, takeRows } from '../../../shared/table/table.js';
import { runInline } from '../../support/inline.js';
import { applyModel, train } from '../../support/saved-models.js';

const random = new Random(4);
const rows: any[] = Array.from({ length: 60 }, (_, i) => {
  const f = random.normal();
  const cells = (prefix: string, absent: boolean) =>
    Object.fromEntries([1, 2, 3, 4].map((j) => [prefix + j, absent ? null : f * j + random.normal()]));
  const y = i === 7 ? null : f + random.normal() / 4;
  return { id: `s${i}`, y, ...cells('g', false), ...cells('t', i % 9 === 2), ...cells('p', i % 8 === 3) };
});
rows[5].g2 = null;
const table = fromRows(rows);
const only = (names: RegExp, from = table): Table => ({
  ...from,
  columns: from.columns.filter(({ name }) => names.test(name)),
});
const sources = {
  genes: 'g*',
  curve: { columns: 't1:t4', grid: [0, 1, 3, 7] },
  image: { columns: 'p*', shape: '2x2' },
};
const options = { sources, id: 'id', target: 'y', components: 2 };
const cells = (from: Table, name = 'prediction') => toRows(from).map((row) => row[name] as number);
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

const main = only(/^(id|y|[gt]\d)$/);
const images = rows.filter(({ p1 }) => p1 !== null).reverse();
const joined = { ...options, sources: { ...sources, image: { file: 'i.csv', shape: [2, 2] } } };
const fileOf = (given: any[]) => new Map([['i.csv', only(/^(id|p\d)$/, fromRows(given))]]);

test('a joined file gives what its columns give in the data, in training and in apply', async () => {
  const expected = cells((await runInline(hybrid, table, options)).tables.fitted);
  const files = fileOf([...images, { ...images[0], id: 'stranger' }]);
  const { tables, warnings, model } = await train('hybrid', main, joined, files);
  expect(cells(tables.fitted)).toEqual(near(expected));
  expect(warnings.join()).toMatch(/no row for 8 subjects: "s3".*"stranger".*1 scattered gap in the source "genes"/);
  files.set('m', modelAttachment(model));
  const applied = await runInline(apply, main, { model: 'm', files: { image: 'i.csv' } }, 1, files);
  expect(cells(applied.tables.predictions)).toEqual(near(expected));
  await expect(runInline(hybrid, main, joined, 1, fileOf([...images, images[0]]))).rejects.toThrow(/repeats "s58"/);
});

test.each(['cmi', 'mbi'])('with %s, absent columns are empty cells, and a row needs no other', async (missing) => {
  const { model, tables } = await train('hybrid', table, { ...options, missing });
  const alone = await applyModel(model, takeRows(main, [3]));
  expect(cells(alone.tables.predictions)).toEqual(near([cells(tables.fitted)[3]]));
  await expect(applyModel(model, only(/^(g\d|t1)$/))).rejects.toThrow(/lack "t2"/);
  await expect(applyModel(model, only(/^id$/))).rejects.toThrow(/none of the sources/);
});

test("the grid's loss is that of models trained without each fold", async () => {
  const { tables } = await runInline(hybrid, table, { ...options, alpha: [0.2, 1], components: [2, 40], folds: 3 });
  const outcome = outcomeOf(table, hybrid.options.parse(options))!;
  let sum = 0;
  for (const split of splitsOf(outcome, sequence(60), 3, new Random(1))) {
    const { model } = await train('hybrid', takeRows(table, split.training), { ...options, alpha: 1 });
    const predicted = cells((await applyModel(model, takeRows(table, split.test))).tables.predictions);
    for (const [i, row] of split.test.entries()) sum += (predicted[i] - rows[row].y) ** 2;
  }
  const grid = toRows(tables.grid);
  expect(grid[2]).toMatchObject({ alpha: 1, components: 2, loss: expect.closeTo(sum / 59, 9) });
  expect(grid[3].reason).toMatch(/have only/);
});

test("the columns' coefficients give the difference between two subjects", async () => {
  const { tables } = await runInline(hybrid, table, options);
  const terms = toRows(tables.coefficients).map(
    ({ column, estimate }: any) => estimate * (rows[0][column] - rows[1][column]),
  );
  const [first, second] = cells(tables.fitted);
  expect(terms.reduce((a, b) => a + b)).toBeCloseTo(first - second, 9);
});

test('the components do not depend on the target', async () => {
  const { model } = await train('hybrid', table, { ...options, target: undefined });
  const { tables } = await runInline(hybrid, table, options);
  expect((await applyModel(model, table)).tables).toEqual({ scores: tables.scores });
});

test('an uneven grid sets the weights and the interpolation', () => {
  const curve = { name: 'c', columns: [...'abcd'], shape: [4], grid: [0, 1, 3, 7] };
  expect([...quadratureOf(curve)]).toEqual([0.5, 1.5, 3, 2]);
  expect([...fillGaps(curve, makeMatrix(1, 4, Float64Array.of(0, NaN, 6, NaN))).data]).toEqual([0, 2, 6, 6]);
});

test('a volume is sliced across its shortest side', () => {
  const volume = { name: 'v', columns: [], shape: [3, 3, 2], grid: null };
  const figure: any = loadingFigure(volume, makeMatrix(18, 1, Float64Array.from(sequence(18))));
  expect(figure.rows[0].images[1].values).toEqual([1, 3, 5, 7, 9, 11, 13, 15, 17]);
});

test.each([
  [{ sources: { a: 'q*' } }, /no free column matches "q\*"/],
  [{ sources: { a: 'g*', b: 'g1' } }, /"g1" is in "a" and in "b"/],
  [{ sources: { a: ['g1', 'y'] } }, /"y" is the target/],
  [{ shapes: { genes: '3x2' } }, /6 cells, but there are 4 columns/],
  [{ grids: { genes: [0, 2, 1, 3] } }, /1 follows 2/],
  [{ grids: { gene: '1:4' } }, /did you mean "genes"/],
  [{ target: undefined, alpha: [0, 1] }, /^target: name the column/],
])('refuses %j', async (more, words) => {
  await expect(runInline(hybrid, table, { ...options, ...more })).rejects.toThrow(words);
});

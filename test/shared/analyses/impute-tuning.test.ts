import { expect, expectTypeOf, test } from 'vitest';
import { cv } from '../../../shared/analyses/cv/index.js';
import { impute } from '../../../shared/analyses/impute/index.js';
import type { ImputeOptions } from '../../../shared/analyses/impute/options.js';
import { imputers } from '../../../shared/methods/imputers/registry.js';
import { Random } from '../../../shared/numerics/random.js';
import { makeTable, numberColumn } from '../../../shared/table/table.js';
import { runInline } from '../../support/inline.js';

/** Rank two with a little noise, and an empty first row. */
function rankTwo(rows: number, columns: number) {
  const random = new Random(1);
  const cell = (i: number, j: number) =>
    5 * Math.sin(i) * Math.cos(j) + 5 * Math.cos(3 * i) * Math.sin(j) + random.integer(100) / 100;
  const values = (j: number) => Array.from({ length: rows }, (_, i) => (i === 0 ? Number.NaN : cell(i, j)));
  return makeTable(Array.from({ length: columns }, (_, j) => numberColumn(`x${j}`, values(j))));
}
const table = rankTwo(60, 20);
const valuesOf = (of: any, name: string): number[] => [...of.columns.find((each: any) => each.name === name).values];

test('every parameter of a method is a typed option', () => {
  const names = imputers.flatMap(({ parameters }) => Object.keys(parameters));
  expect(Object.keys(impute.options.shape)).toEqual(expect.arrayContaining(names));
  expectTypeOf<ImputeOptions['k']>().not.toBeUnknown();
});

test('a bandwidth without a kernel that has one is refused', async () => {
  await expect(runInline(impute, table, { method: 'knn', bandwidth: 1 })).rejects.toThrow(/^bandwidth: the uniform/);
  const search = (grid: object) => runInline(cv, table, { learner: 'knn', target: 'x0', impute: 'knn', grid });
  await expect(search({ bandwidth: 1, kernel: 'inverse' })).rejects.toThrow(/^grid.bandwidth: the inverse/);
  await expect(search({ 'impute.bandwidth': 1 })).rejects.toThrow(/set grid.impute.kernel to gaussian/);
});

test('default ranks stop once the loss rises, and listed ranks are all tried', async () => {
  const { tables } = await runInline(impute, table, { method: 'svd', repeats: 2 });
  expect(valuesOf(tables.grid, 'rank')).toEqual([1, 2, 3, 4]);
  expect(valuesOf(tables.summary, 'rank')).toEqual([2]);
  const listed = await runInline(impute, table, { method: 'svd', repeats: 1, rank: [1, 2, 3, 4, 5] });
  expect(listed.tables.grid.rowCount).toBe(5);
});

test.each([
  { method: 'svd', rank: 2 },
  { method: 'softimpute', lambda: 1 },
])('$method gives an empty row the means', async (options) => {
  const { tables, warnings, figures } = await runInline(impute, table, { ...options, scale: false });
  const [filled, ...observed] = valuesOf(tables.completed, 'x3');
  expect(filled).toBeCloseTo(observed.reduce((a, b) => a + b) / observed.length, 12);
  expect(warnings[0]).toMatch(/no observed cell.*"x0"/);
  expect(figures.map(({ kind }) => kind)).toEqual(['distributions']);
});

test('auto compares forests on a large table only if asked', async () => {
  const large = rankTwo(300, 20);
  const methodsOf = ({ tables }: any) => tables.grid.columns[0].levels;
  const plain = await runInline(impute, large, { repeats: 1 });
  expect(methodsOf(plain)).not.toContain('forest');
  expect(plain.warnings.join()).toContain('forest method was not compared');
  expect(methodsOf(await runInline(impute, large, { repeats: 1, trees: 1 }))).toContain('forest');
});

import { expect, test } from 'vitest';
import { embed } from '../../../../shared/analyses/embed/index.js';
import { impute } from '../../../../shared/analyses/impute/index.js';
import { gramModel, gramTile } from '../../../../shared/methods/embedding/gram.js';
import { leadingEigen } from '../../../../shared/numerics/leading-eigen.js';
import { Random } from '../../../../shared/numerics/random.js';
import { sequence } from '../../../../shared/numerics/vector.js';
import { toRows } from '../../../../shared/table/records.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../../../shared/table/table.js';
import { runInline } from '../../../support/inline.js';

/** Three groups, in rows of which 30% to 100% of the cells are observed. */
function grouped(rows: number, width: number, noise = 0.7) {
  const random = new Random(4);
  const shares = Array.from({ length: rows }, () => 0.3 + 0.7 * random.uniform());
  const columns = Array.from({ length: width }, (_, s) => {
    const means = random.normals(3);
    const cells = shares.map((share, row) =>
      s === 0 || random.uniform() < share ? means[row % 3] + noise * random.normal() : Number.NaN,
    );
    return numberColumn(`x${s}`, cells);
  });
  const group = factorColumn(
    'group',
    shares.map((_, row) => 'abc'[row % 3]),
  );
  return { columns, table: makeTable([group, ...columns]) };
}

const valuesOf = (table: Table, name: string) => toRows(table).map((row) => row[name] as number);
const { table } = grouped(45, 200);

test.each(['pca', 'gplvm', 'tsne', 'umap'])('%s finds the groups', async (method) => {
  const { tables, figures, warnings } = await runInline(embed, table, { method, truth: 'group' });
  expect(toRows(tables.summary)[0]).toMatchObject({ method, dimensions: 2, k: 3, ari: 1 });
  expect(tables.embedding.columns.map(({ name }) => name)).toEqual(['row', 'group', 'dim1', 'dim2', 'cluster']);
  expect(figures.map(({ kind }) => kind)).toEqual(['scatter', 'scatter', 'curves']);
  expect(warnings).toEqual([]);
});

test.each([
  [300, 20],
  [1100, 8],
])('%i × %i, in tiles or as an operator, has the scores of the whole matrix', async (rows, width) => {
  const { columns, table } = grouped(rows, width);
  const cells = columns.map(({ values }) => values);
  const { values, vectors } = leadingEigen(gramTile(cells, gramModel(cells, 'heterogeneous'), sequence(rows)), 2);
  const { tables } = await runInline(embed, table, { dimensions: 2 });
  expect(valuesOf(tables.eigenvalues, 'value')[1]).toBeCloseTo(values[1], 7);
  expect(valuesOf(tables.embedding, 'dim1')[5]).toBeCloseTo(vectors.data[5] * Math.sqrt(values[0]), 6);
});

test('impute gives the embedding of the table that the impute analysis completes', async () => {
  const { table } = grouped(30, 12);
  const { completed } = (await runInline(impute, table, { method: 'knn', exclude: ['group'] })).tables;
  const direct = await runInline(embed, table, { impute: 'knn', truth: 'group' });
  expect(direct.tables.embedding).toEqual((await runInline(embed, completed, { truth: 'group' })).tables.embedding);
});

test.each([45, 1100])('shares sum to 1 although the matrix of %i rows is indefinite', async (rows) => {
  const { tables } = await runInline(embed, grouped(rows, 8).table, { variance: 1 });
  const shares = valuesOf(tables.eigenvalues, 'share');
  expect(Math.min(...shares)).toBeGreaterThanOrEqual(0);
  expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 9);
  expect(valuesOf(tables.summary, 'variance')[0]).toBeCloseTo(1, 9);
  expect(valuesOf(tables.summary, 'variance')[0]).toBeLessThanOrEqual(1);
});

test('variance keeps the fewest components that hold the share', async () => {
  const { tables } = await runInline(embed, table, { variance: 0.9 });
  const [{ dimensions, variance }] = toRows(tables.summary) as any;
  expect(variance).toBeGreaterThanOrEqual(0.9);
  expect(variance - valuesOf(tables.eigenvalues, 'share')[dimensions - 1]).toBeLessThan(0.9);
});

test.each([{}, { impute: 'mean' }])(
  'an empty row keeps its place, and a taken name is changed: %o',
  async (options) => {
    const columns = grouped(12, 8).columns.map(({ name, values }) =>
      numberColumn(
        name,
        values.map((value, row) => (row === 3 ? Number.NaN : value)),
      ),
    );
    const given = makeTable([
      ...columns,
      numberColumn('void', new Array(12).fill(Number.NaN)),
      numberColumn(
        'cluster',
        sequence(12).map((row) => row % 3),
      ),
    ]);
    const { tables, warnings } = await runInline(embed, given, { ...options, truth: 'cluster', dimensions: 1 });
    expect(toRows(tables.embedding)[3]).toEqual({ row: 4, cluster_input: 0, dim1: null, cluster: null });
    expect(warnings.join('\n')).toMatch(/Set aside "void".*\n.*in 1 row, first in row 4/);
  },
);

test('too few columns, or too many dimensions, are warned of', async () => {
  const warned = async (data: Table, options = {}) => (await runInline(embed, data, options)).warnings.join('\n');
  expect(await warned(grouped(40, 10).table)).toMatch(/With 10 columns the correction may not help: two rows share/);
  expect(await warned(grouped(40, 200, 6).table)).toMatch(/may not help: sampling noise/);
  expect(await warned(grouped(40, 3).table, { dimensions: 5 })).toMatch(/has 3 dimensions, not 5/);
});

test('gram lists each pair once, with its bounds in order', async () => {
  const rows = toRows((await runInline(embed, table, { gram: true })).tables.gram) as any[];
  expect(rows).toHaveLength((45 * 46) / 2);
  expect(
    rows.every((row) => row.a <= row.b && 0 < row.variance_lower && row.variance_lower <= row.variance_upper),
  ).toBe(true);
});

test.each([
  [{ dimensions: 2, variance: 0.5 }, /^variance: .*remove one/],
  [{ impute: 'mean', missingness: 'homogeneous' }, /^missingness: /],
  [{ perplexity: 5 }, /^perplexity: .*choose tsne/],
  [{ k: 46 }, /^k: 45 rows/],
  [{ truth: 'grup' }, /did you mean "group"/],
])('refuses %o', async (options, message) => {
  await expect(runInline(embed, table, options)).rejects.toThrow(message);
});

test('a table too long for its method is refused with a remedy', async () => {
  await expect(runInline(embed, grouped(2001, 2).table, { method: 'gplvm' })).rejects.toThrow(
    /at most 2000 rows.*use pca/,
  );
});

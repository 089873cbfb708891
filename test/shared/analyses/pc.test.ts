import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pc } from '../../../shared/analyses/pc/index.js';
import { Random } from '../../../shared/numerics/random.js';
import { toRows } from '../../../shared/table/records.js';
import { type Column, factorColumn, makeTable, numberColumn } from '../../../shared/table/table.js';
import { runInline } from '../../support/inline.js';
import { linearDagColumns } from '../../support/linear-dag.js';

async function learn(columns: Column[], options: object = {}) {
  const { tables, warnings } = await runInline(pc, makeTable(columns), options);
  const rows = Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, toRows(table)]));
  const edges = rows.edges.map(({ from, to, type }) =>
    type === 'directed' ? `${from}>${to}` : [from, to].sort().join(type === 'conflict' ? '!' : '-'),
  );
  return { rows, edges: edges.sort(), warnings: warnings.join('\n') };
}

/** a → c ← b, c → d */
function collider(rows = 600) {
  const random = new Random(4);
  const [a, b] = [random.normals(rows), random.normals(rows)];
  const c = a.map((value, i) => value + b[i] + random.normal());
  const d = c.map((value) => value + random.normal());
  return Object.entries({ a, b, c, d }).map(([name, values]) => numberColumn(name, values));
}

function withGaps(columns: ReturnType<typeof collider>) {
  const random = new Random(2);
  return columns.map(({ name, values }) =>
    numberColumn(
      name,
      values.map((value) => (random.uniform() < 0.05 ? Number.NaN : value)),
    ),
  );
}

const TRUTH = ['a>c', 'b>c', 'c>d'];

test.each([{}, { test: 'rank' }, { test: 'mixed' }, { colliders: 'plain' }, { colliders: 'conservative' }])(
  'finds a collider and what follows from it with %j',
  async (options) => {
    const { edges, rows, warnings } = await learn(collider(), options);
    expect(edges).toEqual(TRUTH);
    expect(rows.summary).toMatchObject([{ edges: 3, directed: 3, valid: 'true' }]);
    expect(rows.sepsets).toMatchObject([
      { from: 'a', to: 'd', set: 'c' },
      { from: 'b', to: 'd', set: 'c' },
    ]);
    expect(warnings).toBe('');
  },
);

test.each(['testwise', 'listwise', 'mice'])('finds it through gaps with %s', async (missing) => {
  const { edges, rows } = await learn(withGaps(collider()), { missing, m: 5, bootstrap: 3 });
  expect(edges).toEqual(TRUTH);
  expect(rows.summary[0].rows === 600).toBe(missing !== 'listwise');
});

test.each([
  { colliders: 'majority' },
  { colliders: 'conservative' },
  { colliders: 'plain' },
  { missing: 'testwise' },
  { missing: 'mice', m: 2, iterations: 2 },
])('permuting the columns changes neither the graph nor the sepsets with %j', async (options) => {
  const unchanged = async (seed: number) => {
    const complete = linearDagColumns(80, 10, 4, seed);
    const columns = 'missing' in options ? withGaps(complete) : complete;
    const permuted = Array.from(new Random(seed).permutation(10), (place) => columns[place]);
    const [first, second] = await Promise.all(
      [columns, permuted].map((given) => learn(given, { ...options, alpha: 0.1 })),
    );
    expect(second.edges).toEqual(first.edges);
    expect(second.rows.sepsets).toEqual(first.rows.sepsets);
  };
  await fc.assert(fc.asyncProperty(fc.nat(), unchanged), { seed: 1, numRuns: 15 });
});

test('a path holds the graph of each alpha, and the first is the main one', async () => {
  const columns = linearDagColumns(100, 10, 3);
  const { rows } = await learn(columns, { alpha: [0.2, 0.001] });
  for (const [i, alpha] of [0.2, 0.001].entries()) {
    const single = (await learn(columns, { alpha })).rows;
    expect(rows.path.filter((row) => row.alpha === alpha)).toEqual(single.edges.map((edge) => ({ alpha, ...edge })));
    expect(rows.alphas[i]).toEqual(single.summary[0]);
  }
  expect(rows.summary).toEqual([rows.alphas[0]]);
});

test('the bootstrap finds strong edges always, and others seldom', async () => {
  const { rows } = await learn(collider(), { bootstrap: 40 });
  expect(rows.edges.map(({ frequency }) => frequency)).toEqual([1, 1, 1]);
  for (const { forward } of rows.bootstrap.slice(0, 3)) expect(forward).toBeGreaterThan(0.5);
  expect(rows.bootstrap.length).toBeGreaterThan(3);
  for (const { frequency } of rows.bootstrap.slice(3)) expect(frequency).toBeLessThan(0.5);
});

test('knowledge holds in the graph and in every resample', async () => {
  const { edges, rows } = await learn(collider(), { required: ['b->a'], forbidden: ['c->d', 'd->c'], bootstrap: 5 });
  expect(edges).toContain('b>a');
  expect(rows.bootstrap).toContainEqual(expect.objectContaining({ from: 'a', to: 'b', backward: 1 }));
  expect([...rows.edges, ...rows.bootstrap].filter(({ from, to }) => [from, to].sort().join('') === 'cd')).toEqual([]);
});

test('a duplicate keeps its edges, and it and a constant are named', async () => {
  const columns = collider();
  const copy = numberColumn(
    'copy',
    columns[3].values.map((value) => 100 * value),
  );
  const { edges, warnings } = await learn([
    ...columns,
    copy,
    numberColumn(
      'flat',
      copy.values.map(() => 1),
    ),
  ]);
  expect(edges.map((edge) => edge.split(/\W/).sort().join(' '))).toEqual(
    expect.arrayContaining(['c copy', 'c d', 'copy d']),
  );
  expect(warnings).toMatch(/"copy", "d" say the same/);
  expect(warnings).toMatch(/could not be computed, such as .*"c" with "copy" given "d"/);
  expect(warnings).toMatch(/Set aside "flat"/);
});

test('refuses what cannot be tested', async () => {
  const [a, b] = collider(8);
  const halves = [a, b].map(({ name, values }, j) =>
    numberColumn(
      name,
      values.map((value, i) => (i % 2 === j ? Number.NaN : value)),
    ),
  );
  await expect(learn(collider(3))).rejects.toThrow('the table has 3 rows');
  await expect(learn([a, b], { exclude: ['a'] })).rejects.toThrow('1 usable column');
  await expect(learn(halves, { missing: 'listwise' })).rejects.toThrow('leaves 0 complete rows');
  await expect(learn([a, factorColumn('f', [...'xyxyxyxy'])], { test: 'fisher' })).rejects.toThrow('does not suit "f"');
  expect(await learn(halves)).toMatchObject({ edges: ['a-b'], warnings: expect.stringContaining('"a" with "b"') });
});

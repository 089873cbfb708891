import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mice } from '../../../shared/analyses/mice/index.js';
import { pairCorrelation } from '../../../shared/methods/usable-columns.js';
import { Random } from '../../../shared/numerics/random.js';
import { fromRows, toRows } from '../../../shared/table/records.js';
import { runInline } from '../../support/inline.js';

/** Rows from `make`, with a fifth of the cells removed. */
function gappy(count: number, make: (normal: () => number, row: number) => Record<string, any>, seed = 1) {
  const random = new Random(seed);
  const full = Array.from({ length: count }, (_, row) => make(() => random.normal(), row));
  const rows = full.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, random.uniform() < 0.2 ? null : cell])),
  );
  return { full, rows };
}

function mixed(normal: () => number) {
  const x = normal();
  return {
    x,
    y: x + normal(),
    flag: x + normal() > 0 ? 'yes' : 'no',
    group: 'abc'[Math.abs(Math.round(x + normal())) % 3],
  };
}

async function impute(rows: any[], options: object = {}) {
  const result = await runInline(mice, fromRows(rows), { m: 2, iterations: 4, ...options });
  return { ...result, rows: toRows(result.tables.imputed) as any[], warned: result.warnings.join('\n') };
}

const correlation = (rows: any[], a: string, b: string) =>
  pairCorrelation(
    Float64Array.from(rows, (row) => row[a]),
    Float64Array.from(rows, (row) => row[b]),
  ).r;

test('observed cells never change, and every gap takes an observed value', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 8, max: 60 }), fc.nat(), async (count, seed) => {
      const given = gappy(count, mixed, seed).rows;
      const { rows } = await impute(given);
      expect(rows.map((row) => row['.id'])).toEqual(rows.map((_, i) => (i % count) + 1));
      for (const name of Object.keys(given[0])) {
        const seen = new Set(given.map((row) => row[name]).filter((cell) => cell !== null));
        expect(rows.every((row, i) => seen.has(row[name]) && (given[i % count][name] ?? row[name]) === row[name])).toBe(
          true,
        );
      }
    }),
    { numRuns: 25 },
  );
});

test('column order, unused columns, m and the model change no imputation', async () => {
  const { rows } = gappy(80, mixed);
  const changed = rows.map(({ x, y, flag, group }, i) => ({ name: `p${i}`, group, extra: i % 5, flag, one: 1, y, x }));
  const other = await impute(changed, { m: 3, exclude: ['extra'], model: 'y ~ .' });
  expect(other.rows.slice(0, 160)).toMatchObject((await impute(rows)).rows);
  expect(toRows(other.tables.pooled).map(({ term }) => term)).toEqual([
    '(Intercept)',
    'groupb',
    'groupc',
    'flagyes',
    'x',
  ]);
});

test('without a model the headline says what was done to each column', async () => {
  const rows = gappy(50, (normal, row) => ({ ...mixed(normal), one: 7, note: `n${row}` })).rows;
  const { tables, headline, figures, warned } = await impute(rows, { methods: { y: 'linear' } });
  expect(headline).toEqual(['columns']);
  expect(toRows(tables.columns).map(({ method }) => method)).toEqual([
    'pmm',
    'linear',
    'logistic',
    'multinomial',
    'constant',
    'none',
  ]);
  expect(tables.chains.rowCount).toBe(4 * 2 * 4);
  expect(figures.map(({ kind }) => kind)).toEqual(['lines', 'distributions']);
  expect(warned).toContain('The gaps in "note" remain');
});

describe('awkward data', () => {
  test('duplicates agree, and follow the other columns where both are missing', async () => {
    const given = gappy(600, (normal) => {
      const x = normal();
      return { x, y: x + 0.2 * normal() };
    }).rows.map(({ x, y }) => ({ x, twin: x === null ? null : 100 * x, y }));
    const { rows, warned } = await impute(given, { iterations: 10, methods: { x: 'linear', twin: 'linear' } });
    const drawn = rows.filter((_, i) => given[i % 600].x === null);
    expect(correlation(drawn, 'x', 'twin')).toBeCloseTo(1, 6);
    expect(correlation(drawn, 'x', 'y')).toBeGreaterThan(0.9);
    expect(warned).toContain('"twin", "x" duplicate');
  });

  test('units, as of a timestamp, do not matter', async () => {
    const { rows } = gappy(100, mixed);
    const stamped = rows.map((row) => ({ ...row, x: row.x === null ? null : 1.7e12 + 1e9 * row.x }));
    expect((await impute(stamped)).rows.map(({ y }) => y)).toEqual((await impute(rows)).rows.map(({ y }) => y));
  });

  test('perfect separation is respected', async () => {
    const given = gappy(300, (_, row) => ({ event: row % 2 ? 'yes' : 'no' })).rows.map((row, i) => ({
      ...row,
      arm: i % 2,
    }));
    const { rows } = await impute(given, { m: 10 });
    expect(rows.filter(({ event, arm }) => (event === 'yes') !== (arm === 1)).length / 600).toBeLessThan(0.05);
  });

  test('hundreds of levels keep their association', async () => {
    const given = gappy(2000, (normal, row) => ({ school: `s${row % 250}`, score: (row % 250) / 25 + normal() })).rows;
    const { rows, warned } = await impute(given);
    const drawn = rows.filter((_, i) => given[i % 2000].school === null && given[i % 2000].score !== null);
    expect(
      correlation(
        drawn.map((row) => ({ ...row, rank: Number(row.school.slice(1)) })),
        'rank',
        'score',
      ),
    ).toBeGreaterThan(0.85);
    expect(warned).toMatch(/"school".*discriminant/);
  });

  test('more columns than rows still predict', async () => {
    const { full, rows: given } = gappy(40, (normal) => {
      const common = normal();
      return Object.fromEntries(Array.from({ length: 170 }, (_, j) => [`v${j}`, common + 0.5 * normal()]));
    });
    const { rows, warned } = await impute(given, { m: 1, iterations: 2 });
    const pairs = given.flatMap((row, i) =>
      Object.keys(row)
        .filter((name) => row[name] === null)
        .map((name) => ({ truth: full[i][name], drawn: rows[i][name] })),
    );
    expect(correlation(pairs, 'truth', 'drawn')).toBeGreaterThan(0.6);
    expect(warned).toContain('Too few values');
  });
});

test.each([
  [{ methods: { flga: 'pmm' } }, 'did you mean "flag"'],
  [{ methods: { group: 'logistic' } }, 'choose from "multinomial"'],
  [{ methods: { x: 'pmm' }, exclude: ['x'] }, 'also in exclude'],
  [{ model: 'y ~ x', exclude: ['x'] }, 'would not be imputed'],
  [{ model: 'y ~ x', m: 1 }, 'at least 2'],
  [{ family: 'cox' }, 'needs a model'],
])('refuses %j', async (options, words) => {
  await expect(impute(gappy(30, mixed).rows, options)).rejects.toThrow(words);
});

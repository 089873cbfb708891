import { describe, expect, test } from 'vitest';
import { mixture } from '../../../shared/analyses/mixture/index.js';
import { adjustedRand } from '../../../shared/methods/adjusted-rand.js';
import { kMeans } from '../../../shared/methods/k-means.js';
import { makeMatrix } from '../../../shared/numerics/matrix.js';
import { Random } from '../../../shared/numerics/random.js';
import { fromRows, toRows } from '../../../shared/table/records.js';
import { runInline } from '../../support/inline.js';

/** Two groups far apart. Every row lacks one of the three numbers. */
function groups(count: number) {
  const random = new Random(3);
  return Array.from({ length: count }, (_, row) => {
    const [a, b, c] = [0, 1, 2].map((j) => (row % 3 === j ? null : 100 + 12 * (row % 2) + random.normal()));
    return { a, b, c, group: row % 2 ? 'high' : 'low' };
  });
}
const quick = { k: '1:3', models: ['EII', 'VVI'], starts: 4 };

describe('mixture', () => {
  test.each([120, 2400])('finds the groups in %i rows of which none is complete', async (count) => {
    const rows = groups(count);
    const { tables } = await runInline(mixture, fromRows(rows), { ...quick, truth: 'group', scale: true });
    const [summary]: any[] = toRows(tables.summary);
    expect(summary).toMatchObject({ k: 2, ari: 1 });
    expect(summary.bic).toBeCloseTo(2 * summary.loglik - summary.parameters * Math.log(count), 8);
    expect(toRows(tables.assignments).map(({ cluster }) => cluster)).toEqual(rows.map((_, row) => 1 + (row % 2)));
    for (const [row, filled] of toRows(tables.completed).entries()) {
      if (rows[row].a !== null) expect(filled.a).toBe(rows[row].a);
      else expect(Math.abs(Number(filled.a) - 100 - 12 * (row % 2))).toBeLessThan(0.6);
    }
  });

  test("recovers each cluster's rate of gaps under mnarz", async () => {
    const random = new Random(5);
    const cell = (row: number) => (random.uniform() < (row % 2 ? 0.4 : 0.05) ? null : 2 * (row % 2) + random.normal());
    const table = fromRows(
      Array.from({ length: 1500 }, (_, row) => ({ a: cell(row), b: cell(row), c: cell(row), group: row % 2 })),
    );
    const options = { k: 2, models: 'EII', starts: 2, truth: 'group' };
    const [mar, mnarz] = await Promise.all(
      ['mar', 'mnarz'].map((mechanism) => runInline(mixture, table, { ...options, mechanism })),
    );
    const rates = toRows(mnarz.tables.clusters).map(({ gap_rate }) => gap_rate);
    expect(rates).toEqual([expect.closeTo(0.05, 1.4), expect.closeTo(0.4, 1.4)]);
    expect(toRows(mnarz.tables.summary)[0].ari).toBeGreaterThan(Number(toRows(mar.tables.summary)[0].ari));
  });

  test('ICL charges for uncertain assignments, and so joins groups that overlap', async () => {
    const random = new Random(2);
    const table = fromRows(Array.from({ length: 1500 }, (_, row) => ({ x: 2.4 * (row % 2) + random.normal() })));
    const options = { k: [1, 2], models: 'E', starts: 2 };
    const { tables } = await runInline(mixture, table, options);
    const [{ k, bic, icl }]: any[] = toRows(tables.summary);
    const certainty = toRows(tables.assignments).reduce((sum, row) => sum + Math.log(Number(row.probability)), 0);
    expect(k).toBe(2);
    expect(icl).toBeCloseTo(bic + 2 * certainty, 6);
    const joined = await runInline(mixture, table, { ...options, criterion: 'icl' });
    expect(toRows(joined.tables.summary)[0].k).toBe(1);
  });

  test('keeps the labels out of the fit', async () => {
    const table = fromRows(groups(60).map((row, i) => ({ ...row, group: i % 5 })));
    const labelled = await runInline(mixture, table, { ...quick, truth: 'group' });
    const excluded = await runInline(mixture, table, { ...quick, exclude: ['group'] });
    expect(labelled.tables.models).toEqual(excluded.tables.models);
  });

  test('lists a collapsed fit, and refuses when no other is left', async () => {
    const table = fromRows(Array.from({ length: 30 }, (_, row) => ({ x: row % 2 })));
    const { tables } = await runInline(mixture, table, { k: [1, 2], models: 'V' });
    expect(toRows(tables.models)[1]).toMatchObject({ bic: null, reason: expect.stringContaining('collapsed') });
    expect(toRows(tables.summary)[0].k).toBe(1);
    await expect(runInline(mixture, table, { k: 2 })).rejects.toThrow(/no mixture fits "x"/);
  });

  test.each([
    [{ models: 'VVX' }, /models: there is no "VVX"/],
    [{ k: 50 }, /k: 12 rows cannot make 50/],
    [{ mnarColumns: 'a' }, /needs mechanism "mnarz"/],
    [{ truth: 'grop' }, /truth: .*did you mean "group"/],
  ])('refuses %j', (options, message) =>
    expect(runInline(mixture, fromRows(groups(12)), options)).rejects.toThrow(message),
  );
});

test('the adjusted Rand index follows its formula, and skips unlabelled items', () => {
  // s = 2, a = 6, b = 3, t = 15
  expect(adjustedRand([0, 0, 0, 1, 1, 1, Number.NaN], [0, 0, 1, 1, 2, 2, 0])).toBeCloseTo(0.8 / 3.3, 12);
});

test('k-means leaves every row with its nearest centre', () => {
  const x = makeMatrix(300, 2, new Random(1).normals(600));
  const { labels, centres, converged } = kMeans(x, 6, new Random(2));
  const nearest = labels.map((_, row) => {
    const distances = [0, 1, 2, 3, 4, 5].map((g) =>
      Math.hypot(x.data[row] - centres.data[2 * g], x.data[300 + row] - centres.data[2 * g + 1]),
    );
    return distances.indexOf(Math.min(...distances));
  });
  expect([converged, labels]).toEqual([true, nearest]);
});

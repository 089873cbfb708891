import { expect, test } from 'vitest';
import { embed } from '../../../../shared/analyses/embed/index.js';
import { adjustedRand } from '../../../../shared/methods/adjusted-rand.js';
import { spectralCoordinates } from '../../../../shared/methods/dropouts/spectral.js';
import { markDropouts } from '../../../../shared/methods/dropouts/vote.js';
import { kMeans } from '../../../../shared/methods/k-means.js';
import { entry, leadingColumns, makeMatrix } from '../../../../shared/numerics/matrix.js';
import { crossProduct } from '../../../../shared/numerics/product.js';
import { Random } from '../../../../shared/numerics/random.js';
import { toRows } from '../../../../shared/table/records.js';
import { factorColumn, makeTable, numberColumn } from '../../../../shared/table/table.js';
import { runInline } from '../../../support/inline.js';

// scikit-learn, with s the mean distance to the 7th neighbour: SpectralClustering(2, gamma=1/s**2) parts the rings, and
// abs(spectral_embedding(exp(-d2/s**2), n_components=4, drop_first=False))[:2] gives these rows.
const SKLEARN = [
  [0.03537901, 0.03226666, 4.94e-5, 5.46e-6],
  [0.03537901, 0.03886483, 0.05524146, 0.04461861],
];

test('spectral clustering of two rings agrees with scikit-learn', () => {
  const ring = Float64Array.from({ length: 120 }, (_, i) => Number(i % 3 === 0));
  const along = (wave: (angle: number) => number) =>
    ring.map((inner, i) => (4 - 3 * inner + 0.2 * Math.sin(7 * i)) * wave(i));
  const points = makeMatrix(120, 2, Float64Array.of(...along(Math.cos), ...along(Math.sin)));
  const { coordinates } = spectralCoordinates(crossProduct(points, { ofRows: true }), 4);
  for (const [i, row] of SKLEARN.entries()) {
    for (const [j, value] of row.entries()) expect(Math.abs(entry(coordinates, i, j))).toBeCloseTo(value, 6);
  }
  const { labels } = kMeans(leadingColumns(coordinates, 2), 2, new Random(1));
  expect(adjustedRand(ring, Float64Array.from(labels))).toBe(1);
});

test('a zero stays only if more than half of the clusterings find its cluster past the threshold', () => {
  const [apart, together] = [Int32Array.of(0, 0, 0, 1, 1), new Int32Array(5)].map((labels) => ({ k: 2, labels }));
  const marked = (clusterings: (typeof apart)[], threshold: number) => {
    const gene = Float64Array.of(0, 0, NaN, 0, 3);
    return [markDropouts(gene, clusterings, threshold), ...gene];
  };
  expect(marked([apart, apart, together], 0.85)).toEqual([1, 0, 0, NaN, NaN, 3]);
  expect(marked([apart, together], 0.85)).toEqual([3, NaN, NaN, NaN, NaN, 3]);
  expect(marked([together], 0.75)[0]).toBe(3);
  expect(marked([together], 0.74)[0]).toBe(0);
});

/** Four types of cell. A gene is silent in some types, and elsewhere 30% of its counts are lost. */
const random = new Random(2);
const types = Array.from({ length: 120 }, (_, cell) => cell % 4);
const simulated = Array.from({ length: 300 }, (_, gene) => {
  const means = [0, 1, 2, 3].map((type) => (type !== gene % 4 && random.uniform() < 0.4 ? 0 : 5 + random.integer(40)));
  const lost = types.map((type) => means[type] > 0 && random.uniform() < 0.3);
  const counts = types.map((type, cell) => (lost[cell] ? 0 : Math.round(means[type] * (0.5 + random.uniform()))));
  return { column: numberColumn(`g${gene}`, counts), lost: lost.filter(Boolean).length };
});
const genes = simulated.map(({ column }) => column);
const rare = numberColumn(
  'rare',
  types.map((_, cell) => Number(cell === 0)),
);
const table = makeTable([factorColumn('type', types.map(String)), rare, ...genes]);

test('finds the simulated dropouts of each gene, and the types', async () => {
  const { tables } = await runInline(embed, table, { counts: true, truth: 'type', dimensions: 3 });
  const lost = simulated.reduce((sum, gene) => sum + gene.lost, 0);
  const wrong = toRows(tables.genes).reduce(
    (sum, row, j) => sum + Math.abs(Number(row.dropouts) - simulated[j].lost),
    0,
  );
  expect(wrong / lost).toBeLessThan(0.02);
  expect(toRows(tables.counts)[0]).toMatchObject({ cells: 120, genes: 300, dropped: 1 });
  const [summary] = toRows(tables.summary);
  expect(summary.ari).toBe(1);
  expect(summary.observed).toBeCloseTo(1 - Number(toRows(tables.counts)[0].dropouts) / (120 * 300), 12);
});

test('with no vote, it is the embedding of log2(x + 1)', async () => {
  const logs = genes.map(({ name, values }) =>
    numberColumn(
      name,
      values.map((value) => Math.log2(value + 1)),
    ),
  );
  const counted = await runInline(embed, makeTable([rare, ...genes]), { counts: true, dropoutThreshold: 0 });
  expect(counted.tables.embedding).toEqual((await runInline(embed, makeTable(logs), {})).tables.embedding);
});

test.each([
  [[1, -2, 3], { counts: true }, 'row 2, column "g": -2 is negative'],
  [[1, 0, 0], { counts: true }, 'no gene is seen in two cells'],
  [[1, 2, 0], { counts: true }, '3 cells cannot fill 12 clusters'],
  [[1, 2, 0], { dropoutThreshold: 0.5 }, 'only in counts'],
])('refuses %j with %j', async (values, options, message) => {
  await expect(async () => runInline(embed, makeTable([numberColumn('g', values)]), options)).rejects.toThrow(message);
});

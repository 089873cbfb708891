/** What the ranking starts from: a quick completion of the table, and a hierarchical partition of its rows. */
import { InputError } from '../../errors.js';
import { columnOf, entry, type Matrix, makeMatrix, setEntry, submatrix, transpose } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { addScaled, dot, sequence } from '../../numerics/vector.js';
import { type NumberColumn, numberColumn } from '../../table/table.js';
import { agglomerate, clustersOf } from '../hierarchical.js';
import { completeRows } from '../normal/conditional.js';
import { standardRows } from '../normal/data.js';
import { fallbackRidge, fitNormal } from '../normal/em.js';

/** The tree costs the square of its rows, so it is grown on a sample. */
const TREE_ROWS = 600;
const QUICK_EM = { tolerance: 1e-3, iterations: 40 } as const;

/** Standardised values with a column for each row. A gap gets its mean given the row, under one normal distribution. */
export function quickCompletion(columns: readonly NumberColumn[], rowCount: number): Matrix {
  const rows = standardRows(columns, rowCount);
  if (!rows.values.data.some(Number.isNaN)) return rows.values;
  const completed = completeRows(rows, fitNormal(rows, { ...QUICK_EM, ridge: fallbackRidge(columns.length) }).normal);
  if (!completed) throw new InputError('select: the columns are collinear; exclude those that others determine');
  const filled = transpose(completed);
  return standardRows(
    columns.map(({ name }, j) => numberColumn(name, columnOf(filled, j))),
    rowCount,
  ).values;
}

function squaredDistances(values: Matrix): Matrix {
  const products = crossProduct(values);
  const distances = makeMatrix(products.rows, products.rows);
  for (let j = 0; j < products.rows; j++) {
    for (let i = 0; i < products.rows; i++) {
      setEntry(distances, i, j, Math.max(0, entry(products, i, i) + entry(products, j, j) - 2 * entry(products, i, j)));
    }
  }
  return distances;
}

/** For each number of clusters, every row's cluster by Ward's linkage. A row outside the sample joins the nearest centre. */
export function wardPartitions(values: Matrix, counts: readonly number[], random: Random): Int32Array[] {
  const sampled = random
    .permutation(values.columns)
    .slice(0, Math.max(TREE_ROWS, ...counts))
    .sort();
  const sample = submatrix(values, sequence(values.rows), sampled);
  const merges = agglomerate(squaredDistances(sample), 'ward');
  return counts.map((count) => {
    const groups = clustersOf(merges, count);
    const centres = makeMatrix(values.rows, groups.length);
    for (const [k, members] of groups.entries()) {
      for (const member of members) addScaled(columnOf(centres, k), 1 / members.length, columnOf(sample, member));
    }
    const halves = groups.map((_, k) => dot(columnOf(centres, k), columnOf(centres, k)) / 2);
    const products = multiply(centres, values, { transposeA: true });
    const labels = sequence(values.columns).map((row) => {
      const closeness = halves.map((half, k) => entry(products, k, row) - half);
      return closeness.indexOf(Math.max(...closeness));
    });
    for (const [k, members] of groups.entries()) for (const member of members) labels[sampled[member]] = k;
    return labels;
  });
}

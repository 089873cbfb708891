/** The tables of an embedding. */
import { varianceBounds } from '../../methods/embedding/bounds.js';
import { columnOf, entry, type Matrix } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, makeTable, numberColumn, type Table } from '../../table/table.js';
import type { Selection } from './data.js';
import type { Decomposition } from './spectrum.js';
import type { GramInput } from './tasks.js';

/** One value for each row of the table, from one for each of `rows`. */
export function spread(values: ArrayLike<number>, rows: Int32Array, rowCount: number): Float64Array {
  const all = new Float64Array(rowCount).fill(Number.NaN);
  for (let i = 0; i < rows.length; i++) all[rows[i]] = values[i];
  return all;
}

/** A carried column whose name is taken gets `_input` after it. `clusters` has one for each row of the table. */
export function embeddingTable(
  rowCount: number,
  { rows, carried }: Selection,
  points: Matrix,
  clusters: Float64Array | undefined,
): Table {
  const own = [
    numberColumn('row', sequence(rowCount, 1)),
    ...Array.from({ length: points.columns }, (_, j) =>
      numberColumn(`dim${j + 1}`, spread(columnOf(points, j), rows, rowCount)),
    ),
    ...(clusters ? [numberColumn('cluster', clusters)] : []),
  ];
  const ownNames = new Set(own.map(({ name }) => name));
  const taken = new Set([...ownNames, ...carried.map(({ name }) => name)]);
  const renamed = carried.map((column): Column => {
    let { name } = column;
    if (ownNames.has(name)) while (taken.has(name)) name += '_input';
    return { ...column, name };
  });
  return makeTable([own[0], ...renamed, ...own.slice(1)]);
}

export function eigenvaluesTable({ values, total }: Decomposition): Table {
  return makeTable([
    numberColumn('component', sequence(values.length, 1)),
    numberColumn('value', values),
    numberColumn(
      'share',
      values.map((value) => Math.max(0, value) / total),
    ),
  ]);
}

/** Each pair of rows once. */
export function gramTable(gram: Matrix, { model, rows }: GramInput): Table {
  const names = ['a', 'b', 'estimate', 'variance_lower', 'variance_upper'];
  const columns = names.map(() => new Float64Array((rows.length * (rows.length + 1)) / 2));
  for (let i = 0, next = 0; i < rows.length; i++) {
    for (let j = i; j < rows.length; j++, next++) {
      const value = entry(gram, j, i);
      const { lower, upper } = varianceBounds(model, rows[i], rows[j], value);
      for (const [place, cell] of [rows[i] + 1, rows[j] + 1, value, lower, upper].entries())
        columns[place][next] = cell;
    }
  }
  return makeTable(names.map((name, place) => numberColumn(name, columns[place])));
}

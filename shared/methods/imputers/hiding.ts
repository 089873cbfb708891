/** Scores an imputation by hiding observed cells at random, and comparing its values with theirs. */
import { columnOf, entry, makeMatrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { sequence } from '../../numerics/vector.js';
import { cellsWhere } from './cells.js';
import type { Cells, Incomplete } from './imputer.js';

/** Mean squared and mean absolute imputation error. */
export const LOSSES = ['msie', 'maie'] as const;
export type Loss = (typeof LOSSES)[number];

const FEWEST_KEPT = 2;

/** Hides the share of each column's observed cells: at least one, as long as two remain. */
export function hideCells(data: Incomplete, share: number, random: Random): Incomplete {
  const x = makeMatrix(data.x.rows, data.x.columns, data.x.data.slice());
  data.names.forEach((name, column) => {
    const values = columnOf(x, column);
    const observed = random
      .derive(name)
      .permutation(x.rows)
      .filter((row) => !Number.isNaN(values[row]));
    const count = Math.min(Math.max(1, Math.round(share * observed.length)), observed.length - FEWEST_KEPT);
    for (let i = 0; i < count; i++) values[observed[i]] = Number.NaN;
  });
  return { ...data, x };
}

/** The rows whose hidden cells are scored, in order: all, or a sample of `most`. */
export function scoredRows(rowCount: number, most: number, random: Random): Int32Array {
  return rowCount <= most ? sequence(rowCount) : random.permutation(rowCount).slice(0, most).sort();
}

export function hiddenCells(data: Incomplete, masked: Incomplete, rows: Int32Array): Cells {
  const hidden = (row: number, column: number): boolean =>
    Number.isNaN(entry(masked.x, row, column)) && !Number.isNaN(entry(data.x, row, column));
  return cellsWhere(rows, data.x.columns, hidden);
}

/** The loss, summed over the cells. A wrong level counts 1. */
export function summedLoss({ x, levels }: Incomplete, cells: Cells, values: Float64Array, loss: Loss): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    const error = Math.abs(values[i] - entry(x, cells.rows[i], cells.columns[i]));
    if (levels[cells.columns[i]] > 0) sum += Math.sign(error);
    else sum += loss === 'msie' ? error * error : error;
  }
  return sum;
}

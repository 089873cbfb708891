/** Finds, for each gap, the nearest rows that have its column. The gaps of a row share one search where they can. */
import { columnOf, type Matrix, submatrix } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import type { Cells, Incomplete } from '../imputers/imputer.js';
import { correlationWeights } from './association.js';
import { type Metric, type Neighbours, withNeighbours } from './search.js';

/** A column this many times rarer than the fullest would widen a shared search, so it is searched among its own donors. */
const RARE = 8;

export interface DonorSearch {
  readonly depth: number;
  readonly q: number;
  /** The power of the correlations that weight the distance; 0 for none. */
  readonly correlation: number;
}

/** `values` is the cell's column, as the neighbours' rows index it. There may be no neighbours. */
export type VisitDonors = (cell: number, neighbours: Neighbours, values: Float64Array) => void;

function observedRows(column: Float64Array): Int32Array {
  const rows = new Int32Array(column.length);
  let count = 0;
  for (let row = 0; row < column.length; row++) if (!Number.isNaN(column[row])) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The places in `cells` of each row's gaps among those chosen. */
function byRow(cells: Cells, chosen: readonly number[]): number[][] {
  const groups: number[][] = [];
  chosen.forEach((cell, i) => {
    if (i > 0 && cells.rows[chosen[i - 1]] === cells.rows[cell]) groups[groups.length - 1].push(cell);
    else groups.push([cell]);
  });
  return groups;
}

/** Visits each of the `cells` of `queries` once, in no set order. */
export function visitDonors(
  { x, levels }: Incomplete,
  queries: Matrix,
  cells: Cells,
  { depth, q, correlation }: DonorSearch,
  visit: VisitDonors,
): void {
  const columns = sequence(x.columns);
  const factors = [...columns].filter((j) => levels[j] > 0);
  const search = (donors: Matrix, metric: Metric, chosen: readonly number[]): void => {
    const values = levels.map((_, j) => columnOf(donors, j));
    withNeighbours(donors, metric, depth, (find) => {
      for (const gaps of byRow(cells, chosen)) {
        const needed = gaps.map((cell) => cells.columns[cell]);
        const found = find(queries, cells.rows[gaps[0]], needed);
        for (let i = 0; i < gaps.length; i++) visit(gaps[i], found[i], values[needed[i]]);
      }
    });
  };

  const observed = levels.map((_, j) => observedRows(columnOf(x, j)));
  const fullest = observed.reduce((most, rows) => Math.max(most, rows.length), 0);
  const together: number[] = [];
  const apart: number[][] = levels.map(() => []);
  cells.columns.forEach((j, cell) => {
    (correlation > 0 || RARE * observed[j].length < fullest ? apart[j] : together).push(cell);
  });
  if (together.length > 0) search(x, { q, factors }, together);
  apart.forEach((chosen, j) => {
    if (chosen.length === 0) return;
    const weights = correlation > 0 ? correlationWeights(x, levels, j, correlation) : undefined;
    search(submatrix(x, observed[j], columns), { q, factors, weights }, chosen);
  });
}

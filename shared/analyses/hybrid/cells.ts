/**
 * The cells of each source as a matrix, subjects × columns. A subject with under half of a source's cells lacks the
 * source, and keeps its gaps. Other gaps are filled: along the subject's own curve, or else by the training mean.
 */
import { columnOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { mean, sequence } from '../../numerics/vector.js';
import type { Table } from '../../table/table.js';
import { counted, quote } from '../../wording.js';
import type { Layout, Source } from './sources.js';

/** Without a grid, a curve spans the unit interval. */
function pointsOf({ grid, columns }: Source): readonly number[] {
  return grid ?? columns.map((_, point) => point / (columns.length - 1));
}

/** The trapezoid rule for a curve, equal shares of the unit square or cube for an image, and 1 for plain data. */
export function quadratureOf(source: Source): Float64Array {
  const { shape, columns } = source;
  if (shape.length !== 1) return new Float64Array(columns.length).fill(shape.length > 0 ? 1 / columns.length : 1);
  const points = pointsOf(source);
  return Float64Array.from(points, (point, i) => ((points[i + 1] ?? point) - (points[i - 1] ?? point)) / 2);
}

/** The cells of the given subjects, as they stand. */
export function cellsOf(table: Table, { sources, places }: Layout, subjects: Int32Array): Matrix[] {
  return sources.map(({ columns }, index) => {
    const place = places[index];
    const cells = makeMatrix(subjects.length, columns.length);
    cells.data.fill(Number.NaN);
    if (place === 'absent') return cells;
    const byName = new Map((place === 'data' ? table : place.table).columns.map((column) => [column.name, column]));
    const rows = place === 'data' ? subjects : subjects.map((subject) => place.rows[subject]);
    for (const [j, name] of columns.entries()) {
      const [column, into] = [byName.get(name), columnOf(cells, j)];
      if (column?.type !== 'number') continue;
      for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) into[i] = column.values[rows[i]];
    }
    return cells;
  });
}

function gapCounts(cells: Matrix): Int32Array {
  const gaps = new Int32Array(cells.rows);
  for (let j = 0; j < cells.columns; j++) {
    const column = columnOf(cells, j);
    for (let i = 0; i < column.length; i++) if (Number.isNaN(column[i])) gaps[i]++;
  }
  return gaps;
}

const isHeld = (gaps: number, { columns }: Matrix): boolean => 2 * gaps <= columns;

/** Straight between observed points, and level beyond the first and the last. */
function interpolate(cells: Matrix, row: number, points: readonly number[]): void {
  const seen = sequence(cells.columns).filter((j) => !Number.isNaN(entry(cells, row, j)));
  for (let j = 0, next = 0; j < cells.columns; j++) {
    if (seen[next] === j) next++;
    else {
      const [from, to] = [seen[next - 1] ?? seen[next], seen[next] ?? seen[next - 1]];
      const share = from === to ? 0 : (points[j] - points[from]) / (points[to] - points[from]);
      setEntry(cells, row, j, (1 - share) * entry(cells, row, from) + share * entry(cells, row, to));
    }
  }
}

/** In place. Without `centre`, the means are those of these subjects, and 0 for a column that none of them has. */
export function fillGaps(source: Source, cells: Matrix, centre?: Float64Array): Matrix {
  const gaps = gapCounts(cells);
  const gappy = sequence(cells.rows).filter((row) => gaps[row] > 0 && isHeld(gaps[row], cells));
  if (source.shape.length === 1) {
    const points = pointsOf(source);
    for (const row of gappy) interpolate(cells, row, points);
    return cells;
  }
  for (let j = 0; j < cells.columns; j++) {
    const column = columnOf(cells, j);
    const rows = gappy.filter((row) => Number.isNaN(column[row]));
    if (rows.length === 0) continue;
    const fill = centre?.[j] ?? mean(column.filter((value, row) => !Number.isNaN(value) && isHeld(gaps[row], cells)));
    for (const row of rows) column[row] = Number.isNaN(fill) ? 0 : fill;
  }
  return cells;
}

export interface Survey {
  /** For each subject, how many sources it has. */
  readonly held: Int32Array;
  readonly warnings: readonly string[];
}

export function surveyOf(table: Table, layout: Layout): Survey {
  const held = new Int32Array(table.rowCount);
  const warnings: string[] = [];
  for (const [index, cells] of cellsOf(table, layout, sequence(table.rowCount)).entries()) {
    const { name, shape } = layout.sources[index];
    const gaps = gapCounts(cells);
    for (const [row, count] of gaps.entries()) if (isHeld(count, cells)) held[row]++;
    const filled = gaps.reduce((sum, count) => sum + (isHeld(count, cells) ? count : 0), 0);
    const sparse = gaps.filter((count) => !isHeld(count, cells) && count < cells.columns).length;
    const how = shape.length === 1 ? 'along each curve' : 'with the training means; "lacuna impute" may do better';
    if (filled > 0) warnings.push(`Filled ${counted(filled, 'scattered gap')} in the source ${quote(name)} ${how}.`);
    if (sparse === 0) continue;
    warnings.push(
      `The source ${quote(name)} counts as absent for ${counted(sparse, 'subject')} with under half of its cells.`,
    );
  }
  const empty = held.filter((count) => count === 0).length;
  if (empty > 0) {
    warnings.push(
      `No source is present in ${counted(empty, 'row')}, first in row ${held.indexOf(0) + 1}. Such a row is not fitted, and gets the mean scores.`,
    );
  }
  return { held, warnings };
}

/** Between tables and arrays of row objects. */
import { InputError } from '../errors.js';
import { quote } from '../wording.js';
import { DAY_MILLISECONDS, dateColumn, dateText } from './dates.js';
import { type Cell, type Column, cellAt, factorColumn, makeTable, numberColumn, type Table } from './table.js';

export type Row = Readonly<Record<string, Cell | boolean | Date | undefined>>;

/** Undefined for an object that no column can hold. */
function kindOf(cell: Row[string]): string | undefined {
  if (cell instanceof Date) return 'date';
  return typeof cell === 'object' ? undefined : typeof cell;
}

function shownCell(column: Column, row: number): Cell {
  const cell = cellAt(column, row);
  return typeof cell === 'number' && column.type === 'number' && column.format ? dateText(cell, column.format) : cell;
}

function columnFromCells(name: string, rows: readonly Row[]): Column {
  const cells = rows.map((row) => (Object.hasOwn(row, name) && !Number.isNaN(row[name]) ? (row[name] ?? null) : null));
  const first = cells.find((cell) => cell !== null);
  const odd = cells.findIndex((cell) => cell !== null && (!kindOf(cell) || kindOf(cell) !== kindOf(first)));
  if (odd >= 0) {
    throw new InputError(
      `row ${odd + 1}, column ${quote(name)}: ${JSON.stringify(cells[odd])} does not fit; ` +
        'a column holds all numbers, all strings, all Dates or all booleans, with null for a gap',
    );
  }
  if (first instanceof Date) {
    return dateColumn(
      name,
      Float64Array.from(cells, (cell) => Number(cell ?? Number.NaN) / DAY_MILLISECONDS),
    );
  }
  if (first === undefined || typeof first === 'number') {
    return numberColumn(
      name,
      cells.map((cell) => (cell === null ? Number.NaN : Number(cell))),
    );
  }
  return factorColumn(
    name,
    cells.map((cell) => (cell === null ? null : String(cell))),
  );
}

/**
 * Numbers make number columns, and Dates date columns; strings and booleans make factors; null, NaN and absent keys are gaps.
 * `names` fixes the columns and their order; by default they are the rows' keys.
 */
export function fromRows(rows: readonly Row[], names?: readonly string[]): Table {
  const found = new Set<string>(names);
  if (!names) for (const row of rows) for (const name of Object.keys(row)) found.add(name);
  return makeTable([...found].map((name) => columnFromCells(name, rows)));
}

/** One object a row, with null for a gap and ISO text for a date. */
export function toRows(table: Table): Record<string, Cell>[] {
  return Array.from({ length: table.rowCount }, (_, row) =>
    Object.fromEntries(table.columns.map((column) => [column.name, shownCell(column, row)])),
  );
}

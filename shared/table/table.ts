/** Typed columns. Tables are immutable by convention: threads share their arrays. */
import { InputError } from '../errors.js';
import { quote, suggest } from '../wording.js';

export type DateFormat = 'date' | 'datetime';

/** A gap is NaN. */
export interface NumberColumn {
  readonly type: 'number';
  readonly name: string;
  readonly values: Float64Array;
  /** Set if the values are days since 1970-01-01 in UTC, which are modelled as numbers and written as dates. */
  readonly format?: DateFormat;
}

/** Each code is an index into `levels`; a gap is -1. Levels sort by code point, and the first is the reference. */
export interface FactorColumn {
  readonly type: 'factor';
  readonly name: string;
  readonly levels: readonly string[];
  readonly codes: Int32Array;
  /** Set if the levels stand in a declared order instead. */
  readonly ordered?: true;
}

export type Column = NumberColumn | FactorColumn;

export interface Table {
  readonly rowCount: number;
  readonly columns: readonly Column[];
}

export type Cell = number | string | null;

export function compareCodePoints(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}

/** The same for spellings that differ only in case, in how an accent is encoded, or in the width of letters. */
export function foldCase(text: string): string {
  const narrow = text.replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize('NFKC'));
  return narrow.normalize().toLowerCase();
}

export function numberColumn(name: string, values: ArrayLike<number>): NumberColumn {
  return { type: 'number', name, values: values instanceof Float64Array ? values : Float64Array.from(values) };
}

export function factorColumn(name: string, texts: readonly (string | null)[]): FactorColumn {
  const levels = [...new Set(texts)].filter((text) => text !== null).sort(compareCodePoints);
  const codeOf = new Map<string | null, number>(levels.map((level, code) => [level, code]));
  return { type: 'factor', name, levels, codes: Int32Array.from(texts, (text) => codeOf.get(text) ?? -1) };
}

export function lengthOf(column: Column): number {
  return column.type === 'number' ? column.values.length : column.codes.length;
}

export function makeTable(columns: readonly Column[]): Table {
  const rowCount = columns.length > 0 ? lengthOf(columns[0]) : 0;
  const seen = new Set<string>();
  for (const column of columns) {
    if (lengthOf(column) !== rowCount) {
      throw new InputError(`column ${quote(column.name)} has ${lengthOf(column)} rows, but the first has ${rowCount}`);
    }
    if (seen.has(column.name)) throw new InputError(`two columns are named ${quote(column.name)}; rename one`);
    seen.add(column.name);
  }
  return { rowCount, columns };
}

/** The position of the column that `option` names. */
export function columnIndex(table: Table, name: string, option: string): number {
  const index = table.columns.findIndex((column) => column.name === name);
  if (index >= 0) return index;
  const names = table.columns.map((column) => column.name);
  throw new InputError(`${option}: no column ${quote(name)}; ${suggest(name, names)}`);
}

/** The column that `option` names. */
export function columnNamed(table: Table, name: string, option: string): Column {
  return table.columns[columnIndex(table, name, option)];
}

export function isGap(column: Column, row: number): boolean {
  return column.type === 'number' ? Number.isNaN(column.values[row]) : column.codes[row] < 0;
}

export function cellAt(column: Column, row: number): Cell {
  if (isGap(column, row)) return null;
  return column.type === 'number' ? column.values[row] : column.levels[column.codes[row]];
}

export function gapCount(column: Column): number {
  let count = 0;
  for (let row = lengthOf(column) - 1; row >= 0; row--) if (isGap(column, row)) count++;
  return count;
}

/** The rows where the column has a gap, in order. */
export function gapRows(column: Column): Int32Array {
  const rows = new Int32Array(gapCount(column));
  for (let row = 0, next = 0; next < rows.length; row++) if (isGap(column, row)) rows[next++] = row;
  return rows;
}

/** The given rows of a column, in the given order. A factor keeps all its levels. */
export function takeCells(column: Column, rows: ArrayLike<number>): Column {
  if (column.type === 'number') {
    const values = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]];
    return { ...column, values };
  }
  const codes = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) codes[i] = column.codes[rows[i]];
  return { ...column, codes };
}

export function takeRows(table: Table, rows: ArrayLike<number>): Table {
  return { rowCount: rows.length, columns: table.columns.map((column) => takeCells(column, rows)) };
}

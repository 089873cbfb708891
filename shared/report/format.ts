/** Cells as text for people to read, in the terminal and the report. The CSV files keep full precision. */
import { dateText } from '../table/dates.js';
import type { Column, Table } from '../table/table.js';
import { displayText } from '../wording.js';

export { displayText };

const GAP = 'NA';
const SIGNIFICANT_DIGITS = 3;
const MOST_DECIMALS = 4;
const SMALLEST_FIXED = 1e-3;
const LARGEST_FIXED = 1e15;
const SMALLEST_P = 0.001;

function isFixed(value: number): boolean {
  return value === 0 || (Math.abs(value) >= SMALLEST_FIXED && Math.abs(value) < LARGEST_FIXED);
}

/** The decimals that show three significant digits and at least one decimal, or fewer if the value has no more. */
function decimalsFor(value: number): number {
  const wanted = Math.min(MOST_DECIMALS, Math.max(1, SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(Math.abs(value)))));
  let decimals = 0;
  while (decimals < wanted && Number(value.toFixed(decimals)) !== Number(value.toPrecision(15))) decimals++;
  return decimals;
}

function displayNumber(value: number, decimals: number): string {
  if (Number.isNaN(value)) return GAP;
  if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
  return isFixed(value) ? value.toFixed(decimals) : value.toExponential(SIGNIFICANT_DIGITS - 1);
}

function isPValues(name: string, values: readonly number[]): boolean {
  return name === 'p' && values.every((value) => !(value < 0 || value > 1));
}

/** The first `rows` cells. Numbers share their count of decimals, so they line up when set flush right. */
export function displayColumn(column: Column, rows: number): string[] {
  if (column.type === 'factor') {
    return Array.from(column.codes.subarray(0, rows), (code) => (code < 0 ? GAP : displayText(column.levels[code])));
  }
  const values = Array.from(column.values.subarray(0, rows));
  const { format } = column;
  if (format) return values.map((days) => (Number.isNaN(days) ? GAP : dateText(days, format)));
  if (isPValues(column.name, values)) {
    return values.map((value) => (value < SMALLEST_P ? `<${SMALLEST_P}` : displayNumber(value, 3)));
  }
  const decimals = values.filter(isFixed).reduce((most, value) => Math.max(most, decimalsFor(value)), 0);
  return values.map((value) => displayNumber(value, decimals));
}

/** The first `most` columns. A table of one row is folded into equal parts of at most `across`, to be seen whole. */
export function shownColumns({ columns, rowCount }: Table, most: number, across: number): (readonly Column[])[] {
  const shown = columns.slice(0, most);
  const count = rowCount === 1 ? Math.max(1, Math.ceil(shown.length / across)) : 1;
  const size = Math.ceil(shown.length / count);
  return Array.from({ length: count }, (_, fold) => shown.slice(fold * size, (fold + 1) * size));
}

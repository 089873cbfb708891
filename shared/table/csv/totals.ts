/** Spreadsheets often end in a row of totals, which read as data would be one enormous case. */
import { type Column, cellAt, type Table } from '../table.js';

const LABEL = /^(grand )?(totals?|sum):?$/i;
/** Totals are often saved rounded. */
const TOLERANCE = 1e-3;

function endsInItsSum(column: Column): boolean {
  if (column.type !== 'number') return false;
  const above = column.values.subarray(0, -1).filter((value) => value !== 0 && !Number.isNaN(value));
  const sum = above.reduce((a, b) => a + b, 0);
  return above.length > 1 && Math.abs(column.values[column.values.length - 1] - sum) < TOLERANCE * Math.abs(sum);
}

/** The column that labels the last row as a total, if that row also holds the sum of some column. */
export function totalsLabel({ rowCount, columns }: Table): Column | undefined {
  const label = columns.find((column) => LABEL.test(String(cellAt(column, rowCount - 1))));
  return label && columns.some(endsInItsSum) ? label : undefined;
}

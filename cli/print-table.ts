/** A table as aligned text. */
import { displayColumn, shownColumns } from '../shared/report/format.js';
import type { Column, Table } from '../shared/table/table.js';
import { counted } from '../shared/wording.js';
import { printable } from './terminal.js';

const MOST_ROWS = 40;
const MOST_COLUMNS = 14;

function columnLines(column: Column, rows: number): string[] {
  const cells = [column.name, ...displayColumn(column, rows)].map(printable);
  const width = Math.max(...cells.map((cell) => cell.length));
  return cells.map((cell) => (column.type === 'number' ? cell.padStart(width) : cell.padEnd(width)));
}

function gridText(columns: readonly Column[], rows: number): string {
  const cells = columns.map((column) => columnLines(column, rows));
  const line = (row: number): string => cells.map((lines) => lines[row]).join('  ');
  return Array.from({ length: rows + 1 }, (_, row) => line(row).trimEnd()).join('\n');
}

export function tableText(name: string, table: Table): string {
  const rows = Math.min(table.rowCount, MOST_ROWS);
  const folds = shownColumns(table, MOST_COLUMNS * (rows === 1 ? 2 : 1), MOST_COLUMNS);
  const columns = folds.flat();
  const lines = folds.map((fold) => gridText(fold, rows));
  const hidden = [
    ...(table.rowCount > rows ? [counted(table.rowCount - rows, 'more row')] : []),
    ...(table.columns.length > columns.length ? [counted(table.columns.length - columns.length, 'more column')] : []),
  ];
  if (hidden.length > 0) lines.push(`… ${hidden.join(' and ')} in ${name}.csv`);
  return `${name}\n${lines.join('\n')}\n`;
}

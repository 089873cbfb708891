/** For files that hold their variables in rows, or their labels apart, as single-cell counts do. */
import { InputError } from '../errors.js';
import { counted, quote } from '../wording.js';
import { columnNames, ROW_NAMES } from './csv/names.js';
import type { ReadOptions } from './read-options.js';
import {
  type Column,
  cellAt,
  factorColumn,
  gapCount,
  makeTable,
  numberColumn,
  type Table,
  takeCells,
} from './table.js';

function textsOf(column: Column, count: number): string[] {
  return Array.from({ length: count }, (_, row) => String(cellAt(column, row) ?? ''));
}

function firstRepeat(texts: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return texts.find((text) => seen.size === seen.add(text).size);
}

/** The first column gives the new columns their names, and the header becomes the column `.row`. */
export function transposed(table: Table, file: string, { duplicateNames }: ReadOptions): Table {
  const [first, ...rest] = table.columns;
  const refuse = (problem: string): InputError => new InputError(`${file}: to be transposed, ${problem}`);
  if (first.type !== 'factor') {
    throw refuse(
      `the first column must hold names, but ${quote(first.name)} does not; add them, or if these are the names pass --types ${quote(`${first.name}=factor`)}`,
    );
  }
  if (rest.length === 0) throw refuse('it needs columns of numbers after the names');
  const texts = textsOf(first, table.rowCount);
  if (gapCount(first) > 0) throw refuse(`each row needs a name, but row ${texts.indexOf('') + 1} has none`);
  const repeat = duplicateNames === 'number' ? undefined : firstRepeat(texts);
  if (repeat) throw refuse(`names must differ, but two rows are ${quote(repeat)}; pass --duplicate-names number`);
  const names = columnNames(texts, file, 1, { headerRow: 1, duplicateNames });
  const columns = names.map((name) => numberColumn(name, new Float64Array(rest.length)));
  for (const [row, column] of rest.entries()) {
    if (column.type !== 'number') {
      throw refuse(`column ${quote(column.name)} must hold numbers; delete its text, and give labels by --annotations`);
    }
    for (let j = 0; j < columns.length; j++) columns[j].values[row] = column.values[j];
  }
  const rowNames = rest.map(({ name }) => name);
  return makeTable([factorColumn(ROW_NAMES, rowNames), ...columns]);
}

/** The row of `notes` for each of the table's: by name where both name their rows, and otherwise in order. */
function matchedRows(table: Table, notes: Table, file: string): { rows: number[]; columns: readonly Column[] } {
  const [key, ...others] = notes.columns;
  const own = table.columns.find(({ name }) => name === ROW_NAMES || name === key.name);
  if (!own || others.length === 0) {
    if (notes.rowCount === table.rowCount) return { rows: [...Array(table.rowCount).keys()], columns: notes.columns };
    throw new InputError(
      `${file}: it has ${counted(notes.rowCount, 'row')} under its header, but the data have ${table.rowCount}; give one for each`,
    );
  }
  const keys = textsOf(key, notes.rowCount);
  const repeat = firstRepeat(keys);
  const remedy = "its first column must name each of the data's rows once";
  if (repeat !== undefined) throw new InputError(`${file}: ${quote(repeat)} stands twice; ${remedy}`);
  const places = new Map(keys.map((text, row) => [text, row]));
  const rows = textsOf(own, table.rowCount).map((name) => {
    const row = places.get(name);
    if (row === undefined) throw new InputError(`${file}: it has no row for ${quote(name)}; ${remedy}`);
    return row;
  });
  return { rows, columns: others };
}

/** Adds the columns of `notes`, which `file` holds. */
export function annotated(table: Table, notes: Table, file: string): Table {
  const { rows, columns } = matchedRows(table, notes, file);
  return makeTable([...table.columns, ...columns.map((column) => takeCells(column, rows))]);
}

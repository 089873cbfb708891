/** Tells the three forms of input apart, and reads each. */
import { InputError } from '../../errors.js';
import { columnIndex, type Table } from '../../table/table.js';
import { quote, suggest } from '../../wording.js';
import type { CombineOptions } from './options.js';
import { CELL_COLUMNS, longVariables, readLong } from './read-long.js';
import { readRaw } from './read-raw.js';
import { isSquare, readSquare, squareVariables } from './read-square.js';
import type { Reading } from './reported.js';

/** A plan never sees the data's path, so this names the first square matrix. */
const FIRST_MATRIX = 'data';
const STUDY_COLUMN = 'study';

export type InputOptions = Pick<CombineOptions, 'study' | 'df' | 'correlations' | 'scale' | 'exclude' | 'order'>;

export interface MatrixFile {
  readonly name: string;
  readonly table: Table;
}

export function inputForm(table: Table, { study, df }: InputOptions, hasFiles: boolean): 'long' | 'square' | 'raw' {
  const find = (name: string): Table['columns'][number] | undefined => table.columns.find((it) => it.name === name);
  if (table.rowCount === 0) throw new InputError('data: there are no rows; give at least one study');
  if (hasFiles && study !== undefined) {
    throw new InputError('study: square matrices have no study column; give either study or matrices');
  }
  if (hasFiles || (study === undefined && !find(STUDY_COLUMN) && isSquare(table))) return 'square';
  if (study === undefined && !find(STUDY_COLUMN)) {
    throw new InputError(
      'data: there is no column "study", and this is no square matrix; give a long table (study, df, a, b, value), square matrices, or raw rows with their study\'s column as study',
    );
  }
  columnIndex(table, study ?? STUDY_COLUMN, 'study');
  if (Array.isArray(df) && df.length > 1) {
    throw new InputError('df: a list suits only square matrices; give one value, or study=value for each study');
  }
  const lacking = CELL_COLUMNS.filter((name) => !find(name));
  if (lacking.length === 0) return 'long';
  // Raw rows may well have such columns, but not beside df.
  if (lacking.length < CELL_COLUMNS.length && find('df') && study === undefined) {
    throw new InputError(
      `data: a long table needs the column ${quote(lacking[0])}; rename its columns to study, df, a, b and value, or set study if these are raw rows`,
    );
  }
  return 'raw';
}

function excluded(names: readonly string[], variables: () => string[]): Set<string> {
  const known = new Set(names.length > 0 ? variables() : []);
  const unknown = names.find((name) => !known.has(name));
  if (unknown === undefined) return new Set(names);
  throw new InputError(`exclude: no variable ${quote(unknown)}; ${suggest(unknown, [...known])}`);
}

export function readStudies(table: Table, files: readonly MatrixFile[], options: InputOptions): Reading {
  const { study = STUDY_COLUMN, exclude } = options;
  const form = inputForm(table, options, files.length > 0);
  if (form === 'raw') return readRaw(table, study, exclude);
  if (form === 'long') {
    const without = excluded(exclude, () => longVariables(table));
    return readLong(table, study, without);
  }
  const all = [{ name: FIRST_MATRIX, table }, ...files];
  const without = excluded(exclude, () => all.flatMap((file) => squareVariables(file.table)));
  return { studies: all.map((file) => readSquare(file.name, file.table, without)), warnings: [] };
}

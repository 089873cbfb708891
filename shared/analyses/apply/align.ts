/** From new rows to the columns that a model was trained on, and back. */
import { InputError } from '../../errors.js';
import type { Random } from '../../numerics/random.js';
import {
  type Column,
  cellAt,
  compareCodePoints,
  type FactorColumn,
  foldCase,
  gapCount,
  isGap,
  lengthOf,
  type NumberColumn,
  type Table,
} from '../../table/table.js';
import { quote, quoteList } from '../../wording.js';
import { type Cells, fillTable } from '../mice/completion.js';
import type { TrainingColumn } from './columns.js';

type Trained<Type> = Extract<TrainingColumn, { type: Type }>;

function asNumbers(trained: Trained<'number'>, given: Column): NumberColumn {
  const length = lengthOf(given);
  if (gapCount(given) === length) return { ...trained, values: new Float64Array(length).fill(Number.NaN) };
  const wanted = trained.format ? 'dates' : 'finite numbers';
  const refusal = (row: number, found: string): InputError =>
    new InputError(
      `row ${row + 1}, column ${quote(given.name)}: the model was trained on ${wanted}, and this is ${found}; correct it or make it a gap`,
    );
  if (given.type === 'factor') {
    const texts = given.codes.findIndex((code) => code >= 0 && Number.isNaN(Number(given.levels[code])));
    const row = texts >= 0 ? texts : given.codes.findIndex((code) => code >= 0);
    throw refusal(row, `the text ${quote(String(cellAt(given, row)))}`);
  }
  if (!given.format !== !trained.format) {
    const row = given.values.findIndex((value) => !Number.isNaN(value));
    throw refusal(row, given.format ? 'a date' : 'a number');
  }
  const infinite = given.values.findIndex((value) => Math.abs(value) === Number.POSITIVE_INFINITY);
  if (infinite >= 0) throw refusal(infinite, 'infinite');
  return { ...trained, values: given.values };
}

/** The column's text in a row. Levels such as 1 and 2 may arrive as numbers. */
function textAt(column: Column, row: number): string | null {
  return isGap(column, row) ? null : String(cellAt(column, row));
}

function codesIn(levels: readonly string[], text: (row: number) => string | null, length: number): Int32Array {
  const codeOf = new Map<string | null, number>(levels.map((level, code) => [level, code]));
  return Int32Array.from({ length }, (_, row) => codeOf.get(text(row)) ?? -1);
}

function asLevels(trained: Trained<'factor'>, given: Column): FactorColumn {
  return { ...trained, codes: codesIn(trained.levels, (row) => textAt(given, row), lengthOf(given)) };
}

/** Finds the first of `spellings` that is the same as a text but for case. */
function sameButForCase(spellings: readonly string[]): (text: string) => string | undefined {
  const byFold = new Map([...spellings].reverse().map((spelling) => [foldCase(spelling), spelling]));
  return (text) => byFold.get(foldCase(text));
}

/** For rows whose levels were merged by case: each takes the training rows' spelling, whichever the new rows favour. */
export function withTrainedSpellings(table: Table, trained: readonly TrainingColumn[]): Table {
  const columns = table.columns.map((column) => {
    const known = trained.find(({ name }) => name === column.name);
    if (column.type !== 'factor' || known?.type !== 'factor') return column;
    const spellingOf = sameButForCase(known.levels);
    return { ...column, levels: column.levels.map((level) => spellingOf(level) ?? level) };
  });
  return { ...table, columns };
}

/** The table's columns that have the training columns' names, in their order. */
function givenColumns(table: Table, columns: readonly TrainingColumn[]): Column[] {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const absent = columns.filter(({ name }) => !byName.has(name)).map(({ name }) => name);
  if (absent.length === 0) return columns.flatMap(({ name }) => byName.get(name) ?? []);
  const spellingOf = sameButForCase([...byName.keys()]);
  const near = absent.flatMap((name) => spellingOf(name) ?? []);
  const remedy =
    near.length > 0 ? `case counts, so rename ${quoteList(near)}` : 'add each as a column, empty if it is unknown';
  throw new InputError(`the new rows lack ${quoteList(absent)}, which the model uses; ${remedy}`);
}

/** The training columns, in their order and with their types and levels. An unseen level becomes a gap. */
export function alignRows(table: Table, columns: readonly TrainingColumn[]): Table {
  const given = givenColumns(table, columns);
  return {
    rowCount: table.rowCount,
    columns: columns.map((trained, j) =>
      trained.type === 'number' ? asNumbers(trained, given[j]) : asLevels(trained, given[j]),
    ),
  };
}

function unseenLevels(given: Column, known: readonly string[]): string[] {
  const texts = new Set(Array.from({ length: lengthOf(given) }, (_, row) => textAt(given, row)));
  for (const level of known) texts.delete(level);
  return [...texts].filter((text) => text !== null).sort(compareCodePoints);
}

export function unseenLevelWarnings(table: Table, columns: readonly TrainingColumn[]): string[] {
  return givenColumns(table, columns).flatMap((given, j) => {
    const trained = columns[j];
    if (trained.type !== 'factor') return [];
    const unseen = unseenLevels(given, trained.levels);
    if (unseen.length === 0) return [];
    const byCase = unseen.some(sameButForCase(trained.levels));
    const remedy = byCase ? ' To ignore case, pass --level-case merge.' : '';
    return `The training rows never had ${quoteList(unseen)} in ${quote(given.name)}, so the model takes such cells as unknown.${remedy}`;
  });
}

function withUnseenLevels(filled: FactorColumn, given: Column): FactorColumn {
  const unseen = unseenLevels(given, filled.levels);
  if (unseen.length === 0) return filled;
  const levels = [...filled.levels, ...unseen];
  if (!filled.ordered) levels.sort(compareCodePoints);
  const codes = codesIn(levels, (row) => textAt(given, row) ?? textAt(filled, row), filled.codes.length);
  return { ...filled, levels, codes };
}

/**
 * The new rows in their own layout, with their gaps filled. `cells` has a value for each gap of a column of `aligned`.
 * A cell with an unseen level is such a gap, but keeps its text.
 */
export function fillNewRows(table: Table, aligned: Table, cells: readonly Cells[]): Table {
  const byName = new Map(fillTable(aligned, cells).columns.map((column) => [column.name, column]));
  const columns = table.columns.map((given) => {
    const filled = byName.get(given.name) ?? given;
    return filled !== given && filled.type === 'factor' ? withUnseenLevels(filled, given) : filled;
  });
  return { rowCount: table.rowCount, columns };
}

/** A stream that depends on an aligned row's cells, and not on its place. Rows that are equal get equal draws. */
export function rowRandom(random: Random, aligned: Table, row: number): Random {
  return random.derive('row', JSON.stringify(aligned.columns.map((column) => cellAt(column, row))));
}

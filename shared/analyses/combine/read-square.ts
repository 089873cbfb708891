/** A study from a square table, whose header names the columns and whose first column names the rows. */
import { makeMatrix, setEntry } from '../../numerics/matrix.js';
import type { Table } from '../../table/table.js';
import { counted, quote, suggest } from '../../wording.js';
import { labelsOf, numbersOf } from './labels.js';
import { type Reported, studyError } from './reported.js';

/** Without a column of names, the rows stand in the columns' order. */
function hasRowNames({ rowCount, columns }: Table): boolean {
  return columns[0]?.type === 'factor' || columns.length === rowCount + 1;
}

export function isSquare(table: Table): boolean {
  return table.columns.length - Number(hasRowNames(table)) === table.rowCount;
}

export function squareVariables(table: Table): string[] {
  return table.columns.slice(Number(hasRowNames(table))).map(({ name }) => name);
}

/** The row of each variable. */
function rowsOf(name: string, table: Table, variables: readonly string[]): Map<string, number> {
  if (!hasRowNames(table)) return new Map(variables.map((variable, row) => [variable, row]));
  const { levels, codes } = labelsOf(table.columns[0], `study ${quote(name)}: `);
  const known = new Set(variables);
  const rows = new Map<string, number>();
  codes.forEach((code, row) => {
    const label = levels[code];
    if (rows.has(label)) throw studyError(name, `two rows are named ${quote(label)}; remove or rename one`);
    if (!known.has(label))
      throw studyError(name, `the row ${quote(label)} has no column; ${suggest(label, variables)}`);
    rows.set(label, row);
  });
  return rows;
}

export function readSquare(name: string, table: Table, exclude: ReadonlySet<string>): Reported {
  const all = squareVariables(table);
  if (!isSquare(table)) {
    const shape = `${counted(table.rowCount, 'row')} and ${counted(all.length, 'column')} of values`;
    throw studyError(name, `the matrix is not square: it has ${shape}; give a row and a column for each variable`);
  }
  const rowOf = rowsOf(name, table, all);
  const columns = table.columns.slice(Number(hasRowNames(table))).filter((column) => !exclude.has(column.name));
  const variables = columns.map((column) => column.name);
  const rows = variables.map((variable) => rowOf.get(variable) ?? 0);
  const matrix = makeMatrix(variables.length, variables.length);
  columns.forEach((column, j) => {
    const values = numbersOf(column, `study ${quote(name)}: `);
    for (let i = 0; i < rows.length; i++) setEntry(matrix, i, j, values[rows[i]]);
  });
  return { name, variables, matrix };
}

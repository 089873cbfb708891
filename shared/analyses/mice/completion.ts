/** Puts imputed cells back into the table. */
import { fillColumn } from '../../methods/chained/variable.js';
import { sequence } from '../../numerics/vector.js';
import type { TableStack } from '../../table/stack.js';
import { numberColumn, type Table } from '../../table/table.js';
import { ID_COLUMN, IMPUTATION_COLUMN } from '../pool/imputations.js';

/** A column's imputed cells: one for each gap, in row order. A factor's are codes, and NaN leaves a gap. */
export interface Cells {
  readonly name: string;
  readonly values: Float64Array;
}

/** Cells of a column that the table lacks make a new column of numbers. */
export function fillTable(table: Table, cells: readonly Cells[]): Table {
  const byName = new Map(cells.map(({ name, values }) => [name, values]));
  const columns = table.columns.map((column) => {
    const values = byName.get(column.name);
    return values ? fillColumn(column, values) : column;
  });
  for (const { name } of table.columns) byName.delete(name);
  return { ...table, columns: [...columns, ...Array.from(byName, ([name, values]) => numberColumn(name, values))] };
}

/** A completed table as the part of the long form that has this index, counted from 0. */
export function imputationPart({ rowCount, columns }: Table, index: number): Table {
  const imputation = numberColumn(IMPUTATION_COLUMN, new Float64Array(rowCount).fill(index + 1));
  return {
    rowCount,
    columns: [imputation, numberColumn(ID_COLUMN, new Float64Array(sequence(rowCount, 1))), ...columns],
  };
}

/** The completed tables, one under another, in the long form that `pool` reads. */
export function stackImputations(table: Table, imputations: readonly (readonly Cells[])[]): TableStack {
  return {
    partCount: imputations.length,
    part: (index) => imputationPart(fillTable(table, imputations[index]), index),
  };
}

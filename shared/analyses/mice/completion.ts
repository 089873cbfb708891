/** Puts imputed cells back into the table. */
import { codedValues } from '../../methods/chained/variable.js';
import { sequence } from '../../numerics/vector.js';
import type { TableStack } from '../../table/stack.js';
import { type Column, numberColumn, type Table } from '../../table/table.js';
import { ID_COLUMN, IMPUTATION_COLUMN } from '../pool/imputations.js';

/** A column's imputed cells: one for each gap, in row order. A factor's are codes. */
export interface Cells {
  readonly name: string;
  readonly values: Float64Array;
}

function fillColumn(column: Column, imputed: Float64Array): Column {
  const cells = column.type === 'number' && column.format === 'date' ? imputed.map(Math.round) : imputed;
  const values = codedValues(column).slice();
  for (let row = 0, next = 0; row < values.length; row++) if (Number.isNaN(values[row])) values[row] = cells[next++];
  return column.type === 'number' ? { ...column, values } : { ...column, codes: new Int32Array(values) };
}

export function fillTable(table: Table, cells: readonly Cells[]): Table {
  const byName = new Map(cells.map(({ name, values }) => [name, values]));
  const columns = table.columns.map((column) => {
    const values = byName.get(column.name);
    return values ? fillColumn(column, values) : column;
  });
  return { ...table, columns };
}

/** The completed tables, one under another, in the long form that `pool` reads. */
export function stackImputations(table: Table, imputations: readonly (readonly Cells[])[]): TableStack {
  const ids = numberColumn(ID_COLUMN, new Float64Array(sequence(table.rowCount, 1)));
  return {
    partCount: imputations.length,
    part: (index) => ({
      rowCount: table.rowCount,
      columns: [
        numberColumn(IMPUTATION_COLUMN, new Float64Array(table.rowCount).fill(index + 1)),
        ids,
        ...fillTable(table, imputations[index]).columns,
      ],
    }),
  };
}

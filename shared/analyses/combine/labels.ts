/** Columns of names, which the reader may have taken for numbers. */
import { InputError } from '../../errors.js';
import { type Column, type FactorColumn, factorColumn } from '../../table/table.js';
import { quote } from '../../wording.js';

/** Refuses a gap. `place` opens the message. */
export function labelsOf(column: Column, place = ''): FactorColumn {
  const labels =
    column.type === 'factor'
      ? column
      : factorColumn(
          column.name,
          Array.from(column.values, (value) => (Number.isNaN(value) ? null : String(value))),
        );
  const row = labels.codes.indexOf(-1);
  if (row < 0) return labels;
  throw new InputError(`${place}row ${row + 1}, column ${quote(column.name)}: the name is missing; fill it in`);
}

/** The rows of each name that occurs. */
export function rowsByLabel({ levels, codes }: FactorColumn): { name: string; rows: number[] }[] {
  const groups = levels.map((name) => ({ name, rows: [] as number[] }));
  for (let row = 0; row < codes.length; row++) groups[codes[row]].rows.push(row);
  return groups.filter(({ rows }) => rows.length > 0);
}

/** The column's numbers. Text is refused at its first cell. */
export function numbersOf(column: Column, place = ''): Float64Array {
  if (column.type === 'number') return column.values;
  const { levels, codes } = column;
  const values = Float64Array.from(codes, (code) => Number(levels[code]));
  const row = values.findIndex((value, at) => codes[at] >= 0 && Number.isNaN(value));
  if (row < 0) return values;
  throw new InputError(
    `${place}row ${row + 1}, column ${quote(column.name)}: ${quote(levels[codes[row]])} is not a number; correct it`,
  );
}

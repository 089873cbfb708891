/** The columns and rows that `covariance` uses. */
import { InputError } from '../../errors.js';
import { usableColumns } from '../../methods/usable-columns.js';
import { sequence, take } from '../../numerics/vector.js';
import { gapCount, type NumberColumn, numberColumn, type Table } from '../../table/table.js';
import { counted, quoteList } from '../../wording.js';
import type { CovarianceOptions } from './options.js';

/** The pair tables of more columns would hold over twelve million rows. */
const MOST_COLUMNS = 5000;

export interface Data {
  /** Each of them varies. */
  readonly columns: readonly NumberColumn[];
  readonly rowCount: number;
}

export type DataSettings = Pick<CovarianceOptions, 'method' | 'exclude'>;

export function namesOf(columns: readonly { readonly name: string }[]): string[] {
  return columns.map(({ name }) => name);
}

export function inRows(columns: readonly NumberColumn[], rows: Int32Array): NumberColumn[] {
  return columns.map(({ name, values }) => numberColumn(name, take(values, rows)));
}

export function varies({ values }: NumberColumn): boolean {
  const first = values.find((value) => !Number.isNaN(value)) ?? Number.NaN;
  return values.some((value) => value < first || value > first);
}

/** The number of gaps in each row. */
function rowGaps({ columns, rowCount }: Data): Int32Array {
  const gaps = new Int32Array(rowCount);
  for (const { values } of columns) for (let row = 0; row < rowCount; row++) if (Number.isNaN(values[row])) gaps[row]++;
  return gaps;
}

function numberColumns(table: Table, exclude: readonly string[]): { columns: NumberColumn[]; warnings: string[] } {
  const { usable, warnings } = usableColumns(table, exclude);
  const factors = namesOf(usable.filter(({ type }) => type === 'factor'));
  const text = `Set aside ${quoteList(factors, factors.length)}: a covariance needs numbers.`;
  return {
    columns: usable.filter((column) => column.type === 'number'),
    warnings: factors.length > 0 ? [...warnings, text] : [...warnings],
  };
}

function checkWidth(columns: readonly NumberColumn[], warnings: readonly string[]): void {
  if (columns.length === 0) {
    throw new InputError(['no column is left; give or keep one of numbers that vary.', ...warnings].join(' '));
  }
  if (columns.length > MOST_COLUMNS) {
    throw new InputError(`${columns.length} columns are more than ${MOST_COLUMNS}; exclude some`);
  }
}

/** Empty rows are left out, and for `listwise` every row with a gap. */
export function dataOf(table: Table, { method, exclude }: DataSettings): Data & { warnings: string[] } {
  const { columns, warnings } = numberColumns(table, exclude);
  checkWidth(columns, warnings);
  const gaps = rowGaps({ columns, rowCount: table.rowCount });
  const rows = sequence(table.rowCount).filter((row) => gaps[row] < (method === 'listwise' ? 1 : columns.length));
  if (rows.length === table.rowCount) return { columns, rowCount: rows.length, warnings };
  const kept = inRows(columns, rows);
  if (method !== 'listwise') return { columns: kept, rowCount: rows.length, warnings };

  const gappiest = columns.filter(gapCount).sort((a, b) => gapCount(b) - gapCount(a));
  const left = `listwise leaves ${rows.length} of ${counted(table.rowCount, 'row')}`;
  const blamed = quoteList(namesOf(gappiest));
  if (rows.length < 2) throw new InputError(`method: ${left}; choose "em", or exclude some of ${blamed}`);
  warnings.push(`Method ${left}, since the others have a gap in ${blamed}.`);
  const flat = namesOf(kept.filter((column) => !varies(column)));
  if (flat.length > 0) warnings.push(`Set aside ${quoteList(flat, flat.length)}: the complete rows have one value.`);
  checkWidth(kept.filter(varies), warnings);
  return { columns: kept.filter(varies), rowCount: rows.length, warnings };
}

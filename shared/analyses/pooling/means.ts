/** The `means` table: the pooled mean of each number column, and the pooled proportion of each level of a factor. */
import { InputError } from '../../errors.js';
import { poolMean, poolProportion, type SampleMean } from '../../methods/pooled-summaries.js';
import { mean, variance } from '../../numerics/vector.js';
import { type Column, columnNamed, factorColumn, gapCount, makeTable, type Table } from '../../table/table.js';
import { counted, quote } from '../../wording.js';
import { numberColumns } from './tables.js';

export interface Averages {
  /** For each column, its mean, or one for each level. */
  readonly columns: readonly (readonly SampleMean[])[];
  readonly warnings: readonly string[];
}

const MOST_LEVELS = 100;
/** Beyond this, sums of squares may overflow. */
const LARGEST_VALUE = 1e100;

function faultOf(column: Column, rowCount: number): string | undefined {
  if (rowCount - gapCount(column) < 2) return 'has fewer than 2 values; remove it from means';
  if (column.type !== 'number') {
    return column.levels.length > MOST_LEVELS
      ? `has ${column.levels.length} levels, and the most is ${MOST_LEVELS}; merge some`
      : undefined;
  }
  if (column.format) return 'holds dates; average a number of days instead';
  const row = column.values.findIndex((value) => Math.abs(value) > LARGEST_VALUE);
  return row < 0 ? undefined : `is ${column.values[row]} in row ${row + 1}; correct or rescale it`;
}

/** The named columns, once each. Refuses one that cannot be averaged. */
export function averagedColumns(table: Table, names: readonly string[]): Column[] {
  return [...new Set(names)].map((name) => {
    const column = columnNamed(table, name, 'means');
    const fault = faultOf(column, table.rowCount);
    if (fault) throw new InputError(`means: column ${quote(name)} ${fault}`);
    return column;
  });
}

function sampleMeans(column: Column): SampleMean[] {
  if (column.type === 'number') {
    const values = column.values.filter((value) => !Number.isNaN(value));
    const rows = values.length;
    if (values.every((value) => value === values[0])) return [{ mean: values[0], variance: 0, rows }];
    return [{ mean: mean(values), variance: variance(values) / rows, rows }];
  }
  const codes = column.codes.filter((code) => code >= 0);
  const counts = new Float64Array(column.levels.length);
  for (const code of codes) counts[code]++;
  const rows = codes.length;
  return Array.from(counts, (count) => count / rows).map((share) => ({
    mean: share,
    variance: (share * (1 - share)) / (rows - 1),
    rows,
  }));
}

export function averagesOf(table: Table, names: readonly string[]): Averages {
  const columns = averagedColumns(table, names);
  const warnings = columns
    .filter((column) => gapCount(column) > 0)
    .map((column) => `The mean of ${quote(column.name)} leaves out ${counted(gapCount(column), 'gap')}.`);
  return { columns: columns.map(sampleMeans), warnings };
}

export function meansTable(table: Table, names: readonly string[], imputations: readonly Averages[]): Table {
  const rows = averagedColumns(table, names).flatMap((column, position) =>
    (column.type === 'number' ? [null] : column.levels).map((level, index) => {
      const samples = imputations.map(({ columns }) => columns[position][index]);
      return { name: column.name, level, ...(level === null ? poolMean(samples) : poolProportion(samples)) };
    }),
  );
  return makeTable([
    factorColumn(
      'column',
      rows.map(({ name }) => name),
    ),
    factorColumn(
      'level',
      rows.map(({ level }) => level),
    ),
    ...numberColumns(rows, ['estimate', 'se', 'df', 'lower', 'upper', 'fmi', 'mcse']),
  ]);
}

/** The matrix that `mixture` fits. Each thread builds it once, so no task carries it. */
import { InputError } from '../../errors.js';
import { observedMoments } from '../../methods/imputers/mean.js';
import { mixtureRows } from '../../methods/mixture/mixture.js';
import type { StandardRows } from '../../methods/normal/data.js';
import { setAsideWarnings, type UsableColumns, usableColumns } from '../../methods/usable-columns.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { columnNamed, gapCount, type NumberColumn, numberColumn, type Table } from '../../table/table.js';
import { counted, quoteList } from '../../wording.js';

/** Every cluster holds a covariance matrix, and a table lists its cells. */
const MOST_COLUMNS = 500;

/** The options that decide what the matrix holds. `exclude` includes the column of labels. */
export interface DataSettings {
  readonly exclude: readonly string[];
  readonly scale: boolean;
}

export interface Data {
  readonly names: readonly string[];
  /** Every row of the table. NaN is a gap. */
  readonly x: Matrix;
  /** Views of the columns of `x`. */
  readonly columns: readonly NumberColumn[];
  /** `x` as EM takes it. */
  readonly rows: StandardRows;
  /** A cell of the table is centre + spread × the cell of the matrix. */
  readonly units: readonly { centre: number; spread: number }[];
  /** The columns with one value, whose gaps take that value. */
  readonly constants: readonly UsableColumns['usable'][number][];
  readonly warnings: readonly string[];
}

export function dataSettings(table: Table, options: DataSettings & { truth?: string | undefined }): DataSettings {
  const { exclude, scale, truth } = options;
  return { exclude: truth === undefined ? exclude : [...exclude, columnNamed(table, truth, 'truth').name], scale };
}

function factorWarnings(usable: UsableColumns['usable']): string[] {
  const factors = usable.filter(({ type }) => type === 'factor');
  if (factors.length === 0) return [];
  const names = factors.map(({ name }) => name);
  const gaps = factors.some(gapCount) ? ' Gaps there remain.' : '';
  return [`Set aside ${quoteList(names, names.length)}: a Gaussian mixture needs numbers.${gaps}`];
}

function emptyRowWarnings(columns: readonly NumberColumn[], rowCount: number): string[] {
  let count = 0;
  for (let row = 0; row < rowCount; row++) if (columns.every(({ values }) => Number.isNaN(values[row]))) count++;
  const names = quoteList(columns.map(({ name }) => name));
  const text = `No value of ${names} is observed in ${counted(count, 'row')}, so the clusters and imputations there are guesses.`;
  return count > 0 ? [text] : [];
}

function prepare(table: Table, { exclude, scale }: DataSettings): Data {
  const { usable, setAside } = usableColumns(table, exclude);
  const columns = usable.filter((column) => column.type === 'number');
  const warnings = [...setAsideWarnings(setAside, { filling: true }), ...factorWarnings(usable)];
  if (columns.length === 0) {
    throw new InputError(['no column is left; give or keep one of numbers that vary.', ...warnings].join(' '));
  }
  if (columns.length > MOST_COLUMNS) {
    throw new InputError(
      `${columns.length} columns are more than the ${MOST_COLUMNS} that a mixture takes; exclude some`,
    );
  }
  const x = makeMatrix(table.rowCount, columns.length);
  const units = columns.map(({ values }, place) => {
    const { centre, spread } = scale ? observedMoments(values) : { centre: 0, spread: 1 };
    columnOf(x, place).set(values.map((value) => (value - centre) / spread));
    return { centre, spread };
  });
  const scaled = columns.map(({ name }, place) => numberColumn(name, columnOf(x, place)));
  return {
    columns: scaled,
    rows: mixtureRows(scaled, table.rowCount),
    names: columns.map(({ name }) => name),
    x,
    units,
    constants: setAside.filter(({ reason }) => reason === 'constant').map(({ column }) => column),
    warnings: [...warnings, ...emptyRowWarnings(columns, table.rowCount)],
  };
}

const latest = new WeakMap<Table, { key: string; data: Data }>();

export function dataOf(table: Table, settings: DataSettings): Data {
  const key = JSON.stringify([settings.exclude, settings.scale]);
  const kept = latest.get(table);
  if (kept?.key === key) return kept.data;
  const data = prepare(table, settings);
  latest.set(table, { key, data });
  return data;
}

/** From the table to the matrix that methods take. Each thread builds it once, so no task carries it. */
import { InputError } from '../../errors.js';
import { codedValues } from '../../methods/chained/variable.js';
import type { Visits } from '../../methods/imputers/carry.js';
import type { Incomplete } from '../../methods/imputers/imputer.js';
import { observedMoments } from '../../methods/imputers/mean.js';
import { type UsableColumns, usableColumns } from '../../methods/usable-columns.js';
import { columnOf, makeMatrix } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import { columnNamed, gapRows, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';

/** The options that decide what the matrix holds. */
export interface DataSettings {
  readonly exclude: readonly string[];
  readonly scale: boolean;
  readonly subject: string | null;
  readonly time: string | null;
}

export interface Prepared {
  readonly data: Incomplete;
  /** A cell of the table is centre + spread × the cell of the matrix. */
  readonly units: readonly { centre: number; spread: number }[];
}

const UNCHANGED = { centre: 0, spread: 1 };
/** Text that begins so sorts in order of time. */
const YEAR_FIRST = /^\d{4}[-/]\d\d(?!\d)(?![-/]\d(?!\d))/;

/** The subject and the time are carried through, like excluded columns. */
export function sortColumns(table: Table, { exclude, subject, time }: DataSettings): UsableColumns {
  return usableColumns(table, [...exclude, ...[subject, time].filter((name) => name !== null)]);
}

function prepare(table: Table, settings: DataSettings): Prepared {
  const { usable } = sortColumns(table, settings);
  const x = makeMatrix(table.rowCount, usable.length);
  const units = usable.map((column, place) => {
    const [source, target] = [codedValues(column), columnOf(x, place)];
    const { centre, spread } = settings.scale && column.type === 'number' ? observedMoments(source) : UNCHANGED;
    for (let row = 0; row < source.length; row++) target[row] = (source[row] - centre) / spread;
    return { centre, spread };
  });
  const levels = usable.map((column) => (column.type === 'factor' ? column.levels.length : 0));
  return { data: { x, levels, names: usable.map(({ name }) => name) }, units };
}

const latest = new WeakMap<Table, { key: string; prepared: Prepared }>();

export function preparedData(table: Table, settings: DataSettings): Prepared {
  const key = JSON.stringify(settings);
  const kept = latest.get(table);
  if (kept?.key === key) return kept.prepared;
  const prepared = prepare(table, settings);
  latest.set(table, { key, prepared });
  return prepared;
}

function sortKeys(table: Table, name: string | null, option: 'subject' | 'time'): Float64Array {
  if (name === null) return new Float64Array(table.rowCount);
  const column = columnNamed(table, name, option);
  const [gap] = gapRows(column);
  if (gap !== undefined) {
    throw new InputError(`${option}: row ${gap + 1} has a gap in ${quote(name)}; fill it in, or remove the row`);
  }
  const odd = column.type === 'factor' ? column.levels.find((level) => !YEAR_FIRST.test(level)) : undefined;
  if (option === 'time' && odd !== undefined) {
    throw new InputError(
      `time: ${quote(odd)} in column ${quote(name)} has no clear order; use numbers, or dates such as 2024-03-09`,
    );
  }
  return codedValues(column);
}

/** Without a subject the table is one series. Rows keep their order where the time is equal or not given. */
export function visitsOf(table: Table, { subject, time }: DataSettings): Visits {
  const [subjects, times] = [sortKeys(table, subject, 'subject'), sortKeys(table, time, 'time')];
  const order = sequence(table.rowCount).sort((a, b) => subjects[a] - subjects[b] || times[a] - times[b] || a - b);
  return { order, subjects };
}

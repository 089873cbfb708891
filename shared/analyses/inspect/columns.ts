/** The facts about each column. Nothing that a column holds is refused here. */
import { InputError } from '../../errors.js';
import { finiteMoments } from '../../methods/normal/data.js';
import { levelCounts, type SetAsideReason, usableColumns } from '../../methods/usable-columns.js';
import { dateText } from '../../table/dates.js';
import { fromRows, type Row } from '../../table/records.js';
import { type Column, type FactorColumn, gapCount, type NumberColumn, type Table } from '../../table/table.js';

/** Why models cannot use a column. `infinite` includes numbers whose squares would overflow. */
export type Fault = SetAsideReason | 'infinite';

const FACTS = ['column', 'type', 'missing', 'share', 'distinct', 'mean', 'sd', 'min', 'max', 'commonest', 'note'];

export function faultOf(column: Column, rowCount: number): Fault | undefined {
  try {
    return usableColumns({ rowCount, columns: [column] }).setAside[0]?.reason;
  } catch (error) {
    if (error instanceof InputError) return 'infinite';
    throw error;
  }
}

function numberFacts({ values, format }: NumberColumn): Row {
  const { count, mean, spread, least, most } = finiteMoments(values);
  const sorted = values.slice().sort();
  let distinct = 0;
  for (let i = 0; i < sorted.length && !Number.isNaN(sorted[i]); i++)
    if (i === 0 || sorted[i] !== sorted[i - 1]) distinct++;
  const sd = spread * Math.sqrt(count / (count - 1));
  if (!format) return { distinct, mean, sd, min: least, max: most };
  return count > 0 ? { distinct, sd, earliest: dateText(least, format), latest: dateText(most, format) } : { distinct };
}

function factorFacts(column: FactorColumn): Row {
  const counts = levelCounts(column);
  const most = counts.reduce((a, b) => Math.max(a, b), 1);
  return { distinct: counts.filter((count) => count > 0).length, commonest: column.levels[counts.indexOf(most)] };
}

export function columnsTable({ columns, rowCount }: Table): Table {
  const rows = columns.map((column) => {
    const missing = gapCount(column);
    const facts = column.type === 'number' ? numberFacts(column) : factorFacts(column);
    return {
      column: column.name,
      type: column.type === 'number' ? (column.format ?? 'number') : 'factor',
      missing,
      share: missing / rowCount,
      ...facts,
      note: faultOf(column, rowCount),
    };
  });
  const hasDates = columns.some((column) => column.type === 'number' && column.format);
  return fromRows(rows, hasDates ? [...FACTS, 'earliest', 'latest'] : FACTS);
}

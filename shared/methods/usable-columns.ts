/** Which columns an analysis can learn from. Every analysis asks here, so all set aside the same columns in the same words. */
import { InputError } from '../errors.js';
import {
  type Column,
  columnIndex,
  type FactorColumn,
  gapCount,
  type NumberColumn,
  type Table,
} from '../table/table.js';
import { quote, quoteList } from '../wording.js';

export type SetAsideReason = 'empty' | 'constant' | 'identifier';

export interface UsableColumns {
  /** In the table's order. */
  readonly usable: readonly Column[];
  /** Excluded columns are in neither list. */
  readonly setAside: readonly { readonly column: Column; readonly reason: SetAsideReason }[];
  /** One for each reason that applies. */
  readonly warnings: readonly string[];
}

/** Text is an identifier, or free text, when at least this share of its cells are distinct. */
const IDENTIFIER_SHARE = 0.9;
const FEWEST_IDENTIFIERS = 6;
const MANY_LEVELS = 10;
const IDENTIFIER_NAME = /(?:^|[\W_])(?:id|Id|ID)$|[a-z](?:Id|ID)$/;
/** Squares of larger numbers, summed, would overflow. */
const LARGEST_NUMBER = 1e150;

const REASONS: Readonly<Record<SetAsideReason, string>> = {
  empty: 'no value is observed',
  constant: 'every observed value is the same',
  identifier: 'nearly every value is different, as in an identifier or free text',
};

/** The number of rows at each level. */
export function levelCounts({ levels, codes }: FactorColumn): Int32Array {
  const counts = new Int32Array(levels.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  return counts;
}

function factorFault(column: FactorColumn): SetAsideReason | undefined {
  const counts = levelCounts(column).filter((count) => count > 0);
  if (counts.length < 2) return counts.length === 0 ? 'empty' : 'constant';
  const observed = counts.reduce((sum, count) => sum + count);
  return counts.length >= Math.max(FEWEST_IDENTIFIERS, IDENTIFIER_SHARE * observed) ? 'identifier' : undefined;
}

function numberFault({ name, values }: NumberColumn): SetAsideReason | undefined {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Math.abs(value) > LARGEST_NUMBER) {
      const fault = Number.isFinite(value) ? `${value} is too large to model` : 'an infinite value cannot be modelled';
      throw new InputError(
        `row ${row + 1}, column ${quote(name)}: ${fault}; correct it, make it a gap, or exclude the column`,
      );
    }
    if (value < least) least = value;
    if (value > most) most = value;
  }
  if (!(least < most)) return least === most ? 'constant' : 'empty';
  // Distinct whole numbers may as well be years or counts, so the name must agree.
  const named = IDENTIFIER_NAME.test(name) && values.length >= FEWEST_IDENTIFIERS;
  return named && values.every(Number.isInteger) && new Set(values).size === values.length ? 'identifier' : undefined;
}

/**
 * Sorts the columns that `exclude` does not name, and refuses infinite values in them.
 * A column in `keep` was asked for by name, and is not taken for an identifier.
 */
export function usableColumns(
  table: Table,
  exclude: readonly string[] = [],
  keep: readonly string[] = [],
): UsableColumns {
  const excluded = new Set(exclude.map((name) => columnIndex(table, name, 'exclude')));
  const usable: Column[] = [];
  const setAside: UsableColumns['setAside'][number][] = [];
  for (const column of table.columns.filter((_, index) => !excluded.has(index))) {
    const reason = column.type === 'number' ? numberFault(column) : factorFault(column);
    if (reason === undefined || (reason === 'identifier' && keep.includes(column.name))) usable.push(column);
    else setAside.push({ column, reason });
  }
  return { usable, setAside, warnings: setAsideWarnings(setAside) };
}

/** One for each reason. With `filling`, each also says what an imputation does with the columns' gaps. */
export function setAsideWarnings(setAside: UsableColumns['setAside'], { filling = false } = {}): string[] {
  const listed = (columns: readonly Column[]): string =>
    quoteList(
      columns.map(({ name }) => name),
      columns.length,
    );
  return Object.entries(REASONS).flatMap(([reason, why]) => {
    const columns = setAside.filter((entry) => entry.reason === reason).map(({ column }) => column);
    if (columns.length === 0) return [];
    const gappy = filling ? columns.filter((column) => gapCount(column) > 0) : [];
    const fate = reason === 'constant' ? 'were filled with the one value observed' : 'remain';
    return [`Set aside ${listed(columns)}: ${why}.${gappy.length > 0 ? ` The gaps in ${listed(gappy)} ${fate}.` : ''}`];
  });
}

/** The end of a refusal for too many coefficients. It names the factor that makes most of them, if one does. */
export function levelsRemedy(columns: readonly Column[]): string {
  const [largest] = columns
    .filter((column) => column.type === 'factor')
    .sort((a, b) => b.levels.length - a.levels.length);
  if (!largest || largest.levels.length <= Math.max(MANY_LEVELS, columns.length)) return '';
  return `; ${quote(largest.name)} has ${largest.levels.length} levels, so merge some or leave it out`;
}

/** Pearson's correlation over the first `most` rows where both are observed; NaN if either is constant there. */
export function pairCorrelation(x: Float64Array, y: Float64Array, most = x.length): { r: number; count: number } {
  let [count, meanX, meanY, xx, yy, xy] = [0, 0, 0, 0, 0, 0];
  for (let row = 0; row < x.length && count < most; row++) {
    const dx = x[row] - meanX;
    const dy = y[row] - meanY;
    if (Number.isNaN(dx + dy)) continue;
    const step = 1 / ++count;
    meanX += dx * step;
    meanY += dy * step;
    xx += dx * dx * (1 - step);
    yy += dy * dy * (1 - step);
    xy += dx * dy * (1 - step);
  }
  return { r: xy / (Math.sqrt(xx) * Math.sqrt(yy)), count };
}

/** Below 1, so that a change of units followed by rounding still counts. */
const DUPLICATE_CORRELATION = 0.9995;
const FEWEST_SHARED_ROWS = 10;

function numbersAgree(x: Float64Array, y: Float64Array): boolean {
  // A few rows rule out nearly every pair.
  if (Math.abs(pairCorrelation(x, y, FEWEST_SHARED_ROWS).r) < 0.9) return false;
  const { r, count } = pairCorrelation(x, y);
  return count >= FEWEST_SHARED_ROWS && Math.abs(r) >= DUPLICATE_CORRELATION;
}

function levelsAgree(a: FactorColumn, b: FactorColumn): boolean {
  const [forward, backward] = [new Map<number, number>(), new Map<number, number>()];
  let count = 0;
  for (let row = 0; row < a.codes.length; row++) {
    const [x, y] = [a.codes[row], b.codes[row]];
    if (x < 0 || y < 0) continue;
    if ((forward.get(x) ?? y) !== y || (backward.get(y) ?? x) !== x) return false;
    forward.set(x, y);
    backward.set(y, x);
    count++;
  }
  return forward.size > 1 && count >= Math.max(FEWEST_SHARED_ROWS, 2 * forward.size);
}

function areDuplicates(a: Column, b: Column): boolean {
  if (a.type === 'number') return b.type === 'number' && numbersAgree(a.values, b.values);
  return b.type === 'factor' && levelsAgree(a, b);
}

/** Groups of columns that say the same, in other units or with other labels. Each keeps the order given. */
export function duplicateColumns<Kind extends Column>(columns: readonly Kind[]): Kind[][] {
  const groups: Kind[][] = [];
  for (const column of columns) {
    const group = groups.find(([first]) => areDuplicates(first, column));
    if (group) group.push(column);
    else groups.push([column]);
  }
  return groups.filter((group) => group.length > 1);
}

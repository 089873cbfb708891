/** The two methods that guess nothing: `listwise` drops the rows with gaps, and `indicator` marks the gaps. */
import { InputError } from '../../errors.js';
import { codedValues } from '../../methods/chained/variable.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, gapCount, isGap, makeTable, numberColumn, type Table, takeRows } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { fillTable } from '../mice/completion.js';

export interface Completion {
  readonly completed: Table;
  readonly warnings: readonly string[];
}

/** `incomplete` holds the columns whose gaps count. */
export function dropIncompleteRows(table: Table, incomplete: readonly Column[]): Completion {
  const rows = sequence(table.rowCount).filter((row) => !incomplete.some((column) => isGap(column, row)));
  const names = quoteList(incomplete.toSorted((a, b) => gapCount(b) - gapCount(a)).map(({ name }) => name));
  if (rows.length === 0) {
    throw new InputError(
      `method: listwise leaves no row, since each has a gap in one of ${names}; exclude some of them, or choose another method`,
    );
  }
  const dropped = `Dropped ${table.rowCount - rows.length} of ${counted(table.rowCount, 'row')} for gaps in ${names}. Estimates from the rest may be biased unless the gaps are completely at random.`;
  return { completed: takeRows(table, rows), warnings: incomplete.length > 0 ? [dropped] : [] };
}

function indicatorOf(table: Table, column: Column): Column {
  const name = `${column.name}_missing`;
  if (table.columns.some((other) => other.name === name)) {
    throw new InputError(
      `column ${quote(name)}: the indicator of ${quote(column.name)} needs this name; rename the column`,
    );
  }
  return numberColumn(
    name,
    codedValues(column).map((value) => Number(Number.isNaN(value))),
  );
}

/** A gap becomes zero, or a factor's reference level, and each incomplete column gains a 0/1 column. */
export function markGaps(table: Table, incomplete: readonly Column[]): Completion {
  const zeros = incomplete.map((column) => ({ name: column.name, values: new Float64Array(gapCount(column)) }));
  const indicators = incomplete.map((column) => indicatorOf(table, column));
  const note = `Gaps in ${quoteList(zeros.map(({ name }) => name))} became zero or the first level, and mean nothing without their _missing columns. This method can bias a regression even when gaps are completely at random.`;
  return {
    completed: makeTable([...fillTable(table, zeros).columns, ...indicators]),
    warnings: incomplete.length > 0 ? [note] : [],
  };
}

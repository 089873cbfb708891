/** The tables that count the gaps: by pattern, and over the whole table. */
import { absentIn, type Patterns, patternCount, rowsOf } from '../../methods/patterns.js';
import { fromRows } from '../../table/records.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';

/** Patterns name their columns until this many names have been written, which bounds the size of the result. */
const MOST_NAMES = 2_000_000;

export function patternsTable(table: Table, patterns: Patterns): { patterns: Table; warnings: string[] } {
  const each = <Value>(value: (pattern: number) => Value): Value[] =>
    Array.from({ length: patternCount(patterns) }, (_, pattern) => value(pattern));
  const names = table.columns.map(({ name }) => (/[,"]/.test(name) ? quote(name) : name));
  const lists = each((pattern) => {
    if (patterns.absentStarts[pattern] > MOST_NAMES) return null;
    return Array.from(absentIn(patterns, pattern), (column) => names[column]).join(', ') || '(none)';
  });
  const sizes = each((pattern) => rowsOf(patterns, pattern).length);
  const named = lists.indexOf(null);
  return {
    patterns: makeTable([
      numberColumn(
        'pattern',
        each((pattern) => pattern + 1),
      ),
      numberColumn('rows', sizes),
      numberColumn(
        'share',
        sizes.map((size) => size / table.rowCount),
      ),
      numberColumn(
        'first',
        each((pattern) => rowsOf(patterns, pattern)[0] + 1),
      ),
      numberColumn(
        'missing',
        each((pattern) => absentIn(patterns, pattern).length),
      ),
      factorColumn('columns', lists),
    ]),
    warnings:
      named < 0
        ? []
        : [
            `Only the ${named} commonest of ${lists.length} patterns list their columns; for the others, see the row that "first" gives.`,
          ],
  };
}

export function summaryTable({ rowCount, columns }: Table, patterns: Patterns): Table {
  let [missing, complete, empty] = [0, 0, 0];
  for (let pattern = 0; pattern < patternCount(patterns); pattern++) {
    const [rows, absent] = [rowsOf(patterns, pattern).length, absentIn(patterns, pattern).length];
    missing += rows * absent;
    if (absent === 0) complete = rows;
    else if (absent === columns.length) empty = rows;
  }
  const share = missing / (rowCount * columns.length);
  return fromRows([
    { rows: rowCount, columns: columns.length, missing, share, complete, empty, patterns: patternCount(patterns) },
  ]);
}

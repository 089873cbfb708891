/** Little's test on whichever columns allow it, or the reason why there is no test. */
import { type LittleTest, littleDf, littleTest } from '../../methods/little.js';
import { type StandardRows, standardRows } from '../../methods/normal/data.js';
import { EM_DEFAULTS, fitNormal, type NormalFit } from '../../methods/normal/em.js';
import { absentIn, pairsNeverTogether, patternCount, rowsOf } from '../../methods/patterns.js';
import { fromRows } from '../../table/records.js';
import { gapCount, type NumberColumn, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { type Fault, faultOf } from './columns.js';

/** Unless `iterations` is given, EM may do about this many multiplications, so that a first look stays quick. */
const WORK_ALLOWED = 1e11;
/** What a row costs in a pass, however few its cells, counted in multiplications. */
const ROW_WORK = 500;
const FEWEST_ITERATIONS = 20;
const MOST_PAIRS_NAMED = 4;

const LEFT_OUT: Readonly<Record<Fault | 'factor', string>> = {
  factor: 'it takes only numbers',
  empty: 'no value is observed',
  constant: 'every observed value is the same',
  identifier: 'every value is different, as in an identifier',
  infinite: 'a value is infinite, or too large to model',
};

interface Outcome {
  readonly test?: LittleTest & { columns: number; patterns: number; iterations: number };
  readonly warnings: readonly string[];
}

function noTest(reason: string): Outcome {
  return { warnings: [`Little's test was not computed: ${reason}.`] };
}

function testableColumns({ columns, rowCount }: Table): { columns: NumberColumn[]; warnings: string[] } {
  const faults = columns.map((column) => (column.type === 'factor' ? 'factor' : faultOf(column, rowCount)));
  const warnings = Object.entries(LEFT_OUT).flatMap(([fault, why]) => {
    const names = columns.filter((_, j) => faults[j] === fault).map(({ name }) => name);
    return names.length > 0 ? [`Little's test leaves out ${quoteList(names)}: ${why}.`] : [];
  });
  return {
    columns: columns.filter((column, j): column is NumberColumn => column.type === 'number' && !faults[j]),
    warnings,
  };
}

/** Depends on the table alone, never on a clock. */
function affordableIterations({ values, patterns }: StandardRows): number {
  const width = values.rows;
  let work = values.columns * (width * width + ROW_WORK) + 2 * width ** 3;
  for (let pattern = 0; pattern < patternCount(patterns); pattern++) {
    const absent = absentIn(patterns, pattern).length;
    work += Math.min(absent, width - absent) ** 3;
  }
  return Math.min(EM_DEFAULTS.iterations, Math.floor(WORK_ALLOWED / work));
}

function whyUnfitted({ status, dependent, iterations }: NormalFit, names: readonly string[]): string {
  if (status === 'unfinished') {
    return `EM did not converge in ${counted(iterations, 'iteration')}; raise "iterations", or exclude the columns with most gaps`;
  }
  const culprits = quoteList(dependent.map((column) => names[column])) || 'a column';
  return (
    `other columns predict ${culprits} exactly, because they are collinear or too seldom observed together; ` +
    'exclude a column that repeats others, or those with most gaps'
  );
}

/** What weakens a test that could be computed. */
function cautions({ values, patterns }: StandardRows, names: readonly string[]): string[] {
  const warnings: string[] = [];
  const pairs = pairsNeverTogether(patterns, names.length);
  if (pairs.length > 0) {
    const named = pairs.slice(0, MOST_PAIRS_NAMED).map(([a, b]) => `${quote(names[a])} and ${quote(names[b])}`);
    const more = pairs.length > named.length ? ` (${pairs.length} pairs in all)` : '';
    warnings.push(
      `No row has both ${named.join(', or ')}${more}, so their covariance is unknown. Little's test does not use it.`,
    );
  }
  let alone = 0;
  for (let pattern = 0; pattern < patternCount(patterns); pattern++)
    if (rowsOf(patterns, pattern).length === 1) alone++;
  if (2 * alone > values.columns) {
    warnings.push(
      `Little's test has little power here: ${alone} of ${values.columns} rows share their pattern with no other, so a large p says little.`,
    );
  }
  return warnings;
}

function testColumns(columns: readonly NumberColumn[], rowCount: number, given: number | undefined): Outcome {
  if (columns.length === 0) return noTest('there is no number column that it can use');
  if (columns.every((column) => gapCount(column) === 0)) return noTest('the columns that it can use have no gaps');
  if (columns.length >= rowCount) {
    return noTest(
      `it needs more rows than columns, and has ${counted(rowCount, 'row')} for ${counted(columns.length, 'column')}; exclude some columns`,
    );
  }
  const rows = standardRows(columns, rowCount);
  const names = columns.map(({ name }) => name);
  if (littleDf(rows) <= 0)
    return noTest(`none of ${quoteList(names)} is observed in two patterns, so there are no means to compare`);
  const iterations = given ?? affordableIterations(rows);
  if (given === undefined && iterations < FEWEST_ITERATIONS) {
    return noTest(
      `EM would be slow on ${rowCount} rows and ${columns.length} columns; set "iterations" to run it anyway, or exclude some columns`,
    );
  }
  const fit = fitNormal(rows, { iterations });
  if (fit.status !== 'converged') return noTest(whyUnfitted(fit, names));
  const sizes = { columns: columns.length, patterns: patternCount(rows.patterns), iterations: fit.iterations };
  return { test: { ...littleTest(rows, fit.normal), ...sizes }, warnings: cautions(rows, names) };
}

/** One row, of gaps if there is no test. */
export function mcarTable(table: Table, iterations: number | undefined): { mcar: Table; warnings: string[] } {
  const hasGaps = table.columns.some((column) => gapCount(column) > 0);
  const testable = testableColumns(table);
  const { test, warnings } = hasGaps
    ? testColumns(testable.columns, table.rowCount, iterations)
    : noTest('there are no gaps');
  return {
    mcar: fromRows([{ ...test }], ['statistic', 'df', 'p', 'columns', 'patterns', 'iterations']),
    warnings: [...warnings, ...(hasGaps ? testable.warnings : [])],
  };
}

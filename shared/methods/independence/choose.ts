/** Picks the independence test that suits the columns, and builds it on one table or on several imputations. */
import { InputError } from '../../errors.js';
import { type Column, factorColumn, lengthOf, numberColumn } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import { codedValues, withoutGaps } from '../chained/variable.js';
import { chiSquaredReference, normalReference, type Reference, type Statistic, testFrom } from './evidence.js';
import { gSquaredStatistic } from './g-squared.js';
import { mixedStatistic } from './mixed.js';
import { normalScores } from './normal-scores.js';
import { Sample } from './sample.js';
import type { IndependenceTest } from './test.js';
import { fisherScanner, fisherStatistic } from './testwise-fisher.js';

export const TEST_OPTIONS = ['auto', 'fisher', 'rank', 'g2', 'mixed'] as const;
export type TestOption = (typeof TEST_OPTIONS)[number];
export type TestName = Exclude<TestOption, 'auto'>;

interface TestKind {
  readonly needs: string;
  readonly suits: (column: Column) => boolean;
  readonly prepare: (column: Column) => Column;
  readonly statistic: (sample: Sample) => Statistic;
  readonly scanner?: (sample: Sample) => Statistic;
  readonly reference: Reference;
}

/** Categories are often coded as numbers, which `g2` takes for levels if they are this few. */
const MOST_CODES = 10;

function isNumber(column: Column): boolean {
  return column.type === 'number';
}

function asFactor(column: Column): Column {
  if (column.type === 'factor') return column;
  const texts = Array.from(column.values, (value) => (Number.isNaN(value) ? null : String(value)));
  return factorColumn(column.name, texts);
}

const fisher: TestKind = {
  needs: 'numbers',
  suits: isNumber,
  prepare: (column) => column,
  statistic: fisherStatistic,
  scanner: fisherScanner,
  reference: normalReference,
};

const KINDS: Readonly<Record<TestName, TestKind>> = {
  fisher,
  rank: { ...fisher, prepare: (column) => numberColumn(column.name, normalScores(codedValues(column))) },
  g2: {
    needs: `factors, or numbers with at most ${MOST_CODES} distinct values`,
    suits: (column) => column.type === 'factor' || new Set(withoutGaps(column.values)).size <= MOST_CODES,
    prepare: asFactor,
    statistic: gSquaredStatistic,
    reference: chiSquaredReference,
  },
  mixed: {
    needs: 'numbers or factors',
    suits: () => true,
    prepare: (column) => column,
    statistic: mixedStatistic,
    reference: chiSquaredReference,
  },
};

/** Refuses a test that does not suit the columns. */
export function chooseTest(option: TestOption, columns: readonly Column[]): TestName {
  if (option === 'auto') return columns.every(isNumber) ? 'fisher' : columns.some(isNumber) ? 'mixed' : 'g2';
  const unsuited = columns.filter((column) => !KINDS[option].suits(column)).map(({ name }) => name);
  if (unsuited.length === 0) return option;
  throw new InputError(
    `test: ${option} needs ${KINDS[option].needs}, so it does not suit ${quoteList(unsuited)}; choose "mixed", or exclude ${unsuited.length === 1 ? 'it' : 'them'}`,
  );
}

function sampleOf(columns: readonly Column[], { prepare }: TestKind): Sample {
  const prepared: (Column | undefined)[] = new Array(columns.length);
  const columnAt = (variable: number): Column => {
    prepared[variable] ??= prepare(columns[variable]);
    return prepared[variable];
  };
  return new Sample(columnAt, columns.length, columns.length > 0 ? lengthOf(columns[0]) : 0);
}

/**
 * `tables` holds one list of columns, or one for each imputation, over which every test is then pooled.
 * Variables are places in the list. A test leaves out the rows with a gap in any of its variables.
 */
export function makeTest(name: TestName, tables: readonly (readonly Column[])[]): IndependenceTest {
  const kind = KINDS[name];
  const samples = tables.map((columns) => sampleOf(columns, kind));
  return testFrom(samples.map(kind.statistic), kind.reference, kind.scanner && samples.map(kind.scanner));
}

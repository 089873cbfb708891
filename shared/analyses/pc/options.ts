/** The options of `pc`, and the problem that they make of a table. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { chooseTest, TEST_OPTIONS } from '../../methods/independence/choose.js';
import { COLLIDER_RULES } from '../../methods/pc/colliders.js';
import type { Knowledge } from '../../methods/pc/knowledge.js';
import { usableColumns } from '../../methods/usable-columns.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, compareCodePoints, gapCount, isGap, type Table } from '../../table/table.js';
import { counted, quoteList } from '../../wording.js';
import { excludeOption } from '../options.js';
import type { Source } from './evidence.js';
import { knowledgeOptions, resolveKnowledge } from './knowledge.js';

/** Fisher's z has n − 3 degrees of freedom. */
const FEWEST_ROWS = 4;

const level = z.number().gt(0).lt(1);

export const pcOptions = z.strictObject({
  alpha: z
    .union([level, z.array(level).min(1).max(100)])
    .default(0.01)
    .describe('level of the tests; smaller gives fewer edges. A list gives a path, and its first is the main graph')
    .meta({ placeholder: 'values' }),
  maxDepth: z.int().min(0).optional().describe('largest conditioning set in the search for edges; by default no limit'),
  colliders: z
    .enum(COLLIDER_RULES)
    .default('majority')
    .describe('how a collider is decided')
    .meta({ placeholder: 'rule' }),
  test: z
    .enum(TEST_OPTIONS)
    .default('auto')
    .describe('independence test; auto is fisher for numbers, g2 for factors and mixed for both')
    .meta({ placeholder: 'name' }),
  missing: z
    .enum(['testwise', 'listwise', 'mice'])
    .default('testwise')
    .describe('drop rows with gaps for each test (testwise) or for all (listwise), or pool over imputations (mice)')
    .meta({ placeholder: 'name' }),
  m: z.int().min(2).max(1000).default(20).describe('mice: number of imputations'),
  iterations: z.int().min(1).max(10_000).default(10).describe('mice: rounds of each chain'),
  ...knowledgeOptions,
  exclude: excludeOption,
  bootstrap: z
    .int()
    .min(0)
    .max(100_000)
    .default(0)
    .describe('number of resamples from which to count edge frequencies'),
});

export type PcOptions = z.output<typeof pcOptions>;

export interface Problem {
  /** The variables, in the order of their names, so that the order of the columns plays no part. */
  readonly names: readonly string[];
  readonly source: Source;
  readonly knowledge: Knowledge;
  readonly warnings: readonly string[];
}

function completeRows(table: Table, gappy: readonly Column[]): Int32Array {
  const rows = sequence(table.rowCount).filter((row) => !gappy.some((column) => isGap(column, row)));
  if (rows.length >= FEWEST_ROWS) return rows;
  const worst = [...gappy].sort((a, b) => gapCount(b) - gapCount(a)).map(({ name }) => name);
  throw new InputError(
    `missing: listwise leaves ${counted(rows.length, 'complete row')}, and a test needs ${FEWEST_ROWS}; choose "testwise" or "mice", or exclude the columns with the most gaps: ${quoteList(worst, 3)}`,
  );
}

/** Refuses options that do not suit the table. */
export function problemOf(table: Table, options: PcOptions): Problem {
  if (table.rowCount < FEWEST_ROWS) {
    throw new InputError(
      `the table has ${counted(table.rowCount, 'row')}, and a test needs ${FEWEST_ROWS}; give more rows`,
    );
  }
  const { usable, warnings } = usableColumns(table, options.exclude);
  if (usable.length < 2) {
    const fault = `the table has ${counted(usable.length, 'usable column')}, and a graph needs 2; add columns, or exclude fewer.`;
    throw new InputError([fault, ...warnings].join(' '));
  }
  const columns = [...usable].sort((a, b) => compareCodePoints(a.name, b.name));
  const names = columns.map(({ name }) => name);
  const placeOf = new Map(table.columns.map((column, place) => [column, place]));
  const test = chooseTest(options.test, columns);
  const gappy = columns.filter((column) => gapCount(column) > 0);
  const rows = options.missing === 'listwise' && gappy.length > 0 ? completeRows(table, gappy) : undefined;
  const dropped = rows
    ? [
        `Dropped ${table.rowCount - rows.length} of ${table.rowCount} rows for gaps in ${quoteList(gappy.map(({ name }) => name))}.`,
      ]
    : [];
  return {
    names,
    source: {
      test,
      places: columns.map((column) => placeOf.get(column) ?? -1),
      byCorrelations: (test === 'fisher' || test === 'rank') && (gappy.length === 0 || rows !== undefined),
      ...(rows && { rows }),
    },
    knowledge: resolveKnowledge(table, options, names),
    warnings: [...warnings, ...dropped],
  };
}

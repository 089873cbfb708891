/** The `inspect` analysis: a first look at a table's columns and gaps. It succeeds on any table. */
import * as z from 'zod';
import { groupByPattern } from '../../methods/patterns.js';
import { columnIndex, type Table } from '../../table/table.js';
import { defineAnalysis, defineTask } from '../define.js';
import { excludeOption } from '../options.js';
import { columnsTable } from './columns.js';
import { gapFigures } from './figures.js';
import { mcarTable } from './mcar.js';
import { patternsTable, summaryTable } from './patterns.js';

const inspectOptions = z.strictObject({
  exclude: excludeOption,
  iterations: z
    .int()
    .min(1)
    .optional()
    .describe("the most EM iterations for Little's test; by default 1000, or fewer on a large table")
    .meta({ placeholder: 'n' }),
});

type InspectOptions = z.output<typeof inspectOptions>;

function included(table: Table, exclude: readonly string[]): Table {
  const excluded = new Set(exclude.map((name) => columnIndex(table, name, 'exclude')));
  return { rowCount: table.rowCount, columns: table.columns.filter((_, index) => !excluded.has(index)) };
}

const describeTask = defineTask('inspect.describe', (table, { exclude }: Pick<InspectOptions, 'exclude'>) => {
  const used = included(table, exclude);
  const grouped = groupByPattern(used.columns, used.rowCount);
  const { patterns, warnings } = patternsTable(used, grouped);
  const tables = { summary: summaryTable(used, grouped), columns: columnsTable(table), patterns };
  return { tables, figures: gapFigures(used, grouped), warnings };
});

const mcarTask = defineTask('inspect.mcar', (table, { exclude, iterations }: InspectOptions) =>
  mcarTable(included(table, exclude), iterations),
);

export const inspect = defineAnalysis({
  name: 'inspect',
  options: inspectOptions,
  tasks: [describeTask, mcarTask],
  examples: ['lacuna inspect examples/airquality.csv', 'lacuna inspect examples/airquality.csv --exclude Month,Day'],
  check(table, { exclude }) {
    included(table, exclude);
  },
  async run(job, _table, options) {
    const { tables, figures, warnings } = await job.run(describeTask, { exclude: options.exclude }, 'columns');
    const test = await job.run(mcarTask, options, "Little's test");
    return {
      tables: { ...tables, mcar: test.mcar },
      headline: ['summary', 'columns', 'mcar'],
      figures,
      warnings: [...test.warnings, ...warnings],
    };
  },
});

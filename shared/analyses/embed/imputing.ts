/** Fills the gaps as `impute` would, for an embedding that does without the correction. */
import { codedValues, withoutGaps } from '../../methods/chained/variable.js';
import { type Column, makeTable, numberColumn, type Table } from '../../table/table.js';
import type { Job, Task } from '../define.js';
import { sortColumns } from '../impute/data.js';
import { fillGaps } from '../impute/index.js';
import { imputeOptions, settingsOf } from '../impute/options.js';
import { choose } from '../impute/search.js';
import { candidatesTask, fillTask, scoreTask } from '../impute/tasks.js';
import { fillTable } from '../mice/completion.js';
import { failureWarnings } from '../tuning/search.js';
import type { Selection } from './data.js';

export const imputingTasks: readonly Task<never, unknown>[] = [candidatesTask, scoreTask, fillTask];

/** Keeps the gaps of rows that are not embedded. Gaps that remain in the others belong to a constant column. */
function onRows(column: Column, rows: Int32Array): Column {
  const values = codedValues(column);
  const [constant] = withoutGaps(values);
  const kept = new Float64Array(values.length).fill(Number.NaN);
  for (const row of rows) kept[row] = Number.isNaN(values[row]) ? constant : values[row];
  return numberColumn(column.name, kept);
}

/** A table of the embedded columns alone. The method's parameters are tuned on hidden cells. */
export async function imputeFirst(
  job: Job,
  table: Table,
  { places, rows, carried }: Selection,
  method: string,
): Promise<{ completed: Table; method: string; warnings: string[] }> {
  const options = imputeOptions.parse({ method, exclude: carried.map(({ name }) => name) });
  const { usable } = sortColumns(table, settingsOf(options));
  const { winner, own, search, warnings } = await choose(job, table, options, usable.length);
  const filled = await fillGaps(job, table, options, usable, {
    method: winner.method,
    point: own.trials[own.best].point,
  });
  const { columns } = fillTable(table, filled.fills);
  return {
    completed: makeTable(Array.from(places, (place) => onRows(columns[place], rows))),
    method: winner.method,
    warnings: [...warnings, ...failureWarnings(search), ...filled.warnings],
  };
}

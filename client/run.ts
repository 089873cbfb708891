/** The library's way to run a job. */
import type * as z from 'zod';
import type { AnalysisName, registry } from '../shared/analyses/registry.js';
import { InputError } from '../shared/errors.js';
import type { readOptions } from '../shared/table/read-options.js';
import { fromRows, type Row } from '../shared/table/records.js';
import { makeTable, type Table } from '../shared/table/table.js';
import { execute, type RunSettings } from './execute.js';
import { checkJobFields } from './job-fields.js';
import type { Result } from './read-result.js';

/** The options of a built-in analysis, as they are given. */
export type OptionsOf<Name extends AnalysisName> = z.input<
  Awaited<ReturnType<(typeof registry)[Name]['load']>>['options']
>;

/** The same fields as a job file. */
export interface JobOf<Name extends AnalysisName> {
  readonly analysis: Name;
  /** A file's path, a table, or an array of row objects. */
  readonly data: string | Table | readonly Row[];
  readonly seed?: number;
  readonly options?: OptionsOf<Name>;
  /** How to read the file. */
  readonly read?: z.input<typeof readOptions>;
}

function dataOf(data: unknown): string | Table {
  if (typeof data === 'string') return data;
  if (Array.isArray(data)) return fromRows(data);
  const columns = (data as Partial<Table> | undefined)?.columns;
  if (Array.isArray(columns)) return makeTable(columns);
  throw new InputError("data: give a file's path, a table, or an array of row objects");
}

/** Runs a job and gives its tables. It rejects with `InputError` if the data or options are refused. */
export async function run<Name extends AnalysisName>(job: JobOf<Name>, settings: RunSettings = {}): Promise<Result> {
  const fields = checkJobFields(job);
  const outcome = await execute({ ...fields, data: dataOf(fields.data) }, settings);
  const tables: Record<string, Table> = {};
  for (const [name, load] of outcome.tables) tables[name] = await load();
  return { tables, warnings: outcome.warnings };
}

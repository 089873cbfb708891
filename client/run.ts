/** The library's way to run a job. */
import type * as z from 'zod';
import type { AnalysisName, registry } from '../shared/analyses/registry.js';
import { InputError } from '../shared/errors.js';
import type { readOptions } from '../shared/table/read-options.js';
import { fromRows, type Row } from '../shared/table/records.js';
import { makeTable, type Table } from '../shared/table/table.js';
import type { WriteOptions } from '../shared/table/write-options.js';
import { execute, type RunSettings } from './execute.js';
import { checkJobFields } from './job-fields.js';
import type { Result } from './read-result.js';

type TableLike = Table | readonly Row[];

/** The options of an analysis, as they are given. Those of a plug-in's analysis are checked only when it runs. */
export type OptionsOf<Name extends string> = Name extends AnalysisName
  ? z.input<Awaited<ReturnType<(typeof registry)[Name]['load']>>['options']>
  : Readonly<Record<string, unknown>>;

/** The fields of a job file, and tables in place of files. */
export interface JobOf<Name extends string> {
  readonly analysis: Name;
  /** A file's path, a table, or an array of row objects. */
  readonly data: string | TableLike;
  readonly seed?: number;
  readonly options?: OptionsOf<Name>;
  /** How to read files. */
  readonly read?: z.input<typeof readOptions>;
  /** How to write the result's files. */
  readonly write?: WriteOptions;
  /** Tables to use in place of the further files that the options name. */
  readonly attachments?: Readonly<Record<string, TableLike>>;
}

function tableOf(data: unknown, field: string): Table {
  if (Array.isArray(data)) return fromRows(data);
  const columns = (data as Partial<Table> | undefined)?.columns;
  if (Array.isArray(columns)) return makeTable(columns);
  throw new InputError(`${field}: give a table or an array of row objects, or name a file`);
}

/** Runs a job and gives its tables. It rejects with `InputError` if the data or options are refused. */
export async function run<Name extends AnalysisName | (string & {})>(
  job: JobOf<Name>,
  settings: RunSettings = {},
): Promise<Result> {
  const { attachments: given = {}, ...rest } = job ?? {};
  const fields = checkJobFields(rest);
  const data = typeof fields.data === 'string' ? fields.data : tableOf(fields.data, 'data');
  const attachments = new Map(
    Object.entries(given).map(([name, table]) => [name, tableOf(table, `attachments.${name}`)]),
  );
  const outcome = await execute({ ...fields, data, attachments }, settings);
  const tables: Record<string, Table> = {};
  for (const [name, load] of outcome.tables) tables[name] = await load();
  return { tables, warnings: outcome.warnings };
}

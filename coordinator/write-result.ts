/** Turns a result into its files: a CSV file for each table, the report, and last the manifest. */

import { setImmediate } from 'node:timers/promises';
import type { AnalysisResult } from '../shared/analyses/define.js';
import { RunError } from '../shared/errors.js';
import { ENGINE_VERSION } from '../shared/generated/version.js';
import {
  isResultFileName,
  type JobSpec,
  MANIFEST_FILE,
  type Manifest,
  REPORT_FILE,
  RESULT_FORMAT_VERSION,
  type TableEntry,
} from '../shared/protocol/job.js';
import type { Value } from '../shared/protocol/value.js';
import { columnEntry } from '../shared/table/column-type.js';
import { FormulaGuard } from '../shared/table/csv/guard.js';
import { csvChunks } from '../shared/table/csv/write.js';
import { asStack, type TableStack } from '../shared/table/stack.js';
import type { Table } from '../shared/table/table.js';
import { quote, quoteList } from '../shared/wording.js';
import type { FileSink } from './executor.js';

/** What a result was computed from. */
interface Origin {
  readonly spec: JobSpec;
  readonly table: Table;
  readonly value: Value;
  readonly signal?: AbortSignal;
}

function fileNames({ tables, files = {} }: AnalysisResult): string[] {
  const names = [...Object.keys(tables).map((name) => `${name}.csv`), ...Object.keys(files), REPORT_FILE];
  const bad = names.find((name, i) => !isResultFileName(name) || name === MANIFEST_FILE || names.indexOf(name) < i);
  if (bad === undefined) return names;
  throw new RunError(
    `a result cannot hold the file ${quote(bad)}; give it its own name, of letters, digits, "-" and "_"`,
  );
}

/** Lets the event loop turn between chunks, so that a coordinator keeps answering while it writes. */
async function* paced(chunks: Iterable<Uint8Array>, signal: AbortSignal | undefined): AsyncIterable<Uint8Array> {
  for (const chunk of chunks) {
    signal?.throwIfAborted();
    yield chunk;
    await setImmediate();
  }
}

/** Writes a table, and counts its rows on the way, since a stack makes its parts anew each time. */
async function writeTable(
  name: string,
  stack: TableStack,
  sink: FileSink,
  guard: FormulaGuard,
  signal?: AbortSignal,
): Promise<TableEntry> {
  const rowCounts = new Array<number>(stack.partCount).fill(0);
  let columns: TableEntry['columns'] = [];
  const part = (index: number): Table => {
    const table = stack.part(index);
    rowCounts[index] = table.rowCount;
    columns = table.columns.map(columnEntry);
    return guard.table(table);
  };
  const file = `${name}.csv`;
  await sink(file, paced(csvChunks({ ...stack, part }), signal));
  return { name, file, rows: rowCounts.reduce((sum, count) => sum + count, 0), columns };
}

function guardWarnings({ columns }: FormulaGuard): string[] {
  if (columns.size === 0) return [];
  return [
    `A spreadsheet would evaluate text in ${quoteList([...columns])} as a formula, so the CSV files have an apostrophe before it. Lacuna's reader removes it; --no-formula-guard leaves it out.`,
  ];
}

export async function writeResult(origin: Origin, result: AnalysisResult, sink: FileSink): Promise<Manifest> {
  const { spec, table, value, signal } = origin;
  const files = fileNames(result);
  const guard = new FormulaGuard(spec.write?.formulaGuard ?? true);
  const tables: TableEntry[] = [];
  for (const [name, parts] of Object.entries(result.tables)) {
    tables.push(await writeTable(name, asStack(parts), sink, guard, signal));
  }
  for (const [name, contents] of Object.entries(result.files ?? {}))
    await sink(name, [typeof contents === 'string' ? Buffer.from(contents) : contents]);
  const manifest: Manifest = {
    formatVersion: RESULT_FORMAT_VERSION,
    engineVersion: ENGINE_VERSION,
    job: spec,
    data: { hash: value.hash, rows: table.rowCount, columns: table.columns.length },
    warnings: [...(result.warnings ?? []), ...guardWarnings(guard)],
    tables,
    headline: result.headline ?? [],
    files,
  };
  const { renderReport } = await import('../shared/report/render.js');
  const report = renderReport({ manifest, tables: result.tables, figures: result.figures ?? [] });
  await sink(REPORT_FILE, [Buffer.from(report)]);
  signal?.throwIfAborted();
  await sink(MANIFEST_FILE, [Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`)]);
  return manifest;
}

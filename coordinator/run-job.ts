/** Runs a resolved job's plan on an executor. The same code serves a laptop and a cluster. */
import { setMaxListeners } from 'node:events';
import type { AnalysisResult } from '../shared/analyses/define.js';
import { loadAnalysis } from '../shared/analyses/registry.js';
import type { Manifest } from '../shared/protocol/job.js';
import type { EncodedTable } from '../shared/protocol/value.js';
import type { Table } from '../shared/table/table.js';
import type { FileSink } from './executor.js';
import { tablesOf } from './resolve.js';
import { type Schedule, Scheduler } from './scheduler.js';
import { writeResult } from './write-result.js';

export interface JobRun extends Omit<Schedule, 'signal'> {
  readonly table: Table;
  /** The further tables, by name. */
  readonly attached?: ReadonlyMap<string, EncodedTable>;
  readonly signal?: AbortSignal;
}

/** However the plan ends, its calls still under way are aborted. */
export async function runPlan({ table, attached, signal: given, ...schedule }: JobRun): Promise<AnalysisResult> {
  const analysis = await loadAnalysis(schedule.spec.analysis);
  const ended = new AbortController();
  const abort = (): void => ended.abort(given?.reason);
  setMaxListeners(0, ended.signal);
  given?.throwIfAborted();
  given?.addEventListener('abort', abort);
  try {
    const job = new Scheduler({ ...schedule, signal: ended.signal });
    return await analysis.run(job, table, schedule.spec.options, tablesOf(attached));
  } catch (error) {
    given?.throwIfAborted();
    throw error;
  } finally {
    given?.removeEventListener('abort', abort);
    abort();
  }
}

export async function runJob(run: JobRun & { readonly sink: FileSink }): Promise<Manifest> {
  return writeResult(run, await runPlan(run), run.sink);
}

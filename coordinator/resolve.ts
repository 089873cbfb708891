/** Everything that can refuse a job, so that it happens before any work starts. */
import * as z from 'zod';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { InputError } from '../shared/errors.js';
import { DEFAULT_SEED, type JobRequest, type JobSpec } from '../shared/protocol/job.js';
import type { Table } from '../shared/table/table.js';
import { validate } from '../shared/validate.js';

/** The checks that need no table. It fills in the defaults; resolving a resolved job changes nothing. */
export async function resolveOptions(request: JobRequest): Promise<JobSpec> {
  const analysis = await loadAnalysis(request.analysis);
  return {
    analysis: request.analysis,
    data: request.data,
    seed: validate(z.int(), request.seed ?? DEFAULT_SEED, ['seed']),
    // Through JSON, as over HTTP and in `result.json`, so that every executor sees the same options.
    options: JSON.parse(JSON.stringify(validate(analysis.options, request.options ?? {}))) as JobSpec['options'],
  };
}

export async function resolveJob(request: JobRequest, table: Table): Promise<JobSpec> {
  const spec = await resolveOptions(request);
  if (table.rowCount === 0) throw new InputError(`${spec.data}: the table has no rows; give one with data in it`);
  (await loadAnalysis(spec.analysis)).check?.(table, spec.options);
  return spec;
}

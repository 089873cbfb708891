/** Everything that can refuse a job, so that it happens before any work starts. */
import * as z from 'zod';
import type { Attachments } from '../shared/analyses/define.js';
import { pluginFault, pluginsSupplying } from '../shared/analyses/plugins.js';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { InputError } from '../shared/errors.js';
import { DEFAULT_SEED, type JobRequest, type JobSpec } from '../shared/protocol/job.js';
import type { EncodedTable } from '../shared/protocol/value.js';
import type { Table } from '../shared/table/table.js';
import { writeOptions } from '../shared/table/write-options.js';
import { validate } from '../shared/validate.js';
import { quote } from '../shared/wording.js';

export function tablesOf(attached: ReadonlyMap<string, EncodedTable> = new Map()): Attachments {
  return new Map([...attached].map(([name, { table }]) => [name, table]));
}

function pluginsOf(analysis: string, learners: readonly string[] = []): Pick<JobSpec, 'plugins'> {
  const plugins = pluginsSupplying(analysis, learners).map(({ name, hash }) => ({ name, hash }));
  return plugins.length > 0 ? { plugins } : {};
}

/** The checks that need no table. It fills in the defaults; resolving a resolved job changes nothing. */
export async function resolveOptions(request: JobRequest): Promise<JobSpec> {
  const fault = pluginFault(request.plugins ?? [], 'the coordinator');
  if (fault) throw new InputError(fault);
  const analysis = await loadAnalysis(request.analysis);
  // Through JSON, as over HTTP and in `result.json`, so that every executor sees the same options.
  const options = JSON.parse(JSON.stringify(validate(analysis.options, request.options ?? {}))) as JobSpec['options'];
  const write = validate(writeOptions, request.write ?? {}, ['write']);
  return {
    analysis: request.analysis,
    data: request.data,
    seed: validate(z.int(), request.seed === undefined ? DEFAULT_SEED : request.seed, ['seed']),
    options,
    ...(Object.values(write).some((value) => value !== undefined) && { write }),
    ...pluginsOf(request.analysis, analysis.learners?.(options)),
  };
}

export async function resolveJob(
  request: JobRequest,
  table: Table,
  attached: ReadonlyMap<string, EncodedTable>,
): Promise<JobSpec> {
  const spec = await resolveOptions(request);
  const analysis = await loadAnalysis(spec.analysis);
  if (table.rowCount === 0) throw new InputError(`${spec.data}: the table has no rows; give one with data in it`);
  const attachments = [...new Set(analysis.attachments?.(spec.options))].map((name) => {
    const hash = attached.get(name)?.value.hash;
    if (hash) return { name, hash };
    throw new InputError(
      `attachments: the options name the table ${quote(name)}; upload it, and list its name and hash`,
    );
  });
  const tables = tablesOf(attached);
  analysis.check?.(table, spec.options, tables);
  if (attachments.length === 0) return spec;
  const learners = [analysis.learners?.(spec.options), analysis.attachedLearners?.(spec.options, tables)];
  return {
    ...spec,
    ...pluginsOf(
      spec.analysis,
      learners.flatMap((names) => names ?? []),
    ),
    attachments,
  };
}

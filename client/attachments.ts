/** Reads a job's data and the further files that its options name. A coordinator gets them by upload, and never opens a path. */
import { resolve } from 'node:path';
import { loadAnalysis } from '../shared/analyses/registry.js';
import type { JobSpec } from '../shared/protocol/job.js';
import { type EncodedTable, encodeTable } from '../shared/protocol/value.js';
import { readTable, readTableLike } from '../shared/table/read.js';
import type { ReadOptions } from '../shared/table/read-options.js';
import type { Table } from '../shared/table/table.js';

export interface Sources {
  /** The folder that relative paths start from. */
  readonly base?: string;
  /** Tables that stand for files, by the name that an option gives. */
  readonly attachments?: ReadonlyMap<string, Table>;
}

interface Inputs {
  readonly table: Table;
  readonly attached: Map<string, EncodedTable>;
  /** Of the further files. */
  readonly paths: string[];
}

/** The file that an option names. */
export function pathOf(name: string, { base }: Sources): string {
  return base === undefined ? name : resolve(base, name);
}

async function readAttachments(
  spec: JobSpec,
  sources: Sources,
  read: ReadOptions,
  like: Table,
  except?: string,
): Promise<Omit<Inputs, 'table'>> {
  const attached = new Map<string, EncodedTable>();
  const paths: string[] = [];
  const ofEveryFile = { ...read, transpose: undefined, annotations: undefined };
  for (const name of (await loadAnalysis(spec.analysis)).attachments?.(spec.options) ?? []) {
    if (name === except) continue;
    const given = sources.attachments?.get(name);
    const path = pathOf(name, sources);
    if (!given) paths.push(path);
    attached.set(name, encodeTable(given ?? (await readTableLike(path, ofEveryFile, like))));
  }
  return { attached, paths };
}

export async function readInputs(
  spec: JobSpec,
  data: string | Table,
  sources: Sources,
  read: ReadOptions,
): Promise<Inputs> {
  if (spec.analysis === 'apply') {
    // The model comes first, since it gives the data their types.
    const name = String(spec.options.model);
    const path = pathOf(name, sources);
    const { attachment, table } = await (await import('./model-input.js')).readModelAndRows(path, data, read);
    const { attached, paths } = await readAttachments(spec, sources, read, table, name);
    return { table, attached: new Map([[name, encodeTable(attachment)], ...attached]), paths: [path, ...paths] };
  }
  const table = typeof data === 'string' ? await readTable(data, read) : data;
  return { table, ...(await readAttachments(spec, sources, read, table)) };
}

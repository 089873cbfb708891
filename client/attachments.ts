/** Reads the further tables that a job's options name. A coordinator gets them by upload, and never opens a path. */
import { resolve } from 'node:path';
import { loadAnalysis } from '../shared/analyses/registry.js';
import type { JobSpec } from '../shared/protocol/job.js';
import { type EncodedTable, encodeTable } from '../shared/protocol/value.js';
import { readTableLike } from '../shared/table/read.js';
import type { ReadOptions } from '../shared/table/read-options.js';
import type { Table } from '../shared/table/table.js';

export interface Sources {
  /** The folder that relative paths start from. */
  readonly base?: string;
  /** Tables that stand for files, by the name that an option gives. */
  readonly attachments?: ReadonlyMap<string, Table>;
}

export async function readAttachments(
  spec: JobSpec,
  { base, attachments }: Sources,
  read: ReadOptions,
  like: Table,
): Promise<{ tables: Map<string, EncodedTable>; paths: string[] }> {
  const tables = new Map<string, EncodedTable>();
  const paths: string[] = [];
  for (const name of (await loadAnalysis(spec.analysis)).attachments?.(spec.options) ?? []) {
    const given = attachments?.get(name);
    const path = base === undefined ? name : resolve(base, name);
    if (!given) paths.push(path);
    tables.set(name, encodeTable(given ?? (await readTableLike(path, read, like))));
  }
  return { tables, paths };
}

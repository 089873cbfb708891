/** What a study is, and the tools that studies share. */
import { type AnalysisName, loadAnalysis } from '../../shared/analyses/registry.js';
import { toRows } from '../../shared/table/records.js';
import type { Table } from '../../shared/table/table.js';
import { runInline } from '../../test/support/inline.js';

export type Rows = ReturnType<typeof toRows>;

export interface Findings {
  /** Printed as a Markdown table, with the first row's keys as its header. */
  readonly rows: readonly Readonly<Record<string, string | number>>[];
  /** The study's targets that were missed. Any makes the command fail. */
  readonly misses?: readonly string[];
}

/** `replications` is absent unless the command gives it, so each study has its own default. */
export type Study = (replications?: number) => Promise<Findings>;

/** Runs a whole analysis on this thread, and gives the rows of one of its tables. */
export async function resultRows(
  analysis: AnalysisName,
  table: Table,
  options: object,
  seed: number,
  name: string,
): Promise<Rows> {
  const { tables } = await runInline(await loadAnalysis(analysis), table, options, seed);
  return toRows(tables[name]);
}

/** The results of replications 0, 1, …, run one at a time. */
export async function repeat<Result>(count: number, once: (index: number) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (let index = 0; index < count; index++) results.push(await once(index));
  return results;
}

export function percent<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  return (100 * items.filter(holds).length) / items.length;
}

export function markdownTable(rows: Findings['rows']): string {
  const header = Object.keys(rows[0]);
  const lines = [header, header.map(() => '---'), ...rows.map((row) => header.map((name) => row[name]))];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

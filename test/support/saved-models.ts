/** Saves a model and applies it, on the test's own thread. */
import { MODEL_FILE } from '../../shared/analyses/apply/file.js';
import { apply } from '../../shared/analyses/apply/index.js';
import { modelAttachment } from '../../shared/analyses/apply/open.js';
import { loadAnalysis } from '../../shared/analyses/registry.js';
import type { Table } from '../../shared/table/table.js';
import { runInline } from './inline.js';

export async function train(name: string, table: Table, options: object, attachments?: Map<string, Table>) {
  const result = await runInline(await loadAnalysis(name), table, { ...options, saveModel: 'm' }, 1, attachments);
  return { ...result, model: result.files![MODEL_FILE] as Uint8Array };
}

export function applyModel(model: Uint8Array, table: Table, seed = 1) {
  return runInline(apply, table, { model: 'm.lacuna' }, seed, new Map([['m.lacuna', modelAttachment(model)]]));
}

/** What `mice` pools over its imputations: the options, their check, the tasks and the result. */
import { InputError } from '../../errors.js';
import type { UsableColumns } from '../../methods/usable-columns.js';
import { gapCount, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import type { Job } from '../define.js';
import {
  checkAnalysed,
  definePooling,
  type ModelRequest,
  modelOptions,
  modelsOf,
  type PoolingOptions,
  type PoolingResult,
} from '../pooling/index.js';
import { type Cells, fillTable } from './completion.js';

export const modelFields = modelOptions;

type ModelSettings = PoolingOptions & { readonly exclude: readonly string[]; readonly cluster?: string };

const pooling = definePooling<readonly Cells[]>('mice', fillTable);

export const modelTasks = pooling.tasks;

/** A dot in a formula stands only for the columns that take part in the imputation. */
function requestsOf(options: ModelSettings, setAside: readonly string[]): ModelRequest[] {
  return modelsOf(options).map((request) => ({ ...request, exclude: [...options.exclude, ...setAside] }));
}

export function checkModels(
  table: Table,
  options: ModelSettings & { readonly m: number | string },
  { setAside }: UsableColumns,
): void {
  const models = requestsOf(
    options,
    setAside.map(({ column }) => column.name),
  );
  const used = checkAnalysed(table, models, options.means);
  for (const [option, column] of used.filter(([, input]) => gapCount(input) > 0)) {
    const fault = `${option}: column ${quote(column.name)} has ${counted(gapCount(column), 'gap')} that would not be imputed`;
    const place = option === 'model' ? 'the model' : option;
    if (options.exclude.includes(column.name))
      throw new InputError(`${fault}; remove it from exclude or from ${place}`);
    if (setAside.some((entry) => entry.column === column && entry.reason === 'identifier')) {
      throw new InputError(`${fault}, since it looks like an identifier; give it a method, or remove it from ${place}`);
    }
  }
  if (used.length > 0 && options.m === 1)
    throw new InputError('m: pooling a model needs at least 2 imputations; raise m');
}

/** Gives nothing if the options ask for no model and no means. `setAside` names the columns that took no part in the imputation. */
export async function poolModel(
  job: Job,
  table: Table,
  options: ModelSettings,
  setAside: readonly string[],
  imputations: readonly Cells[][],
): Promise<PoolingResult | undefined> {
  const models = requestsOf(options, setAside);
  if (models.length === 0 && options.means.length === 0) return undefined;
  const result = await pooling.run(job, table, {
    models,
    means: options.means,
    sources: (columns) => imputations.map((cells) => cells.filter(({ name }) => columns.includes(name))),
  });
  const used = new Set(checkAnalysed(table, models, []).map(([, { name }]) => name));
  const unseen = [...options.exclude, ...setAside].filter((name) => name !== options.cluster);
  const ignored = [...used].filter((name) => unseen.includes(name));
  const bias = `The model uses ${quoteList(ignored)}, which the imputation did not, so its associations with imputed columns may be understated.`;
  return ignored.length > 0 ? { ...result, warnings: [bias, ...result.warnings] } : result;
}

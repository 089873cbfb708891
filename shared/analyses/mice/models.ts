/** The models that `mice` fits to its imputations: their options, their check, their tasks and the pooling. */
import type * as z from 'zod';
import { InputError } from '../../errors.js';
import { modelFrame } from '../../methods/models/frame.js';
import type { UsableColumns } from '../../methods/usable-columns.js';
import { gapCount, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { type AnalysisResult, defineTask, type Job } from '../define.js';
import { fitModel, type ModelFit, type ModelOptions, modelOptions, poolFits } from '../pooling/index.js';
import { type Cells, fillTable } from './completion.js';

export const modelFields = { model: modelOptions.model.optional(), family: modelOptions.family };

type ModelSettings = z.output<z.ZodObject<typeof modelFields>> & { readonly exclude: readonly string[] };

interface FitInput {
  readonly spec: ModelOptions;
  /** Of the columns that the model reads. */
  readonly cells: readonly Cells[];
}

const fitTask = defineTask(
  'mice.fit',
  (table, { spec, cells }: FitInput): ModelFit => fitModel(fillTable(table, cells), spec),
);

export const modelTasks = [fitTask];

/** A dot in the formula stands only for the columns that take part in the imputation. */
function specOf(model: string, { family, exclude }: ModelSettings, setAside: readonly string[]): ModelOptions {
  return { model, family, exclude: [...exclude, ...setAside] };
}

function checkPooling(table: Table, model: string, options: ModelSettings, { setAside }: UsableColumns): void {
  const spec = specOf(
    model,
    options,
    setAside.map(({ column }) => column.name),
  );
  for (const column of modelFrame(table, spec).inputs.filter((input) => gapCount(input) > 0)) {
    const fault = `model: column ${quote(column.name)} has ${counted(gapCount(column), 'gap')} that would not be imputed`;
    if (options.exclude.includes(column.name))
      throw new InputError(`${fault}; remove it from exclude or from the model`);
    if (setAside.some((entry) => entry.column === column && entry.reason === 'identifier')) {
      throw new InputError(
        `${fault}, since it looks like an identifier; give it a method, or remove it from the model`,
      );
    }
  }
}

export function checkModels(
  table: Table,
  options: ModelSettings & { readonly m: number | string },
  columns: UsableColumns,
): void {
  if (options.model !== undefined) {
    checkPooling(table, options.model, options, columns);
    if (options.m === 1) throw new InputError('m: pooling a model needs at least 2 imputations; raise m');
  } else if (options.family !== 'linear')
    throw new InputError(`family: ${quote(options.family)} needs a model; give a formula as the model option`);
}

/** Gives nothing if the options ask for no model. `setAside` names the columns that took no part in the imputation. */
export async function poolModel(
  job: Job,
  table: Table,
  options: ModelSettings,
  setAside: readonly string[],
  imputations: readonly Cells[][],
): Promise<Required<Omit<AnalysisResult, 'files'>> | undefined> {
  if (options.model === undefined) return undefined;
  const spec = specOf(options.model, options, setAside);
  const used = modelFrame(table, spec).inputs.map(({ name }) => name);
  const inputs = imputations.map((cells) => ({ spec, cells: cells.filter(({ name }) => used.includes(name)) }));
  const { pooled, figure, warnings } = poolFits(await job.map(fitTask, inputs, 'fits'), spec);
  const ignored = used.filter((name) => spec.exclude?.includes(name));
  const bias = `The model uses ${quoteList(ignored)}, which the imputation did not, so its associations with imputed columns may be understated.`;
  return {
    tables: { pooled },
    headline: ['pooled'],
    figures: [figure],
    warnings: ignored.length > 0 ? [bias, ...warnings] : warnings,
  };
}

/** The options that say what to pool, and their check against the table. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { FAMILY_NAMES, type ModelSpec, modelFrame } from '../../methods/models/frame.js';
import { nestedFormula } from '../../methods/models/nested.js';
import type { Column, Table } from '../../table/table.js';
import { counted, quote } from '../../wording.js';
import { averagedColumns } from './means.js';

const formulas = z.union([z.string(), z.array(z.string()).min(1)]);
const familyName = z.enum(FAMILY_NAMES);

/** Fields for an options schema. */
export const modelOptions = {
  model: formulas
    .optional()
    .describe('formula to fit to each imputation and pool, such as "y ~ a * b + log(x)"; repeat for several')
    .meta({ placeholder: 'formula' }),
  family: z
    .union([familyName, z.array(familyName).min(1)], { error: `choose from ${FAMILY_NAMES.map(quote).join(', ')}` })
    .default('linear')
    .describe('kind of regression: one for all the models, or one for each')
    .meta({ placeholder: 'name' }),
  compare: formulas
    .optional()
    .describe('smaller formula to test the model against: one for all the models, or one for each')
    .meta({ placeholder: 'formula' }),
  means: z
    .array(z.string())
    .default([])
    .describe('columns whose means, or proportions of each level, to pool')
    .meta({ placeholder: 'columns' }),
};

export type PoolingOptions = z.output<z.ZodObject<typeof modelOptions>>;

export interface ModelRequest extends ModelSpec {
  readonly compare?: string;
}

function forEachModel<Value extends string>(
  option: string,
  given: Value | Value[] | undefined,
  count: number,
): Value[] {
  const values = typeof given === 'string' ? [given] : (given ?? []);
  if (values.length === 1) return new Array(count).fill(values[0]);
  if (values.length === 0 || values.length === count) return values;
  throw new InputError(
    `${option}: found ${values.length} for ${counted(count, 'model')}; give one for all, or one for each`,
  );
}

/** Each model with its own family and comparison. An empty `compare` in a list skips that model. */
export function modelsOf({ model = [], family, compare }: Omit<PoolingOptions, 'means'>): ModelRequest[] {
  const models = [model].flat();
  if (models.length === 0) {
    const remedy = 'needs a model; give a formula as the model option';
    const other = [family].flat().find((name) => name !== 'linear');
    if (other) throw new InputError(`family: ${quote(other)} ${remedy}`);
    if (compare !== undefined) throw new InputError(`compare: a comparison ${remedy}`);
    return [];
  }
  const families = forEachModel('family', family, models.length);
  const smaller = forEachModel('compare', compare, models.length);
  return models.map((text, index) => ({
    model: text,
    family: families[index],
    ...(smaller[index] ? { compare: smaller[index] } : {}),
  }));
}

/** Refuses what does not suit the table, which may still have gaps. Gives the columns that each option reads. */
export function checkAnalysed(
  table: Table,
  models: readonly ModelRequest[],
  means: readonly string[],
): [option: string, column: Column][] {
  const inputs = models.flatMap(({ compare, ...spec }) => {
    const frame = modelFrame(table, spec);
    if (compare !== undefined) nestedFormula(table, { ...spec, compare }, frame);
    return frame.inputs;
  });
  return [
    ...inputs.map((column): [string, Column] => ['model', column]),
    ...averagedColumns(table, means).map((column): [string, Column] => ['means', column]),
  ];
}

/** What the analyses that fit a model to each imputation share: its options, its check, the fit and the pooling. */
import * as z from 'zod';
import { FAMILY_NAMES, type ModelSpec, modelFrame } from '../../methods/models/frame.js';
import type { Table } from '../../table/table.js';

export { fitModel, type ModelFit } from '../../methods/models/fit.js';
export { poolFits } from './pooled.js';

export type ModelOptions = ModelSpec;

/** Fields for an options schema. An analysis that can do without a model takes `modelOptions.model.optional()`. */
export const modelOptions = {
  model: z
    .string()
    .describe('formula to fit to each imputation and pool, such as "y ~ a * b + log(x)"')
    .meta({ placeholder: 'formula' }),
  family: z
    .enum(FAMILY_NAMES)
    .default('linear')
    .describe('kind of regression that the model is')
    .meta({ placeholder: 'name' }),
};

/** Refuses a model that does not suit the table, which may still have gaps. */
export function checkModel(table: Table, options: ModelOptions): void {
  modelFrame(table, options);
}

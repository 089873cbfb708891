/** The `pool` analysis: fits a model to each of a stack of imputations, and combines the fits by Rubin's rules. */
import * as z from 'zod';
import { type Table, takeRows } from '../../table/table.js';
import { defineAnalysis, defineTask } from '../define.js';
import { checkModel, fitModel, type ModelFit, type ModelOptions, modelOptions, poolFits } from '../pooling/index.js';
import { findImputations, ID_COLUMN, IMPUTATION_COLUMN } from './imputations.js';

interface FitInput {
  readonly rows: Int32Array;
  readonly spec: ModelOptions;
}

const fit = defineTask(
  'pool.fit',
  (table: Table, { rows, spec }: FitInput): ModelFit => fitModel(takeRows(table, rows), spec),
);

function specOf({ model, family }: ModelOptions): ModelOptions {
  return { model, family, exclude: [IMPUTATION_COLUMN, ID_COLUMN] };
}

export const pool = defineAnalysis({
  name: 'pool',
  options: z.strictObject(modelOptions),
  tasks: [fit],
  examples: ['lacuna pool examples/airquality-imputed.csv --model "Ozone ~ Wind + Temp + Solar.R"'],
  check(table, options) {
    findImputations(table);
    checkModel(table, specOf(options));
  },
  async run(job, table, options) {
    const spec = specOf(options);
    const inputs = findImputations(table).map((rows) => ({ rows: Int32Array.from(rows), spec }));
    const { pooled, figure, warnings } = poolFits(await job.map(fit, inputs, 'fits'), spec);
    return { tables: { pooled }, headline: ['pooled'], figures: [figure], warnings };
  },
});

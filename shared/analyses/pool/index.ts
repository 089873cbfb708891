/** The `pool` analysis: fits a model to each of a stack of imputations, and combines the fits by Rubin's rules. */

import * as z from 'zod';
import { setAsideWarnings } from '../../methods/usable-columns.js';
import { type Table, takeRows } from '../../table/table.js';
import { defineAnalysis, defineTask } from '../define.js';
import { checkModel, fitModel, type ModelFit, type ModelOptions, modelOptions, poolFits } from '../pooling/index.js';
import { setAsideFromDot } from './dot.js';
import { findImputations, ID_COLUMN, IMPUTATION_COLUMN } from './imputations.js';

interface FitInput {
  readonly rows: Int32Array;
  readonly spec: ModelOptions;
}

const fit = defineTask(
  'pool.fit',
  (table: Table, { rows, spec }: FitInput): ModelFit => fitModel(takeRows(table, rows), spec),
);

interface Plan {
  readonly imputations: readonly number[][];
  readonly spec: ModelOptions;
  readonly warnings: readonly string[];
}

function planOf(table: Table, { model, family }: ModelOptions): Plan {
  const imputations = findImputations(table);
  const setAside = setAsideFromDot(table, model, imputations);
  const exclude = [IMPUTATION_COLUMN, ID_COLUMN, ...setAside.map(({ column }) => column.name)];
  return { imputations, spec: { model, family, exclude }, warnings: setAsideWarnings(setAside) };
}

export const pool = defineAnalysis({
  name: 'pool',
  options: z.strictObject(modelOptions),
  tasks: [fit],
  examples: ['lacuna pool examples/airquality-imputed.csv --model "Ozone ~ Wind + Temp + Solar.R"'],
  check(table, options) {
    checkModel(table, planOf(table, options).spec);
  },
  async run(job, table, options) {
    const { imputations, spec, warnings: columnWarnings } = planOf(table, options);
    const inputs = imputations.map((rows) => ({ rows: Int32Array.from(rows), spec }));
    const { pooled, figure, warnings } = poolFits(await job.map(fit, inputs, 'fits'), spec);
    return { tables: { pooled }, headline: ['pooled'], figures: [figure], warnings: [...columnWarnings, ...warnings] };
  },
});

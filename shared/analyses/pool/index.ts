/** The `pool` analysis: fits a model to each of a stack of imputations, and combines the fits by Rubin's rules. */

import * as z from 'zod';
import { InputError } from '../../errors.js';
import { setAsideWarnings } from '../../methods/usable-columns.js';
import { type Table, takeRows } from '../../table/table.js';
import { defineAnalysis } from '../define.js';
import {
  checkAnalysed,
  definePooling,
  type ModelRequest,
  modelOptions,
  modelsOf,
  type PoolingOptions,
} from '../pooling/index.js';
import { setAsideFromDot } from './dot.js';
import { findImputations, ID_COLUMN, IMPUTATION_COLUMN } from './imputations.js';

const pooling = definePooling<Int32Array>('pool', takeRows);

interface Plan {
  readonly imputations: readonly number[][];
  readonly models: readonly ModelRequest[];
  readonly warnings: readonly string[];
}

function planOf(table: Table, options: PoolingOptions): Plan {
  const imputations = findImputations(table);
  const planned = modelsOf(options).map((request) => {
    const setAside = setAsideFromDot(table, request.model, imputations);
    const exclude = [IMPUTATION_COLUMN, ID_COLUMN, ...setAside.map(({ column }) => column.name)];
    return { request: { ...request, exclude }, warnings: setAsideWarnings(setAside) };
  });
  const warnings = new Set(planned.flatMap((plan) => plan.warnings));
  return { imputations, models: planned.map(({ request }) => request), warnings: [...warnings] };
}

export const pool = defineAnalysis({
  name: 'pool',
  options: z.strictObject(modelOptions),
  tasks: pooling.tasks,
  examples: [
    'lacuna pool examples/airquality-imputed.csv --model "Ozone ~ Wind + Temp + Solar.R"',
    'lacuna pool examples/airquality-imputed.csv --model "Ozone ~ Wind * Temp" --compare "Ozone ~ Temp" --means Ozone',
  ],
  check(table, options) {
    if (options.model === undefined && options.means.length === 0) {
      throw new InputError('model: there is nothing to pool; give a formula as model, or columns as means');
    }
    checkAnalysed(table, planOf(table, options).models, options.means);
  },
  async run(job, table, options) {
    const { imputations, models, warnings } = planOf(table, options);
    const sources = imputations.map((rows) => Int32Array.from(rows));
    const result = await pooling.run(job, table, { models, means: options.means, sources: () => sources });
    return { ...result, warnings: [...warnings, ...result.warnings] };
  },
});

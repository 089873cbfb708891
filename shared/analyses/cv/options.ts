/** The options of `cv`. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import { RULES } from '../../methods/tuning/best.js';
import { LOSS_NAMES } from '../../methods/tuning/losses.js';
import { valuesSchema } from '../../methods/tuning/values.js';
import { excludeOption, saveModelOption } from '../options.js';

export const DEFAULT_FOLDS = 10;

const column = (description: string): z.ZodString => z.string().describe(description).meta({ placeholder: 'column' });

export const cvOptions = z.strictObject({
  learner: z
    .string()
    .describe("knn, layered, forest, linear, ridge, lasso, elasticnet, logistic, multinomial, or a plug-in's learner")
    .meta({ placeholder: 'name' }),
  target: column('column to predict'),
  grid: byName(valuesSchema)
    .default({})
    .describe(
      'values to try for parameters of the learner and the steps, as k=1,3,5 or k=1:30 or lambda=log:0.001:10:20',
    )
    .meta({ placeholder: 'name=values' }),
  sample: z.int().min(1).max(1_000_000).optional().describe('try only this many points of the grid, drawn at random'),
  folds: z.int().min(2).optional().describe(`number of folds; ${DEFAULT_FOLDS} unless a column gives them`),
  foldColumn: column("column that gives each row's fold").optional(),
  groupColumn: column('column whose equal values stay in one fold').optional(),
  stratify: z
    .boolean()
    .optional()
    .describe("spread the target's values evenly over the folds; by default only for classes"),
  repeats: z.int().min(1).max(1000).default(1).describe('times to repeat the cross-validation with new folds'),
  classify: z.boolean().default(false).describe("treat a target's numbers as classes"),
  loss: z.enum(LOSS_NAMES).optional().describe('what to minimise; by default squared error or misclassification'),
  rule: z
    .enum(RULES)
    .default('min')
    .describe('pick the least loss (min), or the simplest point within one standard error of it (1se)'),
  trainingError: z.boolean().default(false).describe('also give the loss on the training rows'),
  scale: z.boolean().default(true).describe('standardise the predictors inside each fold'),
  impute: z
    .string()
    .default('mean')
    .describe("method that fills the predictors' gaps inside each fold")
    .meta({ placeholder: 'method' }),
  exclude: excludeOption,
  predict: z
    .string()
    .optional()
    .describe('second table, for the refitted winner to predict')
    .meta({ placeholder: 'file' }),
  saveModel: saveModelOption,
});

export type CvOptions = z.output<typeof cvOptions>;

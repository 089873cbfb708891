/** The options of `combine`, and the checks that need no data. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import { InputError } from '../../errors.js';
import { RULES } from '../../methods/tuning/best.js';
import { expandValues, valuesSchema } from '../../methods/tuning/values.js';
import type { Structure } from '../../methods/wishart/structure.js';
import { quote } from '../../wording.js';
import { excludeOption } from '../options.js';

export const MOST_FOLDS = 10;
export const LARGEST_DF = 1e15;

const df = z.number().gt(0).max(LARGEST_DF);
const file = z.string().min(1);

export const combineOptions = z.strictObject({
  study: z
    .string()
    .optional()
    .describe('the column that names each row\'s study; "study" by default')
    .meta({ placeholder: 'column' }),
  matrices: z
    .union([z.array(file), file])
    .optional()
    .describe('further square matrices, one file for each study, when the data are the first')
    .meta({ placeholder: 'files' }),
  df: z
    .union([df, z.array(df).min(1), byName(df)])
    .optional()
    .describe('degrees of freedom (rows less one): one for all studies, study=value, or a list for square matrices')
    .meta({ placeholder: 'values' }),
  correlations: z
    .boolean()
    .optional()
    .describe("pool the studies' correlation matrices; by default, if every diagonal is 1"),
  scale: z.boolean().default(false).describe('standardise by the pooled variances, and give correlations'),
  exclude: excludeOption.describe('variables to leave out').meta({ placeholder: 'columns' }),
  order: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe('all the variables, in the order that the tables and ar1 follow')
    .meta({ placeholder: 'variables' }),
  structure: z
    .enum(['free', 'factor', 'compound', 'ar1'])
    .optional()
    .describe('the form of the matrix: free (the default), factor, compound (symmetry) or ar1')
    .meta({ placeholder: 'form' }),
  factors: z.int().min(1).optional().describe('the number of factors of a factor model; 1 by default'),
  sparse: z
    .enum(['precision', 'covariance'])
    .optional()
    .describe('the matrix that lambda makes sparse: precision (the default with lambda) or covariance')
    .meta({ placeholder: 'matrix' }),
  lambda: valuesSchema
    .optional()
    .describe('the penalty; a list or range is tuned by leaving studies out')
    .meta({ placeholder: 'values' }),
  folds: z
    .int()
    .min(2)
    .optional()
    .describe(`groups of studies to leave out; one for each study by default, up to ${MOST_FOLDS}`),
  rule: z
    .enum(RULES)
    .default('min')
    .describe('pick the least loss (min), or the largest penalty within one standard error of it (1se)'),
  starts: z.int().min(1).max(1000).default(1).describe('starts of the EM: one diagonal, and the rest random'),
  iterations: z.int().min(1).max(1_000_000).default(2000).describe('the most steps from each start'),
  tolerance: z.number().gt(0).max(0.1).optional().describe('stop when a step moves the standardised matrix by less'),
  se: z.boolean().default(true).describe('give standard errors'),
});

export type CombineOptions = z.output<typeof combineOptions>;

export function matrixFiles({ matrices = [] }: Pick<CombineOptions, 'matrices'>): string[] {
  return [matrices].flat();
}

export function sparseOf({ sparse, lambda }: CombineOptions): CombineOptions['sparse'] {
  return sparse ?? (lambda === undefined ? undefined : 'precision');
}

/** From the largest. Undefined if the data are to choose them. */
export function lambdasOf({ lambda }: CombineOptions): number[] | undefined {
  if (lambda === undefined) return undefined;
  const values = expandValues(lambda, { type: 'number', min: 0, description: 'the penalty' }, 'lambda');
  return values.map(Number).sort((a, b) => b - a);
}

/** The structure of a fit without a penalty. */
export function structureOf({ structure, factors }: CombineOptions): Structure {
  const kind = structure ?? (factors === undefined ? 'free' : 'factor');
  return kind === 'factor' ? { kind, factors: factors ?? 1 } : { kind };
}

export function checkOptions(options: CombineOptions): void {
  const { kind } = structureOf(options);
  if (options.factors !== undefined && kind !== 'factor') {
    throw new InputError(`factors: the structure ${kind} has no factors; choose the structure factor, or remove this`);
  }
  if (sparseOf(options) && kind !== 'free') {
    throw new InputError(`structure: ${kind} takes no penalty; give either a structure, or lambda and sparse`);
  }
  const tuned = sparseOf(options) && lambdasOf(options)?.length !== 1;
  if (options.folds !== undefined && !tuned) {
    throw new InputError('folds: there is nothing to tune; give several values of lambda, or remove this');
  }
  const twice = matrixFiles(options).find((name, place, names) => names.indexOf(name) !== place);
  if (twice !== undefined) throw new InputError(`matrices: ${quote(twice)} is listed twice; list each study once`);
}

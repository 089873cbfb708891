/** The options of `covariance`, and the checks that need no data. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { RULES } from '../../methods/tuning/best.js';
import { expandValues, valuesSchema } from '../../methods/tuning/values.js';
import { excludeOption } from '../options.js';

export const DEFAULTS = { folds: 10, gamma: 0.5 } as const;

export const covarianceOptions = z.strictObject({
  method: z
    .enum(['em', 'pairwise', 'listwise'])
    .default('em')
    .describe('maximum likelihood (em), the rows that have each pair (pairwise), or the complete rows (listwise)'),
  scale: z.boolean().default(false).describe('standardise the columns, and so give correlations'),
  exclude: excludeOption,
  nearest: z
    .boolean()
    .default(false)
    .describe('replace a matrix that is not positive definite by the nearest one that is'),
  iterations: z.int().min(1).optional().describe('em: the most steps; 1000 by default').meta({ placeholder: 'n' }),
  lambda: valuesSchema
    .optional()
    .describe('penalty of the graphical lasso, or several to choose from, as 0.1,0.2 or log:0.01:1:20')
    .meta({ placeholder: 'values' }),
  criterion: z
    .enum(['cv', 'ebic'])
    .optional()
    .describe('choose lambda by cross-validation (cv, the default) or by extended BIC (ebic)'),
  folds: z.int().min(2).optional().describe(`cv: number of folds; ${DEFAULTS.folds} by default`),
  rule: z
    .enum(RULES)
    .optional()
    .describe('cv: pick the least loss (min, the default), or the largest lambda within one standard error (1se)'),
  gamma: z
    .number()
    .min(0)
    .optional()
    .describe(`ebic: weight of the extra cost of an edge; ${DEFAULTS.gamma} by default, and 0 is plain BIC`),
});

export type CovarianceOptions = z.output<typeof covarianceOptions>;

/** From the largest, as a path takes them. None if there is no penalty. */
export function lambdasOf({ lambda }: CovarianceOptions): number[] {
  if (lambda === undefined) return [];
  const values = expandValues(lambda, { type: 'number', min: 0, description: 'the penalty' }, 'lambda');
  return values.map(Number).sort((a, b) => b - a);
}

/** How lambda is scored. One value is scored only on request. */
export function criterionOf(options: CovarianceOptions): CovarianceOptions['criterion'] {
  if (options.criterion) return options.criterion;
  if (options.gamma !== undefined) return 'ebic';
  return lambdasOf(options).length > 1 || options.folds !== undefined ? 'cv' : undefined;
}

export function checkOptions(options: CovarianceOptions): void {
  const criterion = criterionOf(options);
  const needs = (name: keyof CovarianceOptions, met: boolean, what: string): void => {
    if (options[name] !== undefined && !met) throw new InputError(`${name}: this option needs ${what}, or remove it`);
  };
  needs('iterations', options.method === 'em', 'method "em"; choose that');
  for (const name of ['criterion', 'folds', 'rule', 'gamma'] as const)
    needs(name, options.lambda !== undefined, 'values of lambda; give some, as in --lambda log:0.01:1:20');
  for (const name of ['folds', 'rule'] as const) needs(name, criterion === 'cv', 'criterion "cv"; choose that');
  needs('gamma', criterion === 'ebic', 'criterion "ebic"; choose that');
}

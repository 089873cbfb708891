/** The options of `embed`. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { MISSINGNESS } from '../../methods/embedding/gram.js';
import { imputers } from '../../methods/imputers/registry.js';
import { excludeOption, truthOption } from '../options.js';

export const MOST_DIMENSIONS = 1000;
export const MOST_CLUSTERS = 200;

export const embedOptions = z.strictObject({
  method: z.enum(['pca']).default('pca').describe('how to place the rows'),
  dimensions: z
    .union([z.int().min(1).max(MOST_DIMENSIONS), z.literal('scree')])
    .optional()
    .describe('a number, or scree for the scree test; by default scree for pca, and 2 otherwise')
    .meta({ placeholder: 'n' }),
  variance: z
    .number()
    .gt(0)
    .max(1)
    .optional()
    .describe('in place of dimensions: keep the fewest that hold this share of the variance')
    .meta({ placeholder: 'share' }),
  missingness: z
    .enum(MISSINGNESS)
    .optional()
    .describe('gaps differ in rate by row and column (heterogeneous, the default), have one rate, or go uncorrected'),
  impute: z
    .enum(['auto', ...imputers.map(({ name }) => name)])
    .optional()
    .describe('in place of the correction: fill the gaps first, by this method of impute')
    .meta({ placeholder: 'name' }),
  k: z
    .int()
    .min(1)
    .max(MOST_CLUSTERS)
    .optional()
    .describe('clusters for k-means on the embedding; by default the number of labels in truth')
    .meta({ placeholder: 'n' }),
  gram: z.boolean().default(false).describe('also write the Gram matrix, with bounds on the variance of each entry'),
  scale: z.boolean().default(false).describe('give each column unit variance'),
  truth: truthOption,
  exclude: excludeOption,
});

export type EmbedOptions = z.output<typeof embedOptions>;

/** Refuses options that contradict each other. */
export function checkOptions({ dimensions, variance, impute, missingness }: EmbedOptions): void {
  if (dimensions !== undefined && variance !== undefined) {
    throw new InputError('variance: this and dimensions both set the number of dimensions; remove one');
  }
  if (impute !== undefined && missingness !== undefined && missingness !== 'none') {
    throw new InputError('missingness: impute leaves no gaps to correct for; remove one of the two options');
  }
}

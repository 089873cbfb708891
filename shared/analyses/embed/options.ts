/** The options of `embed`. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { MISSINGNESS } from '../../methods/embedding/gram.js';
import { imputers } from '../../methods/imputers/registry.js';
import { excludeOption, truthOption } from '../options.js';

export const MOST_DIMENSIONS = 1000;
export const MOST_CLUSTERS = 200;

export const embedOptions = z.strictObject({
  method: z.enum(['pca', 'gplvm', 'tsne', 'umap']).default('pca').describe('how to place the rows'),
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
  perplexity: z
    .number()
    .min(1)
    .max(1000)
    .optional()
    .describe('tsne: the effective number of neighbours; 30 by default'),
  neighbours: z.int().min(2).max(1000).optional().describe('umap: the size of a neighbourhood; 15 by default'),
  minDistance: z.number().min(0).max(1).optional().describe('umap: how close points may lie; 0.1 by default'),
  iterations: z
    .int()
    .min(1)
    .max(100_000)
    .optional()
    .describe('gplvm, tsne, umap: steps; 750 for tsne by default, and otherwise 500'),
  gram: z.boolean().default(false).describe('also write the Gram matrix, with bounds on the variance of each entry'),
  scale: z.boolean().default(false).describe('give each column unit variance'),
  counts: z
    .boolean()
    .default(false)
    .describe('the values are single-cell counts: take log2(x + 1), and treat dropouts as gaps'),
  dropoutThreshold: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe(
      'counts: a zero is true if more than this share of its cluster is zero; 0.85 by default, and 0 keeps every zero',
    )
    .meta({ placeholder: 'share' }),
  dropoutClusters: z
    .array(z.int().min(1).max(MOST_CLUSTERS))
    .min(1)
    .max(20)
    .optional()
    .describe('counts: the numbers of clusters that vote on dropouts; 4,6,8,10,12 by default')
    .meta({ placeholder: 'numbers' }),
  truth: truthOption,
  exclude: excludeOption,
});

export type EmbedOptions = z.output<typeof embedOptions>;

/** The options that only some methods use. */
const OWNERS = [
  ['perplexity', ['tsne']],
  ['neighbours', ['umap']],
  ['minDistance', ['umap']],
  ['iterations', ['gplvm', 'tsne', 'umap']],
] as const;

/** Refuses options that contradict each other. */
export function checkOptions(options: EmbedOptions): void {
  const { method, dimensions, variance, impute, missingness } = options;
  for (const [name, owners] of OWNERS) {
    if (options[name] === undefined || owners.some((owner) => owner === method)) continue;
    throw new InputError(
      `${name}: method "${method}" does not use this option; remove it, or choose ${owners.join(' or ')}`,
    );
  }
  if (dimensions !== undefined && variance !== undefined) {
    throw new InputError('variance: this and dimensions both set the number of dimensions; remove one');
  }
  if (impute !== undefined && missingness !== undefined && missingness !== 'none') {
    throw new InputError('missingness: impute leaves no gaps to correct for; remove one of the two options');
  }
}

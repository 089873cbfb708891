/** The options of `hybrid`. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import type { Axis } from '../../methods/tuning/grid.js';
import { LOSS_NAMES } from '../../methods/tuning/losses.js';
import { expandValues, valuesSchema } from '../../methods/tuning/values.js';
import { excludeOption, saveModelOption } from '../options.js';

export const DEFAULT_FOLDS = 10;
const DEFAULT_COMPONENTS = 3;

const selection = z.union([z.array(z.string().min(1)).min(1), z.string().min(1)]);
const side = z.int().min(2);
const shape = z.union([
  z.array(side).min(1).max(3),
  side,
  z.string().regex(/^\d+(\s*[x×]\s*\d+){0,2}$/, 'give up to three sizes, as in 50, 20x20 or 16x16x8'),
]);

const source = z.strictObject({
  columns: selection.optional(),
  file: z.string().min(1).optional(),
  kind: z.enum(['plain', 'curve', 'image']).optional(),
  shape: shape.optional(),
  grid: valuesSchema.optional(),
});

export type SourceOptions = z.output<typeof source>;

const column = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().min(1).optional().describe(description).meta({ placeholder: 'column' });

export const hybridOptions = z.strictObject({
  sources: byName(z.union([...selection.options, source]))
    .default({})
    .describe("each source's columns: names, ranges such as t1:t50, or patterns such as px*")
    .meta({ placeholder: 'source=columns' }),
  files: byName(z.string().min(1))
    .default({})
    .describe('sources that lie in further files, which are joined by id')
    .meta({ placeholder: 'source=file' }),
  id: column('column that identifies a subject, in the data and in each further file'),
  grids: byName(valuesSchema)
    .default({})
    .describe('sources that are curves, with their points, as 0,1,2,4,8 or 1:50 or lin:0:1:50')
    .meta({ placeholder: 'source=points' }),
  shapes: byName(shape)
    .default({})
    .describe('sources that are images, with their sizes, as 20x20 or 16x16x8')
    .meta({ placeholder: 'source=sizes' }),
  target: column('column to predict from the components'),
  classify: z.boolean().default(false).describe("treat a target's numbers as classes"),
  alpha: valuesSchema
    .default(0.5)
    .describe('from 0 (what the sources share) to 1 (principal components); a list is cross-validated')
    .meta({ placeholder: 'values' }),
  components: valuesSchema
    .optional()
    .describe(`number of components, ${DEFAULT_COMPONENTS} if there are so many; a list is cross-validated`)
    .meta({ placeholder: 'values' }),
  variance: z.number().gt(0).max(1).default(0.95).describe("share of each source's variance to keep"),
  scale: z.boolean().default(true).describe('give each source unit total variance'),
  missing: z.enum(['cmi', 'mbi']).default('cmi').describe('how to impute the sources that a subject lacks'),
  folds: z.int().min(2).optional().describe(`number of folds; ${DEFAULT_FOLDS} if there is a list to tune`),
  loss: z.enum(LOSS_NAMES).optional().describe('what to minimise; by default squared error or misclassification'),
  exclude: excludeOption,
  saveModel: saveModelOption,
});

export type HybridOptions = z.output<typeof hybridOptions>;

/** The values of `alpha` and of `components`. */
export function axesOf({ alpha, components = DEFAULT_COMPONENTS }: HybridOptions): [Axis, Axis] {
  return [
    { name: 'alpha', values: expandValues(alpha, { description: '', type: 'number', min: 0, max: 1 }, 'alpha') },
    {
      name: 'components',
      values: expandValues(components, { description: '', type: 'integer', min: 1 }, 'components'),
      simpler: 'smaller',
    },
  ];
}

/** The options of `mixture`, and what they mean for a given table. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { MODELS, type ModelName, UNIVARIATE_MODELS } from '../../methods/mixture/models.js';
import { expandValues, valuesSchema } from '../../methods/tuning/values.js';
import { columnNamed, type Table } from '../../table/table.js';
import { counted, quote, suggest } from '../../wording.js';
import { excludeOption, truthOption } from '../options.js';
import type { Data } from './data.js';
import { selectOptions } from './select/options.js';

const DEFAULT_K = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const MOST_CLUSTERS = 200;

const namesSchema = z.union([z.array(z.string()).min(1), z.string()]);

export const mixtureOptions = z.strictObject({
  k: valuesSchema
    .optional()
    .describe('number of clusters, or several to choose from, as 2,3,4 or 2:6; 1:9 by default')
    .meta({ placeholder: 'values' }),
  models: namesSchema
    .optional()
    .describe(`covariance models to choose from; by default all of ${MODELS.join(', ')}, or VVI with select`)
    .meta({ placeholder: 'names' }),
  mechanism: z
    .enum(['mar', 'mnarz'])
    .default('mar')
    .describe('gaps are at random (mar), or each cluster has its own rate of gaps (mnarz)'),
  mnarColumns: namesSchema
    .optional()
    .describe('mnarz: the columns whose gaps depend on the cluster; all by default')
    .meta({ placeholder: 'columns' }),
  criterion: z
    .enum(['bic', 'icl'])
    .default('bic')
    .describe('choose the model by BIC, or by ICL, which prefers clusters that overlap little'),
  starts: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('starts for each model and k; by default from 24 for a small table to 6 for a large one')
    .meta({ placeholder: 'n' }),
  ...selectOptions.shape,
  scale: z.boolean().default(false).describe('standardise the columns inside, and return the original units'),
  truth: truthOption,
  exclude: excludeOption,
});

export type MixtureOptions = z.output<typeof mixtureOptions>;

/** In rising order. */
export function clusterCounts({ k }: MixtureOptions, rowCount: number): number[] {
  if (k === undefined) return DEFAULT_K.filter((count) => count <= rowCount);
  const parameter = { type: 'integer', min: 1, max: MOST_CLUSTERS, description: 'the number of clusters' } as const;
  const counts = expandValues(k, parameter, 'k')
    .map(Number)
    .sort((a, b) => a - b);
  if (counts[0] > rowCount) {
    throw new InputError(`k: ${counted(rowCount, 'row')} cannot make ${counts[0]} clusters; ask for fewer`);
  }
  return counts;
}

/** From the simplest. With one column a model is its first letter. */
export function modelsOf({ select, models = select ? 'VVI' : 'all' }: MixtureOptions, width: number): ModelName[] {
  const known: readonly ModelName[] = width === 1 ? UNIVARIATE_MODELS : MODELS;
  const wanted = [models].flat().flatMap((given): readonly string[] => {
    const name = given.toUpperCase();
    if (name === 'ALL') return known;
    if (known.some((model) => model === name)) return [name];
    if (MODELS.some((model) => model === name)) return [name[0]];
    throw new InputError(
      `models: there is no ${quote(given)} for ${counted(width, 'column')}; ${suggest(given, known)}`,
    );
  });
  return known.filter((model) => wanted.includes(model));
}

/** What the fit assumes of the gaps. The columns are places in the data's matrix. */
export interface Mechanism {
  readonly mechanism: MixtureOptions['mechanism'];
  readonly mnarColumns?: readonly number[];
}

export function mechanismOf(table: Table, { names }: Data, { mechanism, mnarColumns }: MixtureOptions): Mechanism {
  if (mnarColumns === undefined) return { mechanism };
  if (mechanism !== 'mnarz') {
    throw new InputError('mnarColumns: this option needs mechanism "mnarz"; choose that, or remove it');
  }
  const places = [mnarColumns].flat().map((name) => {
    const place = names.indexOf(columnNamed(table, name, 'mnarColumns').name);
    if (place < 0) throw new InputError(`mnarColumns: the fit does not use ${quote(name)}; remove it from this list`);
    return place;
  });
  return { mechanism, mnarColumns: [...new Set(places)].sort((a, b) => a - b) };
}

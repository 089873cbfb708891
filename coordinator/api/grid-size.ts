/**
 * Refuses a search too large for a coordinator to plan. A few bytes of options can stand for billions of values, so
 * they are counted here without being expanded. A value that is given twice counts twice.
 */
import type { CvOptions } from '../../shared/analyses/cv/options.js';
import { InputError } from '../../shared/errors.js';
import type { Values } from '../../shared/methods/tuning/values.js';
import type { JobSpec } from '../../shared/protocol/job.js';
import type { Limits } from './limits.js';

type Sizes = readonly (readonly [what: string, size: number])[];

/** A malformed range counts as one value, and is left for the analysis to refuse. */
function valueCount(values: Values | undefined): number {
  if (Array.isArray(values)) return values.reduce<number>((sum, item) => sum + valueCount(item), 0);
  if (typeof values === 'object') return values.count ?? Math.abs(values.to - values.from) + 1;
  if (typeof values !== 'string') return 1;
  const parts = values.replace(/^(lin|log):/, '').split(':');
  const [from, to, count] = parts.map(Number);
  return Math.max(1, valueCount({ from, to, count }) || 1);
}

function pointCount(axes: readonly (Values | undefined)[]): number {
  return axes.reduce<number>((product, values) => product * valueCount(values), 1);
}

function cvSizes({ grid, sample = Number.POSITIVE_INFINITY, folds = 1, repeats }: CvOptions): Sizes {
  return [
    ...Object.entries(grid).map(([name, values]) => [`values of ${name}`, valueCount(values)] as const),
    ['points times repeats', Math.min(sample, pointCount(Object.values(grid))) * repeats],
    ['folds times repeats', folds * repeats],
  ];
}

async function imputeSizes(options: JobSpec['options']): Promise<Sizes> {
  const { imputers } = await import('../../shared/methods/imputers/registry.js');
  return imputers.map(({ name, parameters }) => {
    const axes = Object.keys(parameters).map((parameter) => options[parameter] as Values | undefined);
    return [`points of ${name} times repeats`, pointCount(axes) * Number(options.repeats)];
  });
}

async function sizesOf({ analysis, options }: JobSpec): Promise<Sizes> {
  if (analysis === 'cv') return cvSizes(options as CvOptions);
  return analysis === 'impute' ? imputeSizes(options) : [];
}

export async function checkGridSize(job: JobSpec, { maxGrid }: Limits): Promise<void> {
  for (const [what, size] of await sizesOf(job)) {
    if (size <= maxGrid) continue;
    throw new InputError(
      `grid: ${size} ${what} are more than the limit of ${maxGrid}; give fewer, or raise the coordinator's --max-grid`,
    );
  }
}

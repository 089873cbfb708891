/**
 * Fisher's z on the n rows that have x, y and all of the set S: atanh(r) has variance 1 / (n − |S| − 3), where r is the
 * partial correlation. A member of S that the others determine is not counted.
 */
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { entry } from '../../numerics/matrix.js';
import { type PairwiseCorrelations, pairwiseCorrelations } from '../../numerics/pairwise-correlation.js';
import { sequence } from '../../numerics/vector.js';
import type { Statistic } from './evidence.js';
import type { Feature, Sample } from './sample.js';

const BLOCK = 64;
/** A larger correlation may be a duplicate's, and is computed on its own. */
const LARGEST_SCANNED = 0.9999;

export function fisherStatistic(sample: Sample): Statistic {
  return (x, y, set) => {
    const { count, products } = sample.scatter([...set, x, y]);
    const { lower, dropped } = rankRevealingCholesky(products);
    const size = set.length;
    const df = count - (size - dropped.length) - 3;
    if (df < 1 || dropped.some((place) => place >= size)) return undefined;
    // The last row of the factor splits y's residual into a part along x's and the rest, whose ratio is sinh(z).
    return { value: Math.asinh(entry(lower, size + 1, size) / entry(lower, size + 1, size + 1)), df };
  };
}

function blockOf(sample: Sample, block: number): Feature[] {
  const variables = sequence(Math.min(BLOCK, sample.width - block * BLOCK), block * BLOCK);
  return Array.from(variables, (variable) => sample.featuresOf(variable)[0]);
}

/** The statistic given nothing, by matrix products for a block of pairs at a time. It keeps the blocks of the latest x. */
export function fisherScanner(sample: Sample): Statistic {
  const single = fisherStatistic(sample);
  let held = -1;
  let tiles: (PairwiseCorrelations | undefined)[] = [];
  return (x, y, set) => {
    const down = Math.floor(x / BLOCK);
    const across = Math.floor(y / BLOCK);
    if (down !== held) [held, tiles] = [down, []];
    tiles[across] ??= pairwiseCorrelations(blockOf(sample, down), blockOf(sample, across));
    const r = entry(tiles[across].correlations, x % BLOCK, y % BLOCK);
    const df = entry(tiles[across].counts, x % BLOCK, y % BLOCK) - 3;
    return df >= 1 && Math.abs(r) < LARGEST_SCANNED ? { value: Math.atanh(r), df } : single(x, y, set);
  };
}

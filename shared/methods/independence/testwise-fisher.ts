/**
 * Fisher's z on the n rows that have x, y and all of the set S: atanh(r) has variance 1 / (n − |S| − 3), where r is the
 * partial correlation. A member of S that the others determine is not counted.
 */
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { entry } from '../../numerics/matrix.js';
import type { Statistic } from './evidence.js';
import type { Sample } from './sample.js';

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

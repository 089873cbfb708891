/**
 * Van der Waerden's normal scores, Φ⁻¹(rank / (n + 1)) among a column's n observed values. Fisher's z on them is the
 * rank test: it suits any data that increasing transformations of the columns would make jointly normal.
 */
import { normalQuantile } from '../../numerics/distributions.js';
import { countBelow } from '../../numerics/sort.js';
import { withoutGaps } from '../chained/variable.js';

/** Ties share their mean rank, and gaps stay gaps. */
export function normalScores(values: Float64Array): Float64Array {
  const sorted = withoutGaps(values).sort();
  return values.map((value) => {
    if (Number.isNaN(value)) return value;
    const rank = (countBelow(sorted, value) + countBelow(sorted, value, true) + 1) / 2;
    return normalQuantile(rank / (sorted.length + 1));
  });
}

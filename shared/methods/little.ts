/**
 * Little's (1988) test that cells are missing completely at random. Pattern j has n_j rows, which observe p_j of the
 * p columns and have the mean ȳ_j there. With μ and Σ the maximum-likelihood estimates, cut to those columns,
 *
 *   d² = Σ_j n_j (ȳ_j − μ_j)ᵀ Σ_j⁻¹ (ȳ_j − μ_j)
 *
 * is asymptotically chi-squared on Σ_j p_j − p degrees of freedom.
 */
import { chiSquaredTail } from '../numerics/distributions.js';
import { columnOf, makeMatrix } from '../numerics/matrix.js';
import { addScaled, sequence } from '../numerics/vector.js';
import { scoreRows } from './normal/conditional.js';
import type { IncompleteRows, Normal } from './normal/data.js';
import { patternCount, rowsOf } from './patterns.js';

export interface LittleTest {
  readonly statistic: number;
  readonly df: number;
  readonly p: number;
}

/** Zero when no column is observed in two patterns, which leaves nothing to compare. */
export function littleDf({ values, patterns }: IncompleteRows): number {
  return (patternCount(patterns) - 1) * values.rows - patterns.absent.length;
}

/** One row for each pattern: the mean of its rows. */
function patternMeans({ values, patterns }: IncompleteRows): IncompleteRows {
  const count = patternCount(patterns);
  const means = makeMatrix(values.rows, count);
  for (let pattern = 0; pattern < count; pattern++) {
    const [rows, mean] = [rowsOf(patterns, pattern), columnOf(means, pattern)];
    for (const row of rows) addScaled(mean, 1 / rows.length, columnOf(values, row));
  }
  return { values: means, patterns: { ...patterns, rows: sequence(count), rowStarts: sequence(count + 1) } };
}

/** `normal` is the rows' maximum-likelihood model, and `littleDf` is positive. */
export function littleTest(rows: IncompleteRows, normal: Normal): LittleTest {
  const scores = scoreRows(patternMeans(rows), normal);
  if (!scores) throw new RangeError("Little's test needs a covariance that is not singular");
  const statistic = scores.distances.reduce((sum, distance, j) => sum + rowsOf(rows.patterns, j).length * distance, 0);
  const df = littleDf(rows);
  return { statistic, df, p: chiSquaredTail(statistic, df) };
}

/**
 * A likelihood-ratio test for any mix of numbers and factors: does one of the pair improve the regression of the other
 * on the conditioning set? The types choose the response, so the order of the pair does not matter.
 *
 * A number is the response of a linear model. With q coefficients before and k added, the statistic is
 * (n − q − k/2 − 1) log(RSS₀ / RSS₁), where Bartlett's factor replaces n; for two numbers it is the same either way.
 * Of two factors each in turn is the response of a multinomial logit, and the two deviances are averaged.
 */
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { entry, leadingColumns } from '../../numerics/matrix.js';
import { orthonormalise } from '../../numerics/orthonormal.js';
import { take } from '../../numerics/vector.js';
import type { Evidence, Statistic } from './evidence.js';
import { countedEvidence, gSquaredStatistic, oneGroup, ROWS_PER_DF, splitGroups } from './g-squared.js';
import { multinomialLogLikelihood } from './multinomial.js';
import type { Sample } from './sample.js';

/** Newton's method costs the square of the number of coefficients for each row. */
const MOST_COEFFICIENTS = 200;

function linearEvidence(
  sample: Sample,
  response: number,
  predictor: number,
  set: readonly number[],
): Evidence | undefined {
  const { count, products } = sample.scatter([...set, predictor, response]);
  const { lower, dropped } = rankRevealingCholesky(products);
  const last = products.rows - 1;
  const first = last - sample.featuresOf(predictor).length;
  const droppedBefore = dropped.filter((place) => place < first).length;
  const before = 1 + first - droppedBefore;
  const df = last - first - (dropped.length - droppedBefore);
  if (dropped.includes(last) || df < 1 || count - before - df < 2) return undefined;
  let explained = 0;
  for (let j = first; j < last; j++) explained += (entry(lower, last, j) / entry(lower, last, last)) ** 2;
  return { value: (count - before - df / 2 - 1) * Math.log1p(explained), df };
}

function logitEvidence(
  sample: Sample,
  response: number,
  predictor: number,
  set: readonly number[],
): Evidence | undefined {
  const rows = sample.completeRows([...set, predictor, response]);
  if (rows.length < ROWS_PER_DF) return undefined;
  const columnsOf = (variable: number): Float64Array[] =>
    sample.featuresOf(variable).map(({ values }) => take(values, rows));
  const given = [new Float64Array(rows.length).fill(1), ...set.flatMap(columnsOf)];
  const { vectors, kept } = orthonormalise([...given, ...columnsOf(predictor)]);
  const before = kept.filter((place) => place < given.length).length;
  const classes = splitGroups(oneGroup(rows), sample.columnAt(response), rows);
  const df = (kept.length - before) * (classes.sizes.length - 1);
  const coefficients = kept.length * (classes.sizes.length - 1);
  if (df === 0 || coefficients > Math.min(MOST_COEFFICIENTS, rows.length / ROWS_PER_DF)) return undefined;
  const gain =
    multinomialLogLikelihood(vectors, classes) - multinomialLogLikelihood(leadingColumns(vectors, before), classes);
  return Number.isNaN(gain) ? undefined : countedEvidence(2 * gain, df, rows.length);
}

export function mixedStatistic(sample: Sample): Statistic {
  const gSquared = gSquaredStatistic(sample);
  return (x, y, set) => {
    if (sample.columnAt(y).type === 'number') return linearEvidence(sample, y, x, set);
    if (sample.columnAt(x).type === 'number') return linearEvidence(sample, x, y, set);
    // Given nothing, both logits are saturated, and their deviance is G².
    if (set.length === 0) return gSquared(x, y, set);
    const forward = logitEvidence(sample, x, y, set);
    const backward = forward && logitEvidence(sample, y, x, set);
    return backward && { value: (forward.value + backward.value) / 2, df: (forward.df + backward.df) / 2 };
  };
}

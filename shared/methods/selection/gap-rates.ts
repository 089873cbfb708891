/**
 * MNARz's rates for a mixture that is held fixed. With the rows' probabilities t given their values alone, EM raises
 * Σₙ log Σₖ tₙₖ ρₖ^gₙ (1 − ρₖ)^(m − gₙ), where row n has gₙ gaps in the m columns.
 */
import { entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { gapRatesOf, posteriors } from '../mixture/expect.js';
import type { MixtureFit } from '../mixture/fit.js';
import { gapCounts } from '../mixture/mixture.js';
import { logLikelihoodShift, type StandardRows } from '../normal/data.js';

const MAX_STEPS = 1000;
const SETTLED = 1e-6;

function reweighted(given: Matrix, counts: Float64Array, width: number, rates: Float64Array): Matrix {
  const logChances = Array.from({ length: width + 1 }, (_, gaps) =>
    rates.map((rate) => gaps * Math.log(rate) + (width - gaps) * Math.log1p(-rate)),
  );
  const chances = logChances.map((logs) => logs.map((log) => Math.exp(Math.max(-600, log - Math.max(...logs)))));
  const weights = makeMatrix(given.rows, given.columns);
  for (let row = 0; row < given.rows; row++) {
    const own = chances[counts[row]];
    let total = 0;
    for (let k = 0; k < own.length; k++) total += entry(given, row, k) * own[k];
    for (let k = 0; k < own.length; k++) setEntry(weights, row, k, (entry(given, row, k) * own[k]) / total);
  }
  return weights;
}

/** `fit` has no rates, and `given` is its probabilities, rows × clusters. Undefined if a covariance is singular. */
export function withGapRates(
  rows: StandardRows,
  fit: MixtureFit,
  given: Matrix,
  columns: readonly number[],
): MixtureFit | undefined {
  const counts = gapCounts(rows, columns);
  let gaps = gapRatesOf(rows, given, columns);
  let converged = false;
  for (let step = 0; step < MAX_STEPS && !converged; step++) {
    const { rates } = gaps;
    gaps = gapRatesOf(rows, reweighted(given, counts, columns.length, rates), columns);
    converged = gaps.rates.every((rate, k) => Math.abs(rate - rates[k]) < SETTLED);
  }
  const whole = posteriors(rows, { ...fit, gaps });
  if (!whole) return undefined;
  return {
    ...fit,
    gaps,
    logLikelihood: whole.logLikelihood + logLikelihoodShift(rows),
    certainty: whole.certainty,
    parameters: fit.parameters + fit.k,
    status: converged ? fit.status : 'unfinished',
  };
}

/**
 * Predictive mean matching (Little 1988): a gap takes the observed value of one of the five donors whose predictions
 * are nearest its own. Donors are predicted with the estimated coefficients and recipients with drawn ones.
 *
 * Ties are broken afresh for each recipient. Where more than five donors tie, as they do when all predictors are
 * categorical, drawn coefficients no longer change the match; so those donors get Bayesian bootstrap weights, which
 * carry the uncertainty about their distribution instead.
 */
import { scoreCases } from '../../numerics/cases.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { countBelow, nearestKeys } from '../../numerics/sort.js';
import type { Draw, Problem } from './problem.js';
import { drawRegression } from './regression.js';

const DONORS = 5;

/** Any of the places whose key equals the one at `place`. `weights` keeps each large tie's cumulative weights. */
function breakTie(sorted: Float64Array, place: number, weights: Map<number, Float64Array>, random: Random): number {
  const start = countBelow(sorted, sorted[place]);
  const size = countBelow(sorted, sorted[place], true) - start;
  if (size <= DONORS) return start + random.integer(size);
  let cumulative = weights.get(start);
  if (!cumulative) {
    let total = 0;
    cumulative = new Float64Array(size).map(() => (total -= Math.log(random.uniform())));
    weights.set(start, cumulative);
  }
  return start + countBelow(cumulative, random.uniform() * cumulative[size - 1]);
}

function breakTies(sorted: Float64Array, places: Int32Array, random: Random): void {
  const weights = new Map<number, Float64Array>();
  for (let i = 0; i < places.length; i++) {
    const place = places[i];
    const key = sorted[place];
    const tied = (place > 0 && sorted[place - 1] === key) || (place + 1 < sorted.length && sorted[place + 1] === key);
    if (tied) places[i] = breakTie(sorted, place, weights, random);
  }
}

/** For each recipient, the value of a donor with a near prediction. */
export function matchDonors(
  donors: Float64Array,
  values: Float64Array,
  recipients: Float64Array,
  random: Random,
): Float64Array {
  return withScratch((scratch) => {
    const skips = random.fillSmallIntegers(scratch.integers(recipients.length), Math.min(DONORS, donors.length));
    const { sorted, order, places } = nearestKeys(donors, recipients, skips, scratch);
    breakTies(sorted, places, random);
    const matched = new Float64Array(places.length);
    for (let i = 0; i < matched.length; i++) matched[i] = values[order[places[i]]];
    return matched;
  });
}

export function imputePmm(problem: Problem, random: Random): Draw {
  const { design, observed, recipients, outcome } = problem;
  const { features, estimate, coefficients, dropped } = drawRegression(problem, random);
  return withScratch((scratch) => {
    const donors = scoreCases(design, observed, features, estimate, scratch.floats(observed.length));
    const targets = scoreCases(design, recipients, features, coefficients, scratch.floats(recipients.length));
    return { values: matchDonors(donors, outcome.values, targets, random), dropped };
  });
}

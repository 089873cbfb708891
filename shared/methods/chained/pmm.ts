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
import { countBelow, nearestKeys, nearestPlace, sortAndRank } from '../../numerics/sort.js';
import { take } from '../../numerics/vector.js';
import { donorsOf } from './bounds.js';
import type { Draw, Problem, RowSampler } from './problem.js';
import { drawRegression } from './regression.js';

const DONORS = 5;

/** The cumulative weights of the tied donors from `start`. */
type TieWeights = (start: number, size: number) => Float64Array;

/** Each tie's weights are drawn when they are first needed, and kept. */
function tieWeights(streamOf: (start: number) => Random): TieWeights {
  const known = new Map<number, Float64Array>();
  return (start, size) => {
    const before = known.get(start);
    if (before) return before;
    const random = streamOf(start);
    let total = 0;
    const cumulative = new Float64Array(size).map(() => (total -= Math.log(random.uniform())));
    known.set(start, cumulative);
    return cumulative;
  };
}

/** Any of the places whose key equals the one at `place`. */
function breakTie(sorted: Float64Array, place: number, weights: TieWeights, random: Random): number {
  const start = countBelow(sorted, sorted[place]);
  const size = countBelow(sorted, sorted[place], true) - start;
  if (size <= DONORS) return start + random.integer(size);
  const cumulative = weights(start, size);
  return start + countBelow(cumulative, random.uniform() * cumulative[size - 1]);
}

function breakTies(sorted: Float64Array, places: Int32Array, random: Random): void {
  const weights = tieWeights(() => random);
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

/** Matches one prediction at a time. A tie's weights have their own stream, so earlier matches do not affect them. */
function donorMatcher(
  donors: Float64Array,
  values: Float64Array,
  ties: Random,
): (target: number, random: Random) => number {
  const [sorted, given] = withScratch((scratch) => {
    const ranking = sortAndRank(donors, new Float64Array(0), scratch);
    return [ranking.sorted.slice(), take(values, ranking.order)];
  });
  const weights = tieWeights((start) => ties.derive(start));
  return (target, random) => {
    const place = nearestPlace(sorted, target, random.integer(Math.min(DONORS, sorted.length)));
    return given[breakTie(sorted, place, weights, random)];
  };
}

export function imputePmm(problem: Problem, random: Random): Draw {
  const { design, recipients } = problem;
  const { features, estimate, coefficients, dropped } = drawRegression(problem, random);
  const donors = donorsOf(problem);
  const scoreDonors = (scores: Float64Array): Float64Array =>
    scoreCases(design, donors.rows, features, estimate, scores);
  const values = withScratch((scratch) => {
    const targets = scoreCases(design, recipients, features, coefficients, scratch.floats(recipients.length));
    return matchDonors(scoreDonors(scratch.floats(donors.rows.length)), donors.values, targets, random);
  });
  const sampler = (): RowSampler => {
    const match = donorMatcher(scoreDonors(new Float64Array(donors.rows.length)), donors.values, random.derive('ties'));
    return (from, rows, stream) =>
      scoreCases(from, rows, features, coefficients, new Float64Array(rows.length)).map((score) =>
        match(score, stream),
      );
  };
  return { values, dropped, sampler };
}

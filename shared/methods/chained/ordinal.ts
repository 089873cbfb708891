/**
 * Ordinal regression: a gap is a class from a proportional odds model, whose parameters are drawn from the normal
 * approximation to their posterior. The distances between cuts are drawn as logarithms, so the cuts stay in order.
 */
import { scoreCases } from '../../numerics/cases.js';
import { solveUpper } from '../../numerics/cholesky.js';
import type { Random } from '../../numerics/random.js';
import { classChooser } from './bounds.js';
import { classesOf } from './classes.js';
import { type Draw, drawWith, type Problem, type RowSampler } from './problem.js';
import { fitProportionalOdds } from './proportional-odds.js';

/** The different observed values in ascending order, and the rows that have each. */
function orderedClasses({ outcome, observed }: Problem): { values: number[]; members: Int32Array[] } {
  const { values, labels } = classesOf(outcome);
  const rows = values.map((): number[] => []);
  for (let i = 0; i < labels.length; i++) rows[labels[i]].push(observed[i]);
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  return { values: order.map((label) => values[label]), members: order.map((label) => Int32Array.from(rows[label])) };
}

/** Moves the cuts by `noise`, to first order. They are laid out from the median's cut, which is the best known. */
function shiftCuts(cuts: Float64Array, noise: Float64Array, members: readonly Int32Array[]): Float64Array {
  const half = members.reduce((sum, rows) => sum + rows.length, 0) / 2;
  let anchor = 0;
  for (
    let below = 0;
    anchor < cuts.length - 1 && below + members[anchor].length + members[anchor + 1].length / 2 < half;
  )
    below += members[anchor++].length;
  const distance = (k: number): number =>
    (cuts[k] - cuts[k - 1]) * Math.exp((noise[k] - noise[k - 1]) / (cuts[k] - cuts[k - 1]));
  const shifted = cuts.map((cut, k) => cut + noise[k]);
  for (let k = anchor + 1; k < cuts.length; k++) shifted[k] = shifted[k - 1] + distance(k);
  for (let k = anchor; k > 0; k--) shifted[k - 1] = shifted[k] - distance(k);
  return shifted;
}

/** log F(x) for the logistic F. */
const logChance = (x: number): number => Math.min(x, 0) - Math.log1p(Math.exp(-Math.abs(x)));

export function imputeOrdinal(problem: Problem, random: Random): Draw {
  const { values, members } = orderedClasses(problem);
  const fit = fitProportionalOdds(problem, members);
  const noise = solveUpper(fit.information, random.normals(fit.estimate.length));
  const cuts = shiftCuts(fit.estimate.subarray(0, values.length - 1), noise, members);
  const slopes = fit.estimate.map((value, j) => value + noise[j]).subarray(cuts.length);
  const features = problem.predictors.slice(1);
  const edges = [Number.NEGATIVE_INFINITY, ...cuts, Number.POSITIVE_INFINITY];
  const logWidths = values.map((_, k) => Math.log(-Math.expm1(edges[k] - edges[k + 1])));
  const choose = classChooser(values, problem.bounds);
  const logWeights = new Float64Array(values.length);
  const sample: RowSampler = (design, rows, stream) =>
    scoreCases(design, rows, features, slopes, new Float64Array(rows.length)).map((score) => {
      for (let k = 0; k < values.length; k++)
        logWeights[k] = logChance(edges[k + 1] - score) + logChance(score - edges[k]) + logWidths[k];
      return choose(logWeights, stream);
    });
  return { ...drawWith(sample, problem, random), fit };
}

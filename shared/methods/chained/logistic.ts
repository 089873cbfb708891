/** Logistic regression for two classes, with coefficients drawn from the normal approximation to their posterior. */
import type { Random } from '../../numerics/random.js';
import { placesWithin } from './bounds.js';
import { classesOf } from './classes.js';
import { drawLogOdds } from './logit.js';
import { type Draw, drawWith, type Problem, type RowSampler } from './problem.js';

export function imputeLogistic(problem: Problem, random: Random): Draw {
  const classes = classesOf(problem.outcome);
  const { logOddsOf, fit } = drawLogOdds(problem, classes, random);
  const allowed = Array.from(placesWithin(classes.values, problem.bounds), (label) => classes.values[label]);
  const [first, second = first] = allowed;
  const sample: RowSampler = (design, rows, stream) =>
    logOddsOf(design, rows).data.map((score) => (stream.uniform() * (1 + Math.exp(-score)) < 1 ? second : first));
  return { ...drawWith(sample, problem, random), fit };
}

/** Logistic regression for two classes, with coefficients drawn from the normal approximation to their posterior. */
import type { Random } from '../../numerics/random.js';
import { classesOf } from './classes.js';
import { drawLogOdds } from './logit.js';
import type { Draw, Problem } from './problem.js';

export function imputeLogistic(problem: Problem, random: Random): Draw {
  const classes = classesOf(problem.outcome);
  const { logOdds, fit } = drawLogOdds(problem, classes, random);
  const values = logOdds.data.map((score) => classes.values[Number(random.uniform() * (1 + Math.exp(-score)) < 1)]);
  return { values, fit };
}

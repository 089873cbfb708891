/** Multinomial regression for any number of classes, with coefficients drawn from their approximate posterior. */
import { entry } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { classesOf } from './classes.js';
import { drawDiscriminant } from './discriminant.js';
import { drawLogOdds } from './logit.js';
import type { Draw, Problem } from './problem.js';

const MOST_CLASSES = 15;
const MOST_COEFFICIENTS = 500;

/** Newton's method costs the square of the number of coefficients for each row, and needs many rows in each class. */
export function needsDiscriminant(classCount: number, predictorCount: number): boolean {
  return classCount > MOST_CLASSES || (classCount > 2 && (classCount - 1) * predictorCount > MOST_COEFFICIENTS);
}

export function imputeMultinomial(problem: Problem, random: Random): Draw {
  const classes = classesOf(problem.outcome);
  if (needsDiscriminant(classes.values.length, problem.predictors.length))
    return drawDiscriminant(problem, classes, random);
  const { logOdds, fit } = drawLogOdds(problem, classes, random);
  const logWeights = new Float64Array(classes.values.length);
  const values = new Float64Array(problem.recipients.length).map((_, i) => {
    for (let k = 0; k < logWeights.length; k++) logWeights[k] = k === 0 ? 0 : entry(logOdds, i, k - 1);
    return classes.values[random.fromLogWeights(logWeights)];
  });
  return { values, fit };
}

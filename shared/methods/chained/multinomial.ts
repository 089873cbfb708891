/** Multinomial regression for any number of classes, with coefficients drawn from their approximate posterior. */
import { entry } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { classChooser } from './bounds.js';
import { classesOf } from './classes.js';
import { drawDiscriminant } from './discriminant.js';
import { drawLogOdds } from './logit.js';
import { type Draw, drawWith, type Problem, type RowSampler } from './problem.js';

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
  const { logOddsOf, fit } = drawLogOdds(problem, classes, random);
  const choose = classChooser(classes.values, problem.bounds);
  const logWeights = new Float64Array(classes.values.length);
  const sample: RowSampler = (design, rows, stream) => {
    const logOdds = logOddsOf(design, rows);
    return new Float64Array(rows.length).map((_, i) => {
      for (let k = 1; k < logWeights.length; k++) logWeights[k] = entry(logOdds, i, k - 1);
      return choose(logWeights, stream);
    });
  };
  return { ...drawWith(sample, problem, random), fit };
}

/** Bayesian linear regression: a gap is its prediction under drawn coefficients, plus normal noise of drawn variance. */
import { scoreCases } from '../../numerics/cases.js';
import type { Random } from '../../numerics/random.js';
import { normalChooser } from './bounds.js';
import { type Draw, drawWith, type Problem, type RowSampler } from './problem.js';
import { drawRegression } from './regression.js';

export function imputeLinear(problem: Problem, random: Random): Draw {
  const { features, coefficients, sigma, dropped } = drawRegression(problem, random);
  const choose = normalChooser(problem);
  const sample: RowSampler = (design, rows, stream) =>
    scoreCases(design, rows, features, coefficients, new Float64Array(rows.length)).map((mean) =>
      choose(mean, sigma, stream),
    );
  return { ...drawWith(sample, problem, random), dropped };
}

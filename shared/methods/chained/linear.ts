/** Bayesian linear regression: a gap is its prediction under drawn coefficients, plus normal noise of drawn variance. */
import { scoreCases } from '../../numerics/cases.js';
import type { Random } from '../../numerics/random.js';
import type { Draw, Problem } from './problem.js';
import { drawRegression } from './regression.js';

export function imputeLinear(problem: Problem, random: Random): Draw {
  const { design, recipients, outcome } = problem;
  const { features, coefficients, sigma, dropped } = drawRegression(problem, random);
  const means = scoreCases(design, recipients, features, coefficients, new Float64Array(recipients.length));
  return { values: means.map((mean) => outcome.centre + outcome.scale * (mean + sigma * random.normal())), dropped };
}

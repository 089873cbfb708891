/**
 * A draw from the posterior of a normal linear regression (Rubin 1987, section 5.3), from cross products alone.
 * With A = XᵀX + Λ for a prior precision Λ/σ²: β̂ = A⁻¹Xᵀy, σ² = (yᵀy − β̂ᵀXᵀy)/χ², β ~ N(β̂, σ²A⁻¹).
 * The prior is flat unless the problem is crowded; then it is the ridge with the highest marginal likelihood of a few.
 */
import {
  type Cholesky,
  logDeterminant,
  rankRevealingCholesky,
  solveLower,
  solveUpper,
} from '../../numerics/cholesky.js';
import { addToDiagonal, entry, type Matrix, submatrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { addScaled, dot } from '../../numerics/vector.js';
import type { Problem } from './problem.js';

/** In the units of the design. */
export interface RegressionDraw {
  /** The features that the coefficients belong to. */
  readonly features: Int32Array;
  readonly estimate: Float64Array;
  readonly coefficients: Float64Array;
  readonly sigma: number;
  readonly dropped: readonly number[];
}

interface Fit {
  readonly factor: Cholesky;
  /** L⁻¹Xᵀy */
  readonly projection: Float64Array;
  readonly residualSquares: number;
  readonly degreesOfFreedom: number;
  readonly ridge: number;
}

/** Well above the rounding error of cross products that were found by subtraction. */
const COLLINEARITY_TOLERANCE = 1e-9;
/** Ridges for each predictor. A ridge of r for each expects the predictors to explain 1/(1 + r) of the variance. */
const RIDGES = [0.05, 0.3, 2, 20];

function fitRidge(products: Matrix, features: Int32Array, { outcome, observed }: Problem, ridge: number): Fit {
  const gram = submatrix(products, features, features);
  if (ridge > 0) addToDiagonal(gram, new Float64Array(features.length).fill(ridge, 1));
  const factor = rankRevealingCholesky(gram, COLLINEARITY_TOLERANCE);
  const projection = solveLower(factor, submatrix(products, features, [outcome.feature]).data);
  const total = entry(products, outcome.feature, outcome.feature);
  const flatCoefficients = ridge > 0 ? 1 : features.length - factor.dropped.length;
  return {
    factor,
    projection,
    residualSquares: Math.max(total - dot(projection, projection), Number.EPSILON * total),
    degreesOfFreedom: Math.max(1, observed.length - flatCoefficients),
    ridge,
  };
}

/** −2 log marginal likelihood, less a constant. */
function devianceOf({ factor, projection, residualSquares, degreesOfFreedom, ridge }: Fit): number {
  const deviance = degreesOfFreedom * Math.log(residualSquares) + logDeterminant(factor);
  return ridge > 0 ? deviance - (projection.length - 1) * Math.log(ridge) : deviance;
}

function fitRegression(problem: Problem): Fit & { readonly features: Int32Array } {
  const products = problem.products();
  const floor = COLLINEARITY_TOLERANCE * problem.observed.length;
  const features = problem.predictors.filter((feature) => entry(products, feature, feature) > floor);
  const ridges = problem.crowded ? RIDGES.map((share) => share * Math.max(1, features.length - 1)) : [0];
  const fits = ridges.map((ridge) => fitRidge(products, features, problem, ridge));
  return { ...fits.reduce((best, next) => (devianceOf(next) < devianceOf(best) ? next : best)), features };
}

/** −2 log likelihood with the coefficients and the variance integrated out, less a constant. */
export function regressionDeviance(problem: Problem): number {
  return devianceOf(fitRegression(problem));
}

export function drawRegression(problem: Problem, random: Random): RegressionDraw {
  const { features, factor, projection, residualSquares, degreesOfFreedom } = fitRegression(problem);
  const sigma = Math.sqrt(residualSquares / random.chiSquared(degreesOfFreedom));
  const estimate = solveUpper(factor, projection);
  addScaled(projection, sigma, random.normals(features.length));
  const dropped = [
    ...(features.length < problem.predictors.length ? problem.predictors.filter((j) => !features.includes(j)) : []),
    ...factor.dropped.map((place) => features[place]),
  ];
  return { features, estimate, coefficients: solveUpper(factor, projection), sigma, dropped };
}

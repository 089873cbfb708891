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
  };
}

function bestRidgeFit(products: Matrix, features: Int32Array, problem: Problem): Fit {
  const slopes = features.length - 1;
  const candidates = RIDGES.map((share) => {
    const ridge = share * Math.max(1, slopes);
    const candidate = fitRidge(products, features, problem, ridge);
    const misfit = candidate.degreesOfFreedom * Math.log(candidate.residualSquares);
    return { candidate, deviance: misfit + logDeterminant(candidate.factor) - slopes * Math.log(ridge) };
  });
  return candidates.reduce((best, next) => (next.deviance < best.deviance ? next : best)).candidate;
}

export function drawRegression(problem: Problem, random: Random): RegressionDraw {
  const products = problem.products();
  const floor = COLLINEARITY_TOLERANCE * problem.observed.length;
  const features = problem.predictors.filter((feature) => entry(products, feature, feature) > floor);
  const { factor, projection, residualSquares, degreesOfFreedom } = problem.crowded
    ? bestRidgeFit(products, features, problem)
    : fitRidge(products, features, problem, 0);
  const sigma = Math.sqrt(residualSquares / random.chiSquared(degreesOfFreedom));
  const estimate = solveUpper(factor, projection);
  addScaled(projection, sigma, random.normals(features.length));
  const dropped = [
    ...problem.predictors.filter((feature) => entry(products, feature, feature) <= floor),
    ...factor.dropped.map((place) => features[place]),
  ];
  return { features, estimate, coefficients: solveUpper(factor, projection), sigma, dropped };
}

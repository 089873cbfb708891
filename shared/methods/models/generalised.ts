/** Generalised linear models with a canonical link, where Newton's method is iteratively reweighted least squares. */
import { rankRevealingCholesky, solve } from '../../numerics/cholesky.js';
import { type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { multiplyVector } from '../../numerics/product.js';
import type { BasisFit } from './family.js';
import { type Derivatives, maximise, weightedCrossProduct } from './newton.js';

/** One row's distribution, given its linear predictor η. */
export interface Distribution {
  /** An η whose mean is close to y. */
  start(y: number): number;
  /** y less the mean. */
  residual(y: number, eta: number): number;
  variance(eta: number): number;
  /** How far the log-likelihood at η falls short of `saturated`: half the deviance. */
  shortfall(y: number, eta: number): number;
  /** The log-likelihood when the mean is y itself. */
  saturated(y: number): number;
}

function firstCoefficients(basis: Matrix, y: Float64Array, { start, variance, residual }: Distribution): Float64Array {
  const etas = y.map(start);
  const weights = etas.map(variance);
  const working = etas.map((eta, row) => weights[row] * eta + residual(y[row], eta));
  const factor = rankRevealingCholesky(weightedCrossProduct(basis, weights));
  return solve(factor, multiplyVector(basis, working, { transposeA: true }));
}

/** The log-likelihood is given less that of the saturated model. */
function derivativesAt(etas: Float64Array, basis: Matrix, y: Float64Array, distribution: Distribution): Derivatives {
  const residuals = etas.map((eta, row) => distribution.residual(y[row], eta));
  return {
    logLikelihood: etas.reduce((sum, eta, row) => sum - distribution.shortfall(y[row], eta), 0),
    score: multiplyVector(basis, residuals, { transposeA: true }),
    information: weightedCrossProduct(basis, etas.map(distribution.variance)),
  };
}

function plusSaturated(logLikelihood: number, y: Float64Array, { saturated }: Distribution): number {
  return y.reduce((sum, value) => sum + saturated(value), logLikelihood);
}

export function fitGeneralised(basis: Matrix, y: Float64Array, distribution: Distribution): BasisFit {
  const maximum = maximise(
    (coefficients) => derivativesAt(multiplyVector(basis, coefficients), basis, y, distribution),
    firstCoefficients(basis, y, distribution),
  );
  return { ...maximum, logLikelihood: plusSaturated(maximum.logLikelihood, y, distribution) };
}

/** See `Family.profile`. */
export function profileGeneralised(
  etas: Float64Array,
  y: Float64Array,
  shift: boolean,
  distribution: Distribution,
): number {
  const ones = makeMatrix(y.length, 1, new Float64Array(y.length).fill(1));
  const objective = ([constant]: Float64Array): Derivatives =>
    derivativesAt(
      etas.map((eta) => eta + constant),
      ones,
      y,
      distribution,
    );
  const start = new Float64Array(1);
  return plusSaturated((shift ? maximise(objective, start) : objective(start)).logLikelihood, y, distribution);
}

/**
 * Any smooth Σ(θ) with few parameters. With Dₖ = ∂Σ/∂θₖ by central differences, the gradient is ½tr(MDₖ), and the
 * expected information ½Σᵢνᵢ tr(Σₐₐ⁻¹DₖΣₐₐ⁻¹Dₗ) is the guess at the curvature, so the first step is Fisher scoring's.
 */
import { type Cholesky, cholesky, rankRevealingCholesky, solve, solveLower } from '../../numerics/cholesky.js';
import { climb, type Slope } from '../../numerics/climb.js';
import {
  addToDiagonal,
  columnOf,
  diagonalOf,
  type Matrix,
  makeMatrix,
  submatrix,
  transpose,
} from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { dot } from '../../numerics/vector.js';
import type { Estimate, Limits } from './em.js';
import { type Study, sumTerms, totalDf } from './study.js';

export type CovarianceModel = (parameters: Float64Array) => Matrix;

export interface ParametricEstimate extends Estimate {
  readonly parameters: Float64Array;
}

const DIFFERENCE = 1e-5;

/** Differences are relative to a parameter's size now or, if that is larger, to a hundredth of its size at the start. */
function derivatives(model: CovarianceModel, point: Float64Array, start: Float64Array): Matrix[] {
  return Array.from(point, (value, k) => {
    const width = DIFFERENCE * Math.max(Math.abs(value), 0.01 * (Math.abs(start[k]) || 1));
    const [above, below] = [width, -width].map((shift) => model(point.map((old, i) => (i === k ? old + shift : old))));
    return { ...above, data: above.data.map((cell, i) => (cell - below.data[i]) / (2 * width)) };
  });
}

function information(studies: readonly Study[], covariance: Matrix, slopes: readonly Matrix[]): Matrix {
  const total = makeMatrix(slopes.length, slopes.length);
  for (const { variables, df } of studies) {
    const factor = cholesky(submatrix(covariance, variables, variables)) as Cholesky;
    const whiten = (matrix: Matrix): Matrix => ({ ...matrix, data: solveLower(factor, matrix.data) });
    const whitened = makeMatrix(variables.length ** 2, slopes.length);
    slopes.forEach((slope, k) => {
      columnOf(whitened, k).set(whiten(transpose(whiten(submatrix(slope, variables, variables)))).data);
    });
    crossProduct(whitened, { factor: df / 2, into: total });
  }
  return total;
}

/** Undefined unless Σ(start) is positive definite. */
export function fitParametric(
  studies: readonly Study[],
  model: CovarianceModel,
  start: Float64Array,
  limits: Limits,
): ParametricEstimate | undefined {
  const slopeAt = (point: Float64Array): Slope | undefined => {
    const covariance = model(point);
    const sum = covariance.data.every(Number.isFinite) && cholesky(covariance) && sumTerms(studies, covariance);
    if (!sum) return undefined;
    const slopes = derivatives(model, point, start);
    const gradient = Float64Array.from(slopes, ({ data }) => 0.5 * dot(data, sum.score.data));
    if (!gradient.every(Number.isFinite)) return undefined;
    const curvature = information(studies, covariance, slopes);
    // The ridge lets parameters that are not identified through.
    addToDiagonal(
      curvature,
      diagonalOf(curvature).map((value) => 1e-8 * value || 1),
    );
    const factor = rankRevealingCholesky(curvature);
    return { objective: sum.loglik, gradient, precondition: (vector) => solve(factor, vector) };
  };
  const top = climb(slopeAt, start, limits, totalDf(studies));
  if (!top) return undefined;
  const { point, ...course } = top;
  return { ...course, covariance: model(point), parameters: point };
}

/**
 * The M-step for a sparse covariance, after Bien and Tibshirani: lower log det Σ + tr(Σ⁻¹C) + λ Σ_{i≠j} |σ_ij| by
 * replacing the concave log det with its tangent, stepping along the gradient Σ⁻¹ − Σ⁻¹CΣ⁻¹ and soft-thresholding.
 * The tangent is renewed at every step. The problem is not convex, so the minimum is a local one.
 */
import { cholesky, inverse, logDeterminant } from '../../numerics/cholesky.js';
import { type Matrix, makeMatrix, mirrorLower } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot } from '../../numerics/vector.js';
import type { Form } from './structure.js';
import { offDiagonalWeights, reciprocals, rescale, weightedNorm } from './units.js';

const MOST_TRIALS = 40;
/** The M-step ends once a step is this much shorter than its longest. The next E-step would undo any more precision. */
const ENOUGH = 0.03;

interface Position {
  readonly point: Float64Array;
  readonly loss: number;
  readonly gradient: Float64Array;
}

function evaluate(point: Float64Array, target: Matrix, penalties: Matrix): Position | undefined {
  const factor = cholesky({ ...target, data: point });
  if (!factor) return undefined;
  const precision = inverse(factor);
  const residual = { ...target, data: point.map((value, i) => value - target.data[i]) };
  const gradient = multiply(multiply(precision, residual), precision);
  mirrorLower(gradient);
  const loss = logDeterminant(factor) + dot(precision.data, target.data) + weightedNorm(point, penalties);
  return { point, loss, gradient: gradient.data };
}

function descend(start: Float64Array, target: Matrix, penalties: Matrix): Float64Array {
  let here = evaluate(start, target, penalties);
  if (!here) return start;
  let [rate, longest] = [1, 0];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const { point, gradient, loss }: Position = here;
    const next = point.map((value, i) => {
      const moved = value - rate * gradient[i];
      const kept = Math.abs(moved) - rate * penalties.data[i];
      return kept > 0 ? Math.sign(moved) * kept : 0;
    });
    const there = evaluate(next, target, penalties);
    if (!there || there.loss > loss) {
      rate /= 3;
      continue;
    }
    here = there;
    const move = next.map((value, i) => value - point[i]);
    const squared = dot(move, move);
    const pull = Math.sqrt(squared) / rate;
    longest = Math.max(longest, pull);
    if (pull <= ENOUGH * longest) break;
    // Barzilai and Borwein's rate: the inverse of the curvature along the last step.
    const curvature = dot(move, there.gradient) - dot(move, gradient);
    rate = curvature > 0 ? squared / curvature : 2 * rate;
  }
  return here.point;
}

/** A point is Σ in units of the deviations. */
export function sparseCovariance(lambda: number, deviations: Float64Array): Form {
  const size = deviations.length;
  const penalties = offDiagonalWeights(deviations, lambda);
  const standard = (matrix: Matrix): Matrix => rescale(matrix, reciprocals(deviations));
  return {
    start: (covariance) => standard(covariance).data,
    covariance: (point) =>
      cholesky(makeMatrix(size, size, point)) && rescale(makeMatrix(size, size, point), deviations),
    improve: (expected, point) => descend(point, standard(expected), penalties),
    penalty: (point) => weightedNorm(point, penalties),
  };
}

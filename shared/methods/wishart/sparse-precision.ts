/** The M-step for a sparse precision Θ = Σ⁻¹ is the graphical lasso of the expected matrix, warm-started. */
import { type Cholesky, cholesky, inverse } from '../../numerics/cholesky.js';
import { type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { type GlassoFit, graphicalLasso } from '../glasso/glasso.js';
import type { Form } from './structure.js';
import { offDiagonalWeights, reciprocals, rescale, weightedNorm } from './units.js';

/** Tight enough that what the M-step leaves undone is below the objective's rounding. */
const TOLERANCE = 1e-9;

/** A point is Θ in units of the deviations. */
export function sparsePrecision(lambda: number, deviations: Float64Array): Form {
  const size = deviations.length;
  const scales = reciprocals(deviations);
  const penalties = offDiagonalWeights(scales, lambda);
  const matrixOf = (point: Float64Array): Matrix => makeMatrix(size, size, point);
  let last: GlassoFit | undefined;
  return {
    start: (covariance) => inverse(cholesky(rescale(covariance, scales)) as Cholesky).data,
    covariance: (point) => {
      const factor = cholesky(matrixOf(point));
      return factor && rescale(inverse(factor), deviations);
    },
    improve: (expected) => {
      last = graphicalLasso(rescale(expected, scales), 1, { weights: penalties, start: last, tolerance: TOLERANCE });
      return last.precision.data;
    },
    penalty: (point) => weightedNorm(point, penalties),
    details: (point) => ({ precision: rescale(matrixOf(point), scales) }),
  };
}

/**
 * The positive definite matrix with the same diagonal that is nearest in the Frobenius norm of the correlations.
 *
 * For a matrix R with unit diagonal, the nearest correlation matrix is X = (R + diag y)₊, the part with positive
 * eigenvalues, at the y that maximises the dual Σ y − ½‖X‖². The step y ← y + 1 − diag X never lowers the dual; it is
 * Higham's alternating projections. X is singular, so its eigenvalues are then raised to a floor.
 */
import { symmetricEigen } from '../../numerics/eigen.js';
import { addToDiagonal, diagonalOf, type Matrix, makeMatrix, scaleColumns } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { scaleBothSides, unitDiagonal } from '../../numerics/symmetric.js';
import { dot } from '../../numerics/vector.js';
import { accelerate, type Step } from '../normal/accelerate.js';

const LEAST_EIGENVALUE = 1e-6;
const RULE = { change: 1e-7, gain: Number.POSITIVE_INFINITY, steps: 300 };

/** R + diag y, with no eigenvalue below `floor`. */
function floored({ rows, data }: Matrix, y: Float64Array, floor: number): Matrix {
  const shifted = makeMatrix(rows, rows, data.slice());
  addToDiagonal(shifted, y);
  const { values, vectors } = symmetricEigen(shifted);
  const roots = values.map((value) => Math.sqrt(Math.max(value, floor))).filter((root) => root > 0);
  return crossProduct(scaleColumns(vectors, roots), { ofRows: true });
}

/** `a` is symmetric and finite, with a positive diagonal. The result is positive definite even if it did not converge. */
export function nearestPositiveDefinite(a: Matrix): { matrix: Matrix; converged: boolean } {
  const correlations = unitDiagonal(a);
  const step: Step = (y) => {
    const x = floored(correlations, y, 0);
    const objective = y.reduce((sum, value) => sum + value, -dot(x.data, x.data) / 2);
    return { objective, next: diagonalOf(x).map((value, i) => y[i] + 1 - value) };
  };
  const { point, converged } = accelerate(step, new Float64Array(a.rows), RULE);
  const nearest = unitDiagonal(floored(correlations, point, LEAST_EIGENVALUE));
  return { matrix: scaleBothSides(nearest, diagonalOf(a).map(Math.sqrt)), converged };
}

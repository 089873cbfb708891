/** Least squares. With orthonormal columns Q, the coefficients are Qᵀy and their covariance is s²I. */
import { addToDiagonal, makeMatrix } from '../../numerics/matrix.js';
import { multiplyVector } from '../../numerics/product.js';
import { dot, mean } from '../../numerics/vector.js';
import { type BasisFit, type Family, numericResponse } from './family.js';

/** Squared residuals below this share of the squared response are rounding error. */
const EXACT_FIT = 1e-28;

function logLikelihoodOf(squares: number, rows: number): number {
  return (-rows / 2) * (Math.log((2 * Math.PI * squares) / rows) + 1);
}

export const linear: Family = {
  survival: false,
  readResponse: ([column]) => [numericResponse(column, 'for two levels, use the family "logistic"')],
  fit(basis, [y]): BasisFit {
    const coefficients = multiplyVector(basis, y, { transposeA: true });
    const residuals = multiplyVector(basis, coefficients).map((fitted, row) => y[row] - fitted);
    const squares = dot(residuals, residuals);
    const exact = squares <= EXACT_FIT * dot(y, y);
    const covariance = makeMatrix(basis.columns, basis.columns);
    addToDiagonal(covariance, exact ? 0 : squares / (basis.rows - basis.columns));
    return {
      coefficients,
      covariance,
      logLikelihood: logLikelihoodOf(squares, basis.rows),
      residualSquares: exact ? 0 : squares,
      warnings: exact ? ['its terms predict the response exactly, which leaves no standard errors'] : [],
    };
  },
  profile(etas, [y], shift): number {
    const residuals = y.map((value, row) => value - etas[row]);
    const centre = shift ? mean(residuals) : 0;
    return logLikelihoodOf(
      residuals.reduce((sum, residual) => sum + (residual - centre) ** 2, 0),
      y.length,
    );
  },
};

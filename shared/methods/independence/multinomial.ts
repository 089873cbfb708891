/**
 * The greatest log-likelihood of a multinomial logit, with no prior, as a likelihood-ratio test needs it.
 * Class 0 is the reference. Block (a, b) of the information is Σ pₐ(δₐᵦ − pᵦ)xxᵀ.
 */
import { addToDiagonal, columnOf, type Matrix, makeMatrix, setBlock, setEntry } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { softmax } from '../../numerics/softmax.js';
import { addScaled, dot } from '../../numerics/vector.js';
import { type Derivatives, maximise, weightedCrossProduct } from '../models/newton.js';
import type { Groups } from './g-squared.js';

/** Added to the information, so that steps exist when a class is separated. It does not move the maximum. */
const DAMPING = 1e-12;

function informationOf(basis: Matrix, probabilities: Matrix): Matrix {
  const size = basis.columns * probabilities.columns;
  const information = makeMatrix(size, size);
  for (let a = 0; a < probabilities.columns; a++) {
    for (let b = 0; b <= a; b++) {
      const other = columnOf(probabilities, b);
      const weights = columnOf(probabilities, a).map((p, row) => p * (a === b ? 1 - p : other[row]));
      const block = weightedCrossProduct(basis, weights);
      if (a !== b) block.data.set(block.data.map((value) => -value));
      setBlock(information, a * basis.columns, b * basis.columns, block);
    }
  }
  addToDiagonal(information, DAMPING);
  return information;
}

/** The basis is orthonormal, and there are at least two classes. NaN if the fit does not converge. */
export function multinomialLogLikelihood(basis: Matrix, { labels, sizes }: Groups): number {
  const observed = makeMatrix(basis.rows, sizes.length - 1);
  for (let row = 0; row < labels.length; row++) if (labels[row] > 0) setEntry(observed, row, labels[row] - 1, 1);
  const objective = (coefficients: Float64Array): Derivatives => {
    const fitted = multiply(basis, makeMatrix(basis.columns, observed.columns, coefficients));
    const logLikelihood = dot(observed.data, fitted.data) - softmax(fitted);
    const residuals = makeMatrix(observed.rows, observed.columns, observed.data.slice());
    addScaled(residuals.data, -1, fitted.data);
    const score = multiply(basis, residuals, { transposeA: true }).data;
    return { logLikelihood, score, information: informationOf(basis, fitted) };
  };
  const { logLikelihood, warnings } = maximise(objective, new Float64Array(basis.columns * observed.columns));
  return warnings.length === 0 ? logLikelihood : Number.NaN;
}

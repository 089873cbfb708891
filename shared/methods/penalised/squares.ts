/** The loss RSS / 2n. With more rows than columns it works from ZᵀZ, so that a path passes over the rows once. */
import { type Matrix, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { crossProduct, multiplyVector } from '../../numerics/product.js';
import { addScaled, dot, sequence } from '../../numerics/vector.js';
import { centreOf, type Design, spreadOf } from './design.js';
import type { Family } from './family.js';
import type { Loss } from './minimise.js';

/** The value leaves out a constant. */
function fromGram(z: Matrix, y: Float64Array): Loss['evaluate'] {
  const gram = crossProduct(z, { factor: 1 / z.rows });
  const covariances = multiplyVector(z, y, { transposeA: true }).map((sum) => sum / z.rows);
  return (beta) => {
    const gradient = multiplyVector(gram, beta);
    addScaled(gradient, -1, covariances);
    const value = (dot(beta, gradient) - dot(beta, covariances)) / 2;
    return { value, gradient, hessian: (working) => submatrix(gram, working, working) };
  };
}

function fromResiduals(z: Matrix, y: Float64Array): Loss['evaluate'] {
  return (beta) => {
    const errors = multiplyVector(z, beta);
    addScaled(errors, -1, y);
    return {
      value: dot(errors, errors) / (2 * z.rows),
      gradient: multiplyVector(z, errors, { transposeA: true }).map((sum) => sum / z.rows),
      hessian: (working) => crossProduct(submatrix(z, sequence(z.rows), working), { factor: 1 / z.rows }),
    };
  };
}

export function squaresFamily({ z, spreads, restore }: Design, y: Float64Array): Family {
  const centre = centreOf(y);
  const centred = y.map((value) => value - centre);
  const spread = spreadOf(centred);
  return {
    start: new Float64Array(z.columns),
    scales: spreads.map((value) => value * spread),
    size: spread * spread,
    penalised: new Float64Array(z.columns).fill(1),
    evaluate: z.columns <= z.rows ? fromGram(z, centred) : fromResiduals(z, centred),
    coefficients(beta): Matrix {
      const coefficients = restore(centre, beta);
      return makeMatrix(coefficients.length, 1, coefficients);
    },
    isSeparated: () => false,
  };
}

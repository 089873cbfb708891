/** The graphical lasso of a covariance matrix that the user holds. */
import type { Matrix as MlMatrix } from 'ml-matrix';
import * as z from 'zod';
import { InputError } from '../shared/errors.js';
import { graphicalLasso as solve } from '../shared/methods/glasso/glasso.js';
import { validate } from '../shared/validate.js';
import { type Limits, limitFields } from './limits.js';
import { FINITE, type MatrixLike, readSymmetric, toMlMatrix } from './matrices.js';

interface Options extends Limits {
  /** Each pair's multiple of lambda: from 0, for no penalty, to infinity, for a forced zero. */
  readonly weights?: MatrixLike;
}

interface Fit {
  readonly precision: MlMatrix;
  readonly covariance: MlMatrix;
  readonly iterations: number;
  readonly converged: boolean;
}

const schema = z.strictObject({ ...limitFields, weights: z.custom<MatrixLike>().optional() });
const WEIGHT = { allows: (value: number): boolean => value >= 0, wanted: 'a number from 0 to Infinity' };

/** The Θ that minimises −log det Θ + tr(SΘ) + λ Σ_{i≠j} w_ij|θ_ij|, where S is `covariance`. */
export function graphicalLasso(covariance: MatrixLike, lambda: number, options: Options = {}): Fit {
  const { weights: given, ...limits } = validate(schema, options, ['options']);
  const s = readSymmetric('covariance', covariance, FINITE);
  const weights = given === undefined ? undefined : readSymmetric('weights', given, WEIGHT);
  if (weights && weights.rows !== s.rows) {
    throw new InputError(`weights: it is ${weights.rows} × ${weights.rows}; make it ${s.rows} × ${s.rows}`);
  }
  const fit = solve(s, validate(z.number().min(0), lambda, ['lambda']), { ...limits, weights });
  return {
    precision: toMlMatrix(fit.precision, 'covariance'),
    covariance: toMlMatrix(fit.covariance, 'covariance'),
    iterations: fit.iterations,
    converged: fit.converged,
  };
}

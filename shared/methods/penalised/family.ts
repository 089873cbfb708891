/** What a kind of response gives to a penalised fit. */
import type { Matrix } from '../../numerics/matrix.js';
import type { Loss } from './minimise.js';

export interface Family extends Loss {
  /** The intercepts and then a row for each feature. */
  coefficients(beta: Float64Array): Matrix;
  /** Whether the coefficients grow without end unless they are penalised. */
  isSeparated(beta: Float64Array): boolean;
}

/** Maximises a concave log-likelihood by Newton's method, and halves any step that would lower it. */
import { InputError } from '../../errors.js';
import { type Cholesky, cholesky, inverse, solve } from '../../numerics/cholesky.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import type { BasisFit } from './family.js';

export interface Derivatives {
  readonly logLikelihood: number;
  readonly score: Float64Array;
  readonly information: Matrix;
}

type Objective = (coefficients: Float64Array) => Derivatives;

interface Iterate {
  readonly coefficients: Float64Array;
  readonly logLikelihood: number;
  readonly information: Cholesky;
  readonly nextStep: Float64Array;
}

const TOLERANCE = 1e-10;
const MAX_ITERATIONS = 100;
const MAX_HALVINGS = 30;

/** XᵀWX, for weights that are not negative. */
export function weightedCrossProduct(x: Matrix, weights: Float64Array): Matrix {
  const roots = weights.map(Math.sqrt);
  const scaled = makeMatrix(x.rows, x.columns, x.data.slice());
  for (let j = 0; j < x.columns; j++) {
    const column = columnOf(scaled, j);
    for (let row = 0; row < x.rows; row++) column[row] *= roots[row];
  }
  return crossProduct(scaled);
}

function iterateAt(objective: Objective, coefficients: Float64Array): Iterate | undefined {
  const { logLikelihood, score, information } = objective(coefficients);
  const factor = Number.isFinite(logLikelihood) ? cholesky(information) : undefined;
  return factor && { coefficients, logLikelihood, information: factor, nextStep: solve(factor, score) };
}

function advance(objective: Objective, from: Iterate, slack: number): Iterate | undefined {
  for (let halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
    const trial = from.coefficients.map((value, j) => value + from.nextStep[j] / 2 ** halvings);
    const next = iterateAt(objective, trial);
    if (next && next.logLikelihood > from.logLikelihood - slack) return next;
  }
  return undefined;
}

function fitAt({ information, ...iterate }: Iterate, warnings: readonly string[]): BasisFit {
  return { ...iterate, covariance: inverse(information), warnings };
}

/** Stops when a step changes the log-likelihood l by less than `TOLERANCE` × (|l| + 1). */
export function maximise(objective: Objective, start: Float64Array): BasisFit {
  let current = iterateAt(objective, start);
  if (!current)
    throw new InputError('model: the likelihood cannot be computed; look for extreme values in its columns');
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const slack = TOLERANCE * (Math.abs(current.logLikelihood) + 1);
    const next = advance(objective, current, slack);
    if (!next) break;
    if (next.logLikelihood - current.logLikelihood < slack) return fitAt(next, []);
    current = next;
  }
  return fitAt(current, ['the fit did not converge, so its estimates are unreliable']);
}

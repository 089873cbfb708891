/** The mode of a concave log posterior, by Newton's method with step halving. */
import { type Cholesky, solve } from '../../numerics/cholesky.js';
import { addScaled, dot } from '../../numerics/vector.js';
import type { IterativeFit } from './problem.js';

export interface Posterior {
  /** The log posterior, or NaN outside its domain. The other two are asked only about the point last evaluated. */
  evaluate(point: Float64Array): number;
  gradient(point: Float64Array): Float64Array;
  information(point: Float64Array): Cholesky;
}

const MAX_STEPS = 50;
const CHEAP_STEPS = 2;
const MAX_HALVINGS = 30;
/** The squared length of a step, in posterior deviations. The error after it is of the order of its square. */
const LAST_STEP = 0.1;

/** Moves `estimate` along the step, or as large a part of it as raises the log posterior, which it returns. */
function advance(posterior: Posterior, estimate: Float64Array, step: Float64Array, height: number): number {
  addScaled(estimate, 1, step);
  let reached = posterior.evaluate(estimate);
  for (let halvings = 1; !(reached >= height) && halvings <= MAX_HALVINGS; halvings++) {
    addScaled(estimate, -(2 ** -halvings), step);
    reached = posterior.evaluate(estimate);
  }
  return reached;
}

/** The information costs far more than the gradient, so the first steps use that of an earlier fit. The last never does. */
export function climb(posterior: Posterior, estimate: Float64Array, earlier?: Cholesky): IterativeFit {
  let height = posterior.evaluate(estimate);
  for (let steps = 1; ; steps++) {
    const gradient = posterior.gradient(estimate);
    const reuse = earlier && steps <= CHEAP_STEPS && dot(solve(earlier, gradient), gradient) >= LAST_STEP;
    const information = reuse ? earlier : posterior.information(estimate);
    const step = solve(information, gradient);
    if (dot(step, gradient) < LAST_STEP) {
      addScaled(estimate, 1, step);
      return { estimate, information, converged: true };
    }
    if (steps === MAX_STEPS) return { estimate, information, converged: false };
    height = advance(posterior, estimate, step, height);
  }
}

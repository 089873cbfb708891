/**
 * Minimises loss(β) + λ·(α‖β‖₁ + (1 − α)‖β‖²/2) by proximal Newton steps (Lee, Sun and Saunders, 2014). Each step
 * works on the coefficients that are not zero and those that most want to leave it, so wide data stay cheap.
 */
import { InputError } from '../../errors.js';
import { addToDiagonal, diagonalOf, type Matrix } from '../../numerics/matrix.js';
import { sequence, take } from '../../numerics/vector.js';
import { minimiseQuadratic, violation } from './quadratic.js';

const MAX_STEPS = 200;
const MAX_HALVINGS = 40;
/** Of each gradient, as a share of its scale. */
const TOLERANCE = 1e-10;
/** The share of each curvature that is added to it, so that collinear features leave a step well defined. */
const DAMPING = 1e-11;
/** A rise in the objective below this share of its value at zero is rounding. */
const ROUNDING = 1e-12;
const FEWEST_ENTRANTS = 20;
/** Their Hessian takes 200 MB. */
const MAX_WORKING = 5000;

export interface Penalty {
  readonly lambda: number;
  /** 1 for the lasso, 0 for ridge. */
  readonly alpha: number;
}

export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
  /** A new matrix, for the given coefficients in ascending order. */
  hessian(working: Int32Array): Matrix;
}

/** A smooth convex function of the coefficients. */
export interface Loss {
  /** The minimum under an infinite penalty. */
  readonly start: Float64Array;
  /** The natural size of each gradient, which makes convergence independent of units. */
  readonly scales: Float64Array;
  /** The natural size of the value. */
  readonly size: number;
  /** 1 for a penalised coefficient, 0 for an intercept. */
  readonly penalised: Float64Array;
  evaluate(beta: Float64Array): Evaluation;
}

interface Problem {
  readonly loss: Loss;
  /** The weights of |βⱼ| and of βⱼ²/2. */
  readonly thresholds: Float64Array;
  readonly ridges: Float64Array;
}

/** Its value has the whole penalty; its gradient has the smooth part. */
interface Iterate extends Evaluation {
  readonly beta: Float64Array;
}

function iterateAt({ loss, thresholds, ridges }: Problem, beta: Float64Array): Iterate {
  const { value, gradient, hessian } = loss.evaluate(beta);
  return {
    beta,
    hessian,
    value: beta.reduce((sum, b, j) => sum + thresholds[j] * Math.abs(b) + (ridges[j] * b * b) / 2, value),
    gradient: gradient.map((slope, j) => slope + ridges[j] * beta[j]),
  };
}

/** The coefficients that the next step may move, or undefined at the minimum. */
function workingSet({ loss, thresholds }: Problem, { beta, gradient }: Iterate): Int32Array | undefined {
  const { scales } = loss;
  const excess = beta.map((b, j) => (scales[j] === 0 ? 0 : violation(b, gradient[j], thresholds[j]) / scales[j]));
  if (excess.every((value) => value <= TOLERANCE)) return undefined;
  const movable = sequence(beta.length).filter((j) => scales[j] !== 0);
  const isActive = (j: number): boolean => beta[j] !== 0 || thresholds[j] === 0;
  const active = movable.filter(isActive);
  const entrants = movable.filter((j) => !isActive(j) && excess[j] > 0).sort((a, b) => excess[b] - excess[a]);
  const working = Int32Array.from([...active, ...entrants.subarray(0, Math.max(FEWEST_ENTRANTS, active.length))]);
  if (working.length > MAX_WORKING) {
    throw new InputError(
      `the fit needs more than ${MAX_WORKING} coefficients at once; raise lambda or alpha, or use fewer features`,
    );
  }
  return working.sort();
}

/** The Newton step, halved until the objective does not rise; undefined if it always does. */
function advance(problem: Problem, from: Iterate, working: Int32Array): Iterate | undefined {
  const { loss, thresholds, ridges } = problem;
  const scales = take(loss.scales, working);
  const hessian = from.hessian(working);
  const floors = scales.map((scale) => (DAMPING * scale * scale) / loss.size);
  addToDiagonal(
    hessian,
    diagonalOf(hessian).map((curvature, a) => ridges[working[a]] + DAMPING * Math.max(curvature, floors[a])),
  );
  const [beta, gradient] = [take(from.beta, working), take(from.gradient, working)];
  const tolerances = scales.map((scale) => (scale * TOLERANCE) / 10);
  const target = minimiseQuadratic({ hessian, gradient, beta, thresholds: take(thresholds, working) }, tolerances);
  for (let halvings = 0, length = 1; halvings < MAX_HALVINGS; halvings++, length /= 2) {
    const trial = from.beta.slice();
    for (const [a, j] of working.entries()) trial[j] = (1 - length) * beta[a] + length * target[a];
    const next = iterateAt(problem, trial);
    if (next.value <= from.value + ROUNDING * loss.size) return next;
  }
  return undefined;
}

export function minimise(
  loss: Loss,
  { lambda, alpha }: Penalty,
  start: Float64Array,
): { readonly beta: Float64Array; readonly converged: boolean } {
  const thresholds = loss.penalised.map((weight) => weight * lambda * alpha);
  const problem = { loss, thresholds, ridges: loss.penalised.map((weight) => weight * lambda * (1 - alpha)) };
  let iterate = iterateAt(problem, start);
  for (let step = 0; step < MAX_STEPS; step++) {
    const working = workingSet(problem, iterate);
    if (working === undefined) return { beta: iterate.beta, converged: true };
    const next = advance(problem, iterate, working);
    if (next === undefined) break;
    iterate = next;
  }
  return { beta: iterate.beta, converged: false };
}

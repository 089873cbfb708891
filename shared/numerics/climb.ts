/**
 * Limited-memory BFGS ascent. Each point supplies its own first guess at the inverse curvature, such as the one an EM
 * step implies, and the last few steps correct it. A step is halved until it gains, so the objective never falls.
 */
import { addScaled, dot } from './vector.js';

interface Limits {
  /** It has converged when a step would move no parameter by more than this. */
  readonly tolerance: number;
  /** The most evaluations of the objective. */
  readonly steps: number;
}

export interface Slope {
  readonly objective: number;
  readonly gradient: Float64Array;
  /** The guess at the inverse curvature, times a vector. */
  precondition(vector: Float64Array): Float64Array;
}

export interface Climb {
  readonly point: Float64Array;
  readonly trace: readonly number[];
  readonly steps: number;
  readonly converged: boolean;
}

/** A step, the fall in the gradient along it, and their product. */
interface Secant {
  readonly move: Float64Array;
  readonly fall: Float64Array;
  readonly curvature: number;
}

const MEMORY = 6;
const WINDOW = 10;
const MOST_HALVINGS = 40;
/** The share of the gain that the slope promises which a step must deliver. */
const SUFFICIENT = 1e-4;
/** Gains below this share of the objective's size are lost in rounding. */
const ROUNDING = 1e-14;

function direction(here: Slope, secants: readonly Secant[]): Float64Array {
  const rest = here.gradient.slice();
  const shares = new Float64Array(secants.length);
  for (let k = secants.length - 1; k >= 0; k--) {
    shares[k] = dot(secants[k].move, rest) / secants[k].curvature;
    addScaled(rest, -shares[k], secants[k].fall);
  }
  const result = here.precondition(rest);
  secants.forEach(({ move, fall, curvature }, k) => {
    addScaled(result, shares[k] - dot(fall, result) / curvature, move);
  });
  return result;
}

function plus(x: Float64Array, factor: number, y: Float64Array): Float64Array {
  const sum = x.slice();
  addScaled(sum, factor, y);
  return sum;
}

/**
 * `slopeAt` gives undefined where a point is not valid, and so does this if the start is not. `magnitude` is the size
 * of the terms that make up the objective. The climb also ends once ten steps together gain less than `negligible`.
 */
export function climb(
  slopeAt: (point: Float64Array) => Slope | undefined,
  start: Float64Array,
  limits: Limits,
  magnitude: number,
  negligible = 0,
): Climb | undefined {
  const first = slopeAt(start);
  if (!first) return undefined;
  let [point, here, steps] = [start, first, 1];
  let secants: Secant[] = [];
  const trace = [here.objective];
  while (steps < limits.steps) {
    if (trace.length > WINDOW && here.objective - trace[trace.length - 1 - WINDOW] < negligible) {
      return { point, trace, steps, converged: true };
    }
    const way = direction(here, secants);
    const promised = dot(way, here.gradient);
    const noise = ROUNDING * (magnitude + Math.abs(here.objective));
    if (Math.abs(promised) <= noise || way.every((value) => Math.abs(value) <= limits.tolerance)) {
      return { point, trace, steps, converged: true };
    }
    const before = point;
    for (let halvings = 0; halvings < MOST_HALVINGS && promised > 0 && steps < limits.steps; halvings++) {
      const length = 2 ** -halvings;
      const trial = plus(point, length, way);
      const there = slopeAt(trial);
      steps++;
      if (!there || !(there.objective > here.objective + SUFFICIENT * length * promised)) continue;
      const [move, fall] = [plus(trial, -1, point), plus(here.gradient, -1, there.gradient)];
      const curvature = dot(move, fall);
      if (curvature > 0) secants = [...secants.slice(1 - MEMORY), { move, fall, curvature }];
      [point, here] = [trial, there];
      trace.push(here.objective);
      break;
    }
    if (point !== before) continue;
    // Nothing gains along the plain direction either. Near-singular blocks magnify rounding, so allow for more of it.
    if (secants.length === 0) return { point, trace, steps, converged: promised <= 1e5 * noise };
    secants = [];
  }
  return { point, trace, steps, converged: false };
}

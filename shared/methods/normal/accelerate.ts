/**
 * Squared extrapolation of an EM map F (SQUAREM; Varadhan and Roland 2008, scheme 3). With r = F(θ) − θ,
 * v = F(F(θ)) − F(θ) − r and a = |r|/|v|, it tries θ + 2ar + a²v. That point is kept only if it is valid and its
 * objective is no lower than that of F(θ), so the objective never falls, and a refused trial costs one step.
 */
import { dot } from '../../numerics/vector.js';

interface Evaluation {
  readonly objective: number;
  /** Where one plain step leads. */
  readonly next: Float64Array;
}

/** Undefined if the point is not valid. */
export type Step = (point: Float64Array) => Evaluation | undefined;

export interface StoppingRule {
  /** It has converged when a plain step moves no parameter by more than `change`, and gains no more than `gain`. */
  readonly change: number;
  readonly gain: number;
  /** The most calls of the step. */
  readonly steps: number;
}

export interface Ascent {
  /** The last valid point, or the start if that was not valid. */
  readonly point: Float64Array;
  /** The objective at each point that was kept. Only rounding can lower it. */
  readonly trace: readonly number[];
  readonly steps: number;
  readonly converged: boolean;
  /** The point that was not valid, if a plain step led to one. */
  readonly invalid?: Float64Array;
}

/** The bound on a grows by this factor when it holds back a trial that succeeds, and shrinks when a trial fails. */
const GROWTH = 4;

function extrapolate(
  start: Float64Array,
  once: Float64Array,
  twice: Float64Array,
  bound: number,
): { trial: Float64Array; length: number } {
  const r = once.map((value, i) => value - start[i]);
  const v = twice.map((value, i) => value - once[i] - r[i]);
  const length = Math.min(bound, Math.max(1, Math.sqrt(dot(r, r) / dot(v, v)) || 1));
  return { trial: start.map((value, i) => value + length * (2 * r[i] + length * v[i])), length };
}

export function accelerate(step: Step, start: Float64Array, rule: StoppingRule): Ascent {
  const first = step(start);
  if (!first) return { point: start, trace: [], steps: 1, converged: false, invalid: start };
  let [point, here, steps, bound] = [start, first, 1, GROWTH];
  const trace = [here.objective];
  // The point before `point`, when two plain steps in a row allow a trial.
  let earlier: Float64Array | undefined;
  while (steps < rule.steps) {
    const { next, objective } = here;
    steps++;
    if (earlier) {
      const { trial, length } = extrapolate(earlier, point, next, bound);
      const there = step(trial);
      earlier = undefined;
      if (there && there.objective >= objective) {
        [point, here, bound] = [trial, there, length === bound ? bound * GROWTH : bound];
        trace.push(there.objective);
      } else bound = Math.max(1, length / GROWTH);
      continue;
    }
    const there = step(next);
    if (!there) return { point, trace, steps, converged: false, invalid: next };
    trace.push(there.objective);
    const settled = point.every((value, i) => Math.abs(next[i] - value) <= rule.change);
    if (settled && there.objective - objective <= rule.gain) return { point: next, trace, steps, converged: true };
    [earlier, point, here] = [point, next, there];
  }
  return { point, trace, steps, converged: false };
}

/** What a chain holds for one column: the rows to learn from, and the current draw for each gap. */
import type { Random } from '../../numerics/random.js';
import type { Scratch } from '../../numerics/scratch.js';
import { take } from '../../numerics/vector.js';
import type { Target } from './completed.js';
import type { Visit } from './plan.js';
import type { Bounds } from './problem.js';
import type { Ruled } from './ruled.js';
import type { Variable } from './variable.js';

export interface State extends Target {
  readonly gaps: Int32Array;
  readonly draws: Float64Array;
  /** The values that starting draws are taken from. */
  readonly pool: Float64Array;
}

export const MOST_RESTARTS = 50;

export function isWithin(value: number, [low, high]: Bounds): boolean {
  return value >= low && value <= high;
}

export function clamp(value: number, [low, high]: Bounds): number {
  return Math.min(high, Math.max(low, value));
}

function startingPool(observed: Float64Array, bounds: Bounds | undefined): Float64Array {
  if (!bounds) return observed;
  const within = observed.filter((value) => isWithin(value, bounds));
  return within.length > 0 ? within : observed.map((value) => clamp(value, bounds));
}

/** The rows that hold a value, and those that do not. */
function splitRows(values: Float64Array, scratch: Scratch): [observed: Int32Array, gaps: Int32Array] {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) count++;
  const [observed, gaps] = [scratch.integers(count), scratch.integers(values.length - count)];
  for (let row = 0, seen = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) gaps[row - seen] = row;
    else observed[seen++] = row;
  }
  return [observed, gaps];
}

/** `visit` is any of the column's visits. */
export function startState(
  variable: Variable,
  values: Float64Array,
  visit: Visit | undefined,
  random: Random,
  scratch: Scratch,
): State {
  const [known, gaps] = splitRows(values, scratch);
  const [observed, others] = visit?.unlearnt ? splitRows(blanked(values, visit.unlearnt), scratch) : [known, gaps];
  const observedValues = take(values, observed);
  const pool = startingPool(observedValues, visit?.bounds);
  const draws = new Float64Array(gaps.length).map(() => pool[random.integer(pool.length)]);
  return { variable, gaps, observed, others, observedValues, pool, draws };
}

export function blanked(values: Float64Array, rows: Int32Array): Float64Array {
  const copy = values.slice();
  for (const row of rows) copy[row] = Number.NaN;
  return copy;
}

/** Draws starting values again where they deny a condition that an observed value implies. */
export function restartDenied(states: readonly State[], ruled: Ruled, random: Random): void {
  for (let tries = 0, changed = true; changed && tries < MOST_RESTARTS; tries++) {
    changed = false;
    for (const { variable, gaps, draws, pool } of states) {
      const denied = ruled.denied(variable.name);
      const places = [...gaps.keys()].filter((place) => denied.has(gaps[place]));
      if (places.length === 0) continue;
      for (const place of places) draws[place] = pool[random.integer(pool.length)];
      ruled.update(variable.name, draws);
      changed = true;
    }
  }
}

/**
 * Hands a state's new draws to the rules, and names the columns that may have changed. A draw that denies an implied
 * condition gives way to the one before it: a Metropolis step, whose target is the model given that the condition holds.
 */
export function submitDraws({ variable, gaps, draws }: State, earlier: Float64Array, ruled: Ruled): string[] {
  const before = ruled.denied(variable.name);
  const changed = ruled.update(variable.name, draws);
  const after = ruled.denied(variable.name);
  const refused = [...gaps.keys()].filter((place) => after.has(gaps[place]) && !before.has(gaps[place]));
  for (const place of refused) draws[place] = earlier[place];
  return refused.length > 0 ? ruled.update(variable.name, draws) : changed;
}

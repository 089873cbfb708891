/** How methods keep to a column's bounds: each draws from its distribution given that the value lies within them. */
import { InputError } from '../../errors.js';
import type { Random } from '../../numerics/random.js';
import { truncatedNormal } from '../../numerics/truncated-normal.js';
import { sequence } from '../../numerics/vector.js';
import type { Bounds, Problem } from './problem.js';

/** The places of the values that lie within the bounds. */
export function placesWithin(values: ArrayLike<number>, bounds: Bounds | undefined): Int32Array {
  const all = sequence(values.length);
  if (!bounds) return all;
  const [low, high] = bounds;
  const places = all.filter((place) => values[place] >= low && values[place] <= high);
  if (places.length === 0)
    throw new InputError(`bounds: no observed value lies from ${low} to ${high}; widen them, or use the method linear`);
  return places;
}

/** The observed rows that may give their value to a gap. */
export function donorsOf({ observed, outcome, bounds }: Problem): { rows: Int32Array; values: Float64Array } {
  if (!bounds) return { rows: observed, values: outcome.values };
  const places = placesWithin(outcome.values, bounds);
  return { rows: places.map((place) => observed[place]), values: Float64Array.from(places, (i) => outcome.values[i]) };
}

/** Draws one of the values within the bounds, given a log weight for every value. */
export function classChooser(
  values: readonly number[],
  bounds: Bounds | undefined,
): (logWeights: Float64Array, random: Random) => number {
  const allowed = placesWithin(values, bounds);
  const weights = new Float64Array(allowed.length);
  return (logWeights, random) => {
    for (let k = 0; k < allowed.length; k++) weights[k] = logWeights[allowed[k]];
    return values[allowed[random.fromLogWeights(weights)]];
  };
}

/** Draws a normal value in the column's units, given its mean and deviation in the units of the design. */
export function normalChooser({ outcome, bounds }: Problem): (mean: number, sigma: number, random: Random) => number {
  const { centre, scale } = outcome;
  if (!bounds) return (mean, sigma, random) => centre + scale * (mean + sigma * random.normal());
  return (mean, sigma, random) => truncatedNormal(centre + scale * mean, scale * sigma, bounds, random);
}

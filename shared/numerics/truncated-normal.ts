/** Draws from a normal distribution restricted to an interval, which may lie any distance into a tail. */
import { normalQuantile, normalTail } from './distributions.js';
import type { Random } from './random.js';

/** From this many deviations, over 94% of proposals are accepted, so the cap on them is never met. */
const FAR = 4;
const MAX_PROPOSALS = 100;

/** Z − near, for Z in [near, near + width]. Its density is an exponential's, of rate `near`, times exp(−excess²/2). */
function tailExcess(near: number, width: number, random: Random): number {
  const mass = -Math.expm1(-near * width);
  for (let proposals = 1; ; proposals++) {
    const excess = -Math.log1p(-mass * random.uniform()) / near;
    if (excess * excess <= -2 * Math.log(random.uniform()) || proposals === MAX_PROPOSALS) return excess;
  }
}

function drawBetween(mean: number, deviation: number, low: number, high: number, random: Random): number {
  const [from, to] = [(low - mean) / deviation, (high - mean) / deviation];
  if (from >= FAR) return low + deviation * tailExcess(from, (high - low) / deviation, random);
  if (to <= -FAR) return high - deviation * tailExcess(-to, (high - low) / deviation, random);
  const [above, beyond] = [normalTail(from), normalTail(to)];
  return mean - deviation * normalQuantile(Math.min(beyond + random.uniform() * (above - beyond), 1 - Number.EPSILON));
}

/** Either bound may be infinite. */
export function truncatedNormal(
  mean: number,
  deviation: number,
  [low, high]: readonly [number, number],
  random: Random,
): number {
  const value = deviation > 0 ? drawBetween(mean, deviation, low, high, random) : mean;
  // Only rounding can have carried a draw past a bound.
  return Math.min(high, Math.max(low, value));
}

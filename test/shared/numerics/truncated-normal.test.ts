import { expect, test } from 'vitest';
import { Random } from '../../../shared/numerics/random.js';
import { truncatedNormal } from '../../../shared/numerics/truncated-normal.js';
import { mean, variance } from '../../../shared/numerics/vector.js';

// In R, from the moments of the excess: integrate(function(e) e^k * exp(-low * e - e^2 / 2), 0, min(high - low, 5))
test.each([
  [-1, 2, 0.22963718, 0.72094559],
  [3, Infinity, 3.2830987, 0.26562979],
  [4, 4.2, 4.0865017, 0.056746406],
  [40, Infinity, 40.024969, 0.024953324],
])('draws from %d to %d have the right mean and spread, on either side', (low, high, centre, deviation) => {
  const random = new Random(1);
  const draw = (bounds: [number, number]) => new Float64Array(10_000).map(() => truncatedNormal(0, 2, bounds, random));
  const above = draw([2 * low, 2 * high]).map((value) => value / 2);
  const below = draw([-2 * high, -2 * low]).map((value) => -value / 2);
  for (const values of [above, below]) {
    expect(values.every((value) => value > low && value < high)).toBe(true);
    expect(Math.abs(mean(values) - centre)).toBeLessThan(0.04 * deviation);
    expect(Math.sqrt(variance(values)) / deviation).toBeCloseTo(1, 1);
  }
});

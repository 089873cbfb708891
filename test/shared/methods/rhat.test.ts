import { expect, test } from 'vitest';
import { splitRhat } from '../../../shared/methods/rhat.js';
import { Random } from '../../../shared/numerics/random.js';

test('agrees with the formula worked in R', () => {
  // h <- matrix(c(1,2,4,3,2,5,7,6), 2); sqrt(1/2 + var(colMeans(h)) / mean(apply(h, 2, var)))
  expect(splitRhat([Float64Array.of(9, 1, 2, 4, 3), Float64Array.of(0, 2, 5, 7, 6)]).rhat).toBeCloseTo(
    Math.sqrt(0.5 + 4.25 / 1.5),
    12,
  );
});

test('flags a drift that all chains share, and not noise', () => {
  const noise = Array.from({ length: 20 }, (_, chain) => new Random(chain).normals(10));
  expect(splitRhat(noise).unmixed).toBe(false);
  expect(splitRhat(noise.map((chain) => chain.map((value, round) => value + round))).unmixed).toBe(true);
});

test('constant chains give 1, and short chains no value', () => {
  expect(splitRhat([new Float64Array(10).fill(0.1)]).rhat).toBe(1);
  expect(splitRhat([Float64Array.of(1, 2, 3)]).rhat).toBeNaN();
});

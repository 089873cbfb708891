import fc from 'fast-check';
import { expect, test } from 'vitest';
import { poolEstimates } from '../../../shared/methods/rubin.js';
import { expectRelative } from '../../support/models.js';

// mice 3.15.0: pool.scalar(c(1.2, 1.9, 1.4), c(0.3, 0.25, 0.4), n = 22, k = 2)
test("matches R's mice", () => {
  const { estimate, se, df, riv, fmi } = poolEstimates([1.2, 1.9, 1.4], [0.3, 0.25, 0.4], 20);
  expectRelative(
    [estimate, se, df, riv, fmi],
    [1.5, 0.7, 6.788711159951252, 0.547368421052631, 0.485783088763584],
    1e-12,
  );
});

// mice 3.15.0: pool.scalar(c(2, 2, 2), c(0.25, 0.25, 0.25), n = 22, k = 2)$df
test('estimates that agree give finite answers', () => {
  const pooled = poolEstimates([2, 2, 2], [0.25, 0.25, 0.25], 20);
  expect(pooled).toMatchObject({ estimate: 2, se: 0.5, riv: 0 });
  expectRelative([pooled.df], [18.2590418112977], 1e-12);
  expect(Object.values(poolEstimates([2, 2], [1, 1], Infinity)).every(Number.isFinite)).toBe(true);
});

test('gaps only ever add uncertainty, and the interval agrees with the p-value', () => {
  const estimates = fc.array(fc.double({ min: -5, max: 5, noNaN: true }), { minLength: 2, maxLength: 30 });
  const property = fc.property(estimates, fc.integer({ min: 2, max: 1e6 }), (values, completeDf) => {
    const { se, df, fmi, p, lower, upper } = poolEstimates(values, Array(values.length).fill(1), completeDf);
    expect(se).toBeGreaterThanOrEqual(1);
    expect(df).toBeLessThan(completeDf);
    expect(fmi > 0 && fmi < 1).toBe(true);
    expect(p < 0.05).toBe(lower > 0 || upper < 0);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

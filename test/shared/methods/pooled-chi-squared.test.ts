import { expect, test } from 'vitest';
import { poolChiSquared } from '../../../shared/methods/pooled-chi-squared.js';
import { chiSquaredTail } from '../../../shared/numerics/distributions.js';

test('agrees with the D2 of mitml, which mice calls', () => {
  // o <- mitml:::.D2(c(8.1, 12.4, 6.3, 10.9, 9.5), 3); pf(o$F, 3, o$v, lower = FALSE)
  const pooled = poolChiSquared([8.1, 12.4, 6.3, 10.9, 9.5], 3);
  expect(pooled.statistic).toBeCloseTo(2.418255652459952, 12);
  expect(pooled.denominatorDf).toBeCloseTo(84.20100369458777, 9);
  expect(pooled.riv).toBeCloseTo(0.185901860117117, 12);
  expect(pooled.p).toBeCloseTo(0.071899865867817, 12);
});

test('is the plain test when the imputations agree', () => {
  expect(poolChiSquared([7, 7, 7], 2).p).toBeCloseTo(chiSquaredTail(7, 2), 12);
});

test('gives 1 when their disagreement outweighs the evidence', () => {
  expect(poolChiSquared([0, 0, 30], 5)).toMatchObject({ statistic: 0, p: 1 });
});

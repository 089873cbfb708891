import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  chiSquaredTail,
  fTail,
  normalQuantile,
  normalTail,
  tQuantile,
  tTail,
} from '../../../shared/numerics/distributions.js';
import { expectRelative } from '../../support/models.js';

// Each row's title is the R call that gave its value; every p function had lower.tail = FALSE.
test.each([
  ['pnorm(-1)', normalTail(-1), 0.8413447460685429],
  ['pnorm(1.96)', normalTail(1.96), 0.02499789514822043],
  ['pnorm(30)', normalTail(30), 4.906713927148187e-198],
  ['qnorm(1e-200)', normalQuantile(1e-200), -30.20559417957963],
  ['qnorm(0.975)', normalQuantile(0.975), 1.959963984540054],
  ['pt(-2, 3.5)', tTail(-2, 3.5), 0.9369307387120432],
  ['pt(1e-9, 10)', tTail(1e-9, 10), 0.4999999996108916],
  ['pt(40, 500)', tTail(40, 500), 3.145321459128978e-158],
  ['pt(1e8, 2)', tTail(1e8, 2), 4.999999999999999e-17],
  ['pt(6, 1e9)', tTail(6, 1e9), 9.86587982249245e-10],
  ['pt(1.96, Inf)', tTail(1.96, Infinity), 0.02499789514822043],
  ['qt(0.975, 1)', tQuantile(0.975, 1), 12.70620473617469],
  ['qt(0.975, 13.8)', tQuantile(0.975, 13.8), 2.147706533084366],
  ['qt(1e-30, 7)', tQuantile(1e-30, 7), -38786.2583247423],
  ['qt(0.975, 9e5)', tQuantile(0.975, 9e5), 1.959966620400461],
  ['qt(0.6, 0.4)', tQuantile(0.6, 0.4), 0.4357040981808922],
  ['qt(0.975, 1e8)', tQuantile(0.975, 1e8), 1.959964008262766],
  ['qt(0.975, Inf)', tQuantile(0.975, Infinity), 1.959963984540054],
  ['pchisq(0.5, 3)', chiSquaredTail(0.5, 3), 0.9188914116546759],
  ['pchisq(1000, 4)', chiSquaredTail(1000, 4), 3.569412779777384e-215],
  ['pchisq(5100, 5000)', chiSquaredTail(5100, 5000), 0.158639348619404],
  ['pf(0.2, 3, 11.5)', fTail(0.2, 3, 11.5), 0.8942974853252549],
  ['pf(300, 5, 400)', fTail(300, 5, 400), 6.920147255915106e-133],
  ['pf(3, 2, Inf)', fTail(3, 2, Infinity), 0.04978706836786394],
])('%s', (_, actual, expected) => expectRelative([actual], [expected], 1e-10));

test('the ends of the range are exact', () => {
  expect([tTail(0, 5), tTail(Infinity, 5), tTail(-Infinity, 5), tQuantile(0.5, 5)]).toEqual([0.5, 0, 1, 0]);
  expect([chiSquaredTail(0, 2), chiSquaredTail(Infinity, 2), fTail(0, 2, 3), fTail(Infinity, 2, 3)]).toEqual([
    1, 0, 1, 0,
  ]);
});

test('the t tail undoes the t quantile', () => {
  const property = fc.property(fc.integer({ min: 4, max: 120 }), fc.integer({ min: -50, max: 900 }), (tenths, size) => {
    const [p, df] = [10 ** (-tenths / 10), 10 ** (size / 100)];
    expectRelative([tTail(-tQuantile(p, df), df)], [p], 1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { accelerate } from '../../../../shared/methods/normal/accelerate.js';
import { inTableUnits, standardRows } from '../../../../shared/methods/normal/data.js';
import { fitNormal } from '../../../../shared/methods/normal/em.js';
import { columnOf } from '../../../../shared/numerics/matrix.js';
import { readTable } from '../../../../shared/table/read.js';
import { type NumberColumn, numberColumn } from '../../../../shared/table/table.js';
import { gappyColumns } from '../../../support/gaps.js';

// R, maximising the likelihood directly over m and the Cholesky factor of S, for x <- as.matrix(airquality[1:4]):
// optim(start, f, method = "BFGS", control = list(fnscale = 153, reltol = 1e-15)), where f sums over the rows' patterns o
// (mahalanobis(x[rows, o], m[o], S[o, o]) + log(det(2 * pi * S[o, o]))) / 2.
test('airquality agrees with direct maximisation, to a relative 1e-6', async () => {
  const table = await readTable('examples/airquality.csv');
  const rows = standardRows(table.columns.slice(0, 4) as NumberColumn[], table.rowCount);
  const fit = fitNormal(rows);
  const { mean, covariance } = inTableUnits(rows, fit.normal);
  const expected = [
    41.87117314, 184.8468063, 9.957516338, 77.88235299, 1044.018639, 942.5298422, -64.6359279, 209.5635018,
  ];
  [...mean, ...columnOf(covariance, 0)].forEach((value, i) => {
    expect(Math.abs(value / expected[i] - 1)).toBeLessThan(1e-6);
  });
  expect(fit.trace.at(-1)).toBeCloseTo(-2326.6973827983, 7);
});

test('the likelihood never falls, beyond rounding', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 6 }), fc.integer({ min: 0, max: 6 }), (seed, width, tenths) => {
      const { trace } = fitNormal(standardRows(gappyColumns(200, width, tenths / 10, seed), 200));
      expect(trace.length).toBeGreaterThan(1);
      for (let i = 1; i < trace.length; i++) expect(trace[i]).toBeGreaterThan(trace[i - 1] - 1e-8);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('timestamps beside tiny numbers give the same standardised fit', () => {
  const columns = gappyColumns(300, 3, 0.3);
  const units = [(x: number) => 1.7e12 + 1e5 * x, (x: number) => 1e-200 * x, (x: number) => x];
  const moved = columns.map(({ name, values }, j) => numberColumn(name, values.map(units[j])));
  const [plain, awkward] = [columns, moved].map((each) => fitNormal(standardRows(each, 300)).normal.covariance.data);
  for (let i = 0; i < plain.length; i++) expect(awkward[i]).toBeCloseTo(plain[i], 7);
});

test('a slide towards a singular covariance is not taken for convergence', () => {
  const [a, b] = gappyColumns(200, 2, 0);
  const sum = numberColumn(
    'sum',
    a.values.map((value, row) => (row % 3 ? value + b.values[row] : Number.NaN)),
  );
  expect(fitNormal(standardRows([a, b, sum], 200))).toMatchObject({ status: 'singular', dependent: [2] });
});

test('the cap on iterations is kept and reported', () => {
  const fit = fitNormal(standardRows(gappyColumns(200, 4, 0.4), 200), { iterations: 4 });
  expect(fit).toMatchObject({ status: 'unfinished', iterations: 4 });
});

test('extrapolation finishes a slow contraction in few steps', () => {
  const step = (point: Float64Array) => ({ objective: -(point[0] ** 2), next: point.map((value) => 0.999 * value) });
  const { converged, point } = accelerate(step, Float64Array.of(1), { change: 1e-12, gain: 1e-12, steps: 30 });
  expect(converged).toBe(true);
  expect(point[0]).toBeCloseTo(0, 8);
});

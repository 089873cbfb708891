import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nearestPositiveDefinite } from '../../../shared/methods/covariance/nearest.js';
import { pairwiseMoments } from '../../../shared/methods/covariance/pairwise.js';
import { standardRows } from '../../../shared/methods/normal/data.js';
import { fitNormal } from '../../../shared/methods/normal/em.js';
import { cholesky } from '../../../shared/numerics/cholesky.js';
import { diagonalOf, entry, makeMatrix } from '../../../shared/numerics/matrix.js';
import { gappyColumns } from '../../support/gaps.js';

// R: Matrix::nearPD(matrix(c(1, .9, -.6, .9, 1, .7, -.6, .7, 1), 3), corr = TRUE, conv.tol = 1e-12, maxit = 1000)
test("the nearest correlation matrix is R's", () => {
  const given = makeMatrix(3, 3, Float64Array.of(1, 0.9, -0.6, 0.9, 1, 0.7, -0.6, 0.7, 1));
  const { data } = nearestPositiveDefinite(given).matrix;
  expect([data[1], data[2], data[5]]).toEqual([0.6369966, -0.3807452, 0.4702714].map((r) => expect.closeTo(r, 5)));
});

test('the nearest matrix is positive definite and keeps the variances', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 20 }), (seed, width) => {
    const { covariance } = pairwiseMoments(gappyColumns(25, width, 0.4, seed).map(({ values }) => values));
    const { matrix, converged } = nearestPositiveDefinite({ ...covariance, data: covariance.data.map((v) => v || 0) });
    expect(converged && cholesky(matrix)).toBeTruthy();
    expect([...diagonalOf(matrix)]).toEqual([...diagonalOf(covariance)].map((value) => expect.closeTo(value, 10)));
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a pair keeps its digits when its rows lie far from the mean', () => {
  const x = Float64Array.of(1e9 + 1, 1e9 + 2, 1e9 + 3, 0, 0);
  const { covariance, correlation } = pairwiseMoments([x, Float64Array.of(2, 6, 4, NaN, NaN)]);
  expect([entry(covariance, 0, 1), entry(correlation, 0, 1)]).toEqual([expect.closeTo(1, 9), expect.closeTo(0.5, 9)]);
});

test('EM with a ridge rises to a maximum with more columns than rows', () => {
  const { status, trace } = fitNormal(standardRows(gappyColumns(12, 20, 0.2), 12), { ridge: 2 });
  expect(status).toBe('converged');
  for (let step = 1; step < trace.length; step++) expect(trace[step]).toBeGreaterThan(trace[step - 1] - 1e-9);
});

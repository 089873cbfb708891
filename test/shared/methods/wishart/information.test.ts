import { expect, test } from 'vitest';
import { fitWishart } from '../../../../shared/methods/wishart/fit.js';
import { standardErrors } from '../../../../shared/methods/wishart/information.js';
import { cholesky } from '../../../../shared/numerics/cholesky.js';
import { entry, makeMatrix, submatrix } from '../../../../shared/numerics/matrix.js';
import { crossProduct, multiply } from '../../../../shared/numerics/product.js';
import { Random } from '../../../../shared/numerics/random.js';
import { unitDiagonal } from '../../../../shared/numerics/symmetric.js';
import { variance } from '../../../../shared/numerics/vector.js';

const sigma = makeMatrix(4, 4, Float64Array.of(4, 1.6, 3, 0.5, 1.6, 1, 1.8, 0.3, 3, 1.8, 9, 2.1, 0.5, 0.3, 2.1, 1));
const studyOf = (variables: number[], df: number) => ({
  variables,
  df,
  matrix: submatrix(sigma, variables, variables),
});

test('one study has the textbook standard errors', () => {
  const studies = [studyOf([2, 0, 3, 1], 50)];
  const covariances = standardErrors(studies, sigma, 'covariances')!;
  expect(entry(covariances, 0, 2)).toBeCloseTo(Math.sqrt((4 * 9 + 3 * 3) / 50), 12);
  expect(entry(covariances, 2, 2)).toBeCloseTo(9 * Math.sqrt(2 / 50), 12);
  for (const estimand of ['correlations of covariances', 'correlations of correlations'] as const) {
    const errors = standardErrors(studies, sigma, estimand)!;
    expect(entry(errors, 0, 1)).toBeCloseTo((1 - 0.8 ** 2) / Math.sqrt(50), 12);
    expect(entry(errors, 1, 1)).toBe(0);
  }
});

test('a singular estimate has none', () => {
  const ones = makeMatrix(2, 2, Float64Array.of(1, 1, 1, 1));
  expect(standardErrors([{ variables: [0, 1], df: 9, matrix: ones }], ones, 'covariances')).toBeUndefined();
});

// 800 replications estimate a standard deviation to 2.5%, so 10% is four standard errors.
test.each(['covariances', 'correlations of covariances', 'correlations of correlations'] as const)(
  'standard errors of %s match the spread of the estimates',
  (estimand) => {
    const design = [studyOf([0, 1, 2], 150), studyOf([1, 2, 3], 300), studyOf([0, 1], 200)];
    const random = new Random(3);
    const estimates = Array.from({ length: 800 }, () => {
      const studies = design.map(({ variables, df, matrix }) => {
        const rows = multiply(cholesky(matrix)!.lower, makeMatrix(matrix.rows, df, random.normals(matrix.rows * df)));
        const drawn = crossProduct(rows, { ofRows: true, factor: 1 / df });
        return { variables, df, matrix: estimand === 'correlations of correlations' ? unitDiagonal(drawn) : drawn };
      });
      const { covariance } = fitWishart(studies, 4, { tolerance: 1e-4 });
      return estimand === 'covariances' ? covariance : unitDiagonal(covariance);
    });
    const errors = standardErrors(design, sigma, estimand)!;
    expect(entry(errors, 0, 3)).toBeNaN();
    for (const [j, k] of [
      [0, 1],
      [0, 2],
      [1, 2],
      [1, 3],
      [2, 3],
    ]) {
      const spread = Math.sqrt(variance(estimates.map((estimate) => entry(estimate, j, k))));
      expect(Math.abs(spread / entry(errors, j, k) - 1)).toBeLessThan(0.1);
    }
  },
);

test('many highly correlated variables have the textbook standard errors', () => {
  const size = 30;
  const matrix = makeMatrix(size, size);
  matrix.data.set(matrix.data.map((_, i) => 0.95 ** Math.abs((i % size) - Math.floor(i / size))));
  const variables = Array.from({ length: size }, (_, i) => i);
  const errors = standardErrors([{ variables, df: 100, matrix }], matrix, 'covariances')!;
  const gaps = errors.data.map((error, i) => Math.abs(error - Math.sqrt((1 + matrix.data[i] ** 2) / 100)));
  expect(Math.max(...gaps)).toBeLessThan(1e-6);
});

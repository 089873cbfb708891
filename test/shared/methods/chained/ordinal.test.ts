import { expect, test } from 'vitest';
import { imputeOrdinal } from '../../../../shared/methods/chained/ordinal.js';
import { inverse } from '../../../../shared/numerics/cholesky.js';
import { diagonalOf } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { mean, sequence } from '../../../../shared/numerics/vector.js';
import { problemOf, waves } from './problems.js';

const classOf = (value: number) => [-1.5, 0, 0.5, 2].filter((cut) => cut <= value).length;
const rows = waves.map(({ i, x, z }) => [x, z, classOf(x - z / 2 + 2 * Math.sin(i * i))]);
// y <- findInterval(x - z / 2 + 2 * sin(i^2), c(-1.5, 0, .5, 2)); coef(summary(MASS::polr(factor(y) ~ x + z)))
const polr = [-1.59434893, 0.05051003, 0.3490942, 1.87031999, 1.10411273, -0.27243623];
const errors = [0.19010892, 0.14980274, 0.1518512, 0.20671971, 0.19696686, 0.18224435];

test('the fit agrees with polr, but for the weak prior', () => {
  withScratch((scratch) => {
    const problem = problemOf(rows, scratch);
    const start = imputeOrdinal(problem, new Random(1)).fit;
    const fit = imputeOrdinal({ ...problem, start }, new Random(1)).fit!;
    const variances = diagonalOf(inverse(fit.information));
    expect(fit.converged).toBe(true);
    for (const [j, value] of polr.entries()) {
      expect(Math.abs(fit.estimate[j] - value)).toBeLessThan(0.003);
      expect(Math.abs(Math.sqrt(variances[j]) - errors[j])).toBeLessThan(0.0005);
    }
  });
});

test('classes are drawn with the chances that polr gives', () => {
  withScratch((scratch) => {
    const problem = problemOf([...rows, ...waves.map(() => [1, 0, NaN])], scratch);
    const drawn = Array.from({ length: 200 }, (_, seed) => [...imputeOrdinal(problem, new Random(seed)).values]).flat();
    for (const k of sequence(4)) {
      const share = mean(drawn.map((value) => Number(value <= k)));
      expect(Math.abs(share - 1 / (1 + Math.exp(polr[4] - polr[k])))).toBeLessThan(0.015);
    }
  });
});

test('separated classes, and one seen once, keep their order', () => {
  withScratch((scratch) => {
    const separated = waves.map(({ i, x }) => [x, i === 0 ? 1 : 2 * Number(x > 0)]);
    const problem = problemOf([...separated, [-1, NaN], [1, NaN]], scratch);
    const draws = Array.from({ length: 100 }, (_, seed) => imputeOrdinal(problem, new Random(seed)));
    expect(draws.every(({ fit }) => fit?.converged)).toBe(true);
    expect(mean(draws.map(({ values }) => values[1] - values[0]))).toBeGreaterThan(1.9);
  });
});

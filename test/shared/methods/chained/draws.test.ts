import { expect, test } from 'vitest';
import { classesOf } from '../../../../shared/methods/chained/classes.js';
import { fitLogit } from '../../../../shared/methods/chained/logit.js';
import { matchDonors } from '../../../../shared/methods/chained/pmm.js';
import { drawRegression } from '../../../../shared/methods/chained/regression.js';
import { inverse } from '../../../../shared/numerics/cholesky.js';
import { diagonalOf } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { mean, sequence, variance } from '../../../../shared/numerics/vector.js';
import { problemOf, waves } from './problems.js';

/** In R: i <- 0:39; x <- sin(i) */
const rowsOf = (outcomeOf: (x: number, i: number) => number) =>
  waves.slice(0, 40).map(({ i, x }) => [x, outcomeOf(x, i)]);

test('regression draws have the posterior mean and spread that lm implies', () => {
  // coef(summary(lm(I(x + cos(3 * i)) ~ x)))[2, 1:2]; the posterior is t with 38 degrees of freedom
  const [slope, se] = [0.964184887849, 0.156548025982];
  withScratch((scratch) => {
    const problem = problemOf(
      rowsOf((x, i) => x + Math.cos(3 * i)),
      scratch,
    );
    const random = new Random(1);
    const slopes = Array.from({ length: 3000 }, () => drawRegression(problem, random).coefficients[1]);
    expect(drawRegression(problem, random).estimate[1]).toBeCloseTo(slope, 9);
    expect(Math.abs(mean(slopes) - slope)).toBeLessThan(0.06 * se);
    expect(Math.sqrt((variance(slopes) * 36) / 38) / se).toBeCloseTo(1, 1);
  });
});

test('a separated logit agrees with glm on the augmented rows', () => {
  // p <- mean(x) + c(-.5, .5) * sqrt(mean((x - mean(x))^2)); the normal prior, which glm lacks, explains the tolerance
  // coef(summary(glm(c(x < -0.2, .5, .5) ~ c(x, p), binomial)))[2, 1:2]
  const [slope, se] = [-8.68509, 3.434511];
  withScratch((scratch) => {
    const problem = problemOf(
      rowsOf((x) => Number(x < -0.2)),
      scratch,
    );
    const { estimate, information, converged } = fitLogit(problem, classesOf(problem.outcome));
    expect(converged).toBe(true);
    expect(estimate[1] / slope).toBeCloseTo(1, 1);
    expect(Math.abs(Math.sqrt(diagonalOf(inverse(information))[1]) / se - 1)).toBeLessThan(0.15);
  });
});

test('each of the five nearest donors is equally likely', () => {
  const donors = Float64Array.from(sequence(100));
  const matched = matchDonors(donors, donors, new Float64Array(5000).fill(50.2), new Random(1));
  expect([...new Set(matched)].sort()).toEqual([48, 49, 50, 51, 52]);
  for (const donor of new Set(matched))
    expect(matched.filter((value) => value === donor).length / 5000).toBeCloseTo(0.2, 1);
});

test('tied donors all serve, and their mean varies as its posterior does', () => {
  const values = new Random(1).normals(100);
  const draws = Array.from({ length: 400 }, (_, seed) =>
    matchDonors(new Float64Array(100), values, new Float64Array(400), new Random(seed)),
  );
  expect(new Set(draws[0]).size).toBeGreaterThan(60);
  expect(Math.abs(variance(draws.map(mean)) / (variance(values) * (1 / 100 + 1 / 400)) - 1)).toBeLessThan(0.25);
});

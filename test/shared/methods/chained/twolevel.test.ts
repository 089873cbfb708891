import { expect, test } from 'vitest';
import { drawTwoLevel, imputeTwoLevel } from '../../../../shared/methods/chained/twolevel.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { mean, sequence, variance } from '../../../../shared/numerics/vector.js';
import { problemOf, waves } from './problems.js';

const rows = waves.map(({ i, x, z, g }) => [x, z, x - z / 2 + Math.sin(i * i) + Math.sin(g * g)]);
const clusters = { codes: Int32Array.from(waves, ({ g }) => g), count: 40 };
// y <- x - z / 2 + sin(i^2) + sin(g^2); f <- lme4::lmer(y ~ x + z + (1 | g)); summary(f); lme4::ranef(f)
const lmer = {
  estimates: [-0.13757431, 1.0184592, -0.41331293],
  errors: [0.114952694, 0.073200181, 0.070973429],
  between: 0.6138712,
  within: 0.69974666,
  effects: [
    [10, -0.39926306],
    [20, -0.42122557],
    [39, 0.48902175],
  ],
};

test('the posterior is centred on the fit of lmer, with its standard errors', () => {
  withScratch((scratch) => {
    const problem = problemOf(rows, scratch);
    const draws = Array.from({ length: 1500 }, (_, seed) => drawTwoLevel(problem, clusters, new Random(seed)));
    for (const j of sequence(3)) {
      const drawn = draws.map(({ coefficients }) => coefficients[j]);
      expect(Math.abs(mean(drawn) - lmer.estimates[j])).toBeLessThan(0.1 * lmer.errors[j]);
      expect(Math.abs(Math.sqrt(variance(drawn)) / lmer.errors[j] - 1)).toBeLessThan(0.07);
    }
    expect(Math.abs(mean(draws.map(({ sigma }) => sigma)) - lmer.within)).toBeLessThan(0.01);
    expect(Math.abs(mean(draws.map(({ sigma, ratio }) => sigma * Math.sqrt(ratio))) - lmer.between)).toBeLessThan(0.02);
    for (const [g, effect] of lmer.effects)
      expect(Math.abs(mean(draws.map(({ effects }) => effects[g])) - effect)).toBeLessThan(0.04);
  });
});

test('a known cluster keeps its effect, and an unseen one gets a fresh effect', () => {
  withScratch((scratch) => {
    const problem = problemOf(rows, scratch, { clusters });
    const { sigma, ratio } = drawTwoLevel(problem, clusters, new Random(1));
    const sample = imputeTwoLevel(problem, new Random(1)).sampler();
    const spread = (code: number) =>
      variance(sample(problem.design, new Int32Array(8000), new Random(2), { codes: Int32Array.of(code), count: 41 }));
    expect(spread(20) / sigma ** 2).toBeCloseTo(1, 1);
    for (const code of [-1, 40]) expect(spread(code) / (sigma ** 2 * (1 + ratio))).toBeCloseTo(1, 1);
  });
});

test('a column that is constant within clusters is imputed close to that constant', () => {
  withScratch((scratch) => {
    const constant = waves.map(({ i, x, g }) => [x, i === 199 ? NaN : Math.sin(g)]);
    const { values } = imputeTwoLevel(problemOf(constant, scratch, { clusters }), new Random(1));
    expect(values[0]).toBeCloseTo(Math.sin(39), 2);
  });
});

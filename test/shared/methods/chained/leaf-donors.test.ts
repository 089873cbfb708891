import { describe, expect, test } from 'vitest';
import { imputeForest, imputeTree } from '../../../../shared/methods/chained/leaf-donors.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { mean, variance } from '../../../../shared/numerics/vector.js';
import { problemOf, waves } from './problems.js';

describe.each([
  ['tree', imputeTree],
  ['forest', imputeForest],
])('%s', (_, impute) => {
  // One greedy tree may miss it, so this takes the median of many. Unrelated donors give 2, and R mice's cart and rf 0.69.
  test('keeps an interaction that has no main effects', () => {
    withScratch((scratch) => {
      const rows = waves.map(({ x, z }) => [x, z, x * z]);
      const problem = problemOf([...rows, ...waves.map(({ x, z }) => [z, x, NaN])], scratch);
      const errors = Array.from({ length: 31 }, (_, seed) => {
        const { values } = impute(problem, new Random(seed));
        expect(values.every((value) => problem.outcome.values.includes(value))).toBe(true);
        return mean(values.map((value, i) => (value - rows[i][2]) ** 2)) / variance(values);
      });
      expect(errors.sort((a, b) => a - b)[15]).toBeLessThan(0.5);
    });
  });

  test('splits levels as classes, whatever their codes', () => {
    withScratch((scratch) => {
      const imputed = (codes: number[]) => {
        const levels = waves.map(({ i, x }) => Math.floor(1.2 * (x + 1) + 0.3 * Math.sin(i * i) + 0.3));
        const rows = waves.map(({ i, x, z }) => [x, z, i % 4 ? Number(levels[i] === 1) : NaN]);
        const problem = problemOf(rows, scratch);
        const values = Float64Array.from(problem.observed, (row) => codes[levels[row]]);
        const draw = impute({ ...problem, outcome: { ...problem.outcome, values } }, new Random(1));
        return draw.values.map((code) => codes.indexOf(code));
      };
      expect(imputed([0, 1, 2])).toEqual(imputed([2, 0, 1]));
    });
  });

  test('without predictors, the imputed mean varies as its posterior does', () => {
    withScratch((scratch) => {
      const problem = problemOf([...waves.slice(100).map(({ x }) => [x]), ...waves.map(() => [NaN])], scratch);
      const means = Array.from({ length: 400 }, (_, seed) => mean(impute(problem, new Random(seed)).values));
      const posterior = variance(problem.outcome.values) * (1 / 100 + 1 / 200);
      expect(Math.abs(variance(means) / posterior - 1)).toBeLessThan(0.25);
    });
  });
});

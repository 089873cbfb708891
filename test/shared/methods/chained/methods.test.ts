import { expect, test } from 'vitest';
import { imputationMethods } from '../../../../shared/methods/chained/methods.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { mean, sequence } from '../../../../shared/numerics/vector.js';
import { problemOf, waves } from './problems.js';

const cases = [
  ['pmm', 40],
  ['linear', 40],
  ['logistic', 2],
  ['multinomial', 5],
  ['multinomial', 20],
  ['ordinal', 5],
  ['tree', 40],
  ['forest', 40],
  ['twolevel', 40],
] as const;
const clusters = { codes: Int32Array.from(waves, ({ g }) => g), count: 40 };

/** The predictor has three values, so that donors tie. */
const rowsWith = (classes: number) =>
  waves.map(({ i, x }) => [Math.round(x), i % 4 ? Math.floor((classes * (x + Math.sin(i * i) + 2)) / 4) : NaN]);

test.each(cases)('%s with %i values keeps to bounds', (method, classes) => {
  withScratch((scratch) => {
    const bounds = [0.3 * classes, 0.7 * classes] as const;
    const problem = problemOf(rowsWith(classes), scratch, { clusters, bounds });
    const draw = imputationMethods[method].impute(problem, new Random(1));
    const values = [...draw.values, ...draw.sampler()(problem.design, problem.recipients, new Random(2), clusters)];
    expect(values.filter((value) => !(value >= bounds[0] && value <= bounds[1]))).toEqual([]);
    expect(values.filter((value) => bounds.includes(value)).length).toBeLessThan(30);
  });
});

test.each(cases)('the sampler of %s with %i values outlives its problem and has no memory', (method, classes) => {
  const rows = rowsWith(classes);
  const [forward, backward] = [0, 1].map(() =>
    withScratch((scratch) =>
      imputationMethods[method].impute(problemOf(rows, scratch, { clusters }), new Random(1)).sampler(),
    ),
  );
  withScratch((scratch) => {
    scratch.floats(50_000).fill(NaN);
    const { design } = problemOf(rows, scratch);
    const each = (sample: typeof forward) => (row: number) =>
      sample(design, Int32Array.of(row), new Random(2, row), clusters)[0];
    const values = [...sequence(200)].map(each(forward));
    expect([...sequence(200)].reverse().map(each(backward)).reverse()).toEqual(values);
    const meanAt = (x: number) => mean(values.filter((_, row) => rows[row][0] === x));
    expect(meanAt(1) - meanAt(-1)).toBeGreaterThan(0.2 * classes);
  });
});

test('bounds that hold no donor are refused', () => {
  withScratch((scratch) => {
    const problem = problemOf(rowsWith(5), scratch, { bounds: [7, 8] });
    expect(() => imputationMethods.pmm.impute(problem, new Random(1))).toThrow('no observed value lies from 7 to 8');
  });
});

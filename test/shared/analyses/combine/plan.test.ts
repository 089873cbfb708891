import { expect, test } from 'vitest';
import { combine } from '../../../../shared/analyses/combine/index.js';
import { batchCount, spreadFit } from '../../../../shared/analyses/combine/spread.js';
import { readTask } from '../../../../shared/analyses/combine/tasks.js';
import { fitWishart } from '../../../../shared/methods/wishart/fit.js';
import { Random } from '../../../../shared/numerics/random.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

const table = await readTable('examples/studies.csv');

async function pooled(options: object, data = table) {
  const { tables, warnings } = await runInline(combine, data, options);
  return { warnings: warnings.join('\n'), rows: (name: string): any[] => toRows(tables[name]) };
}

const rises = (values: readonly number[]) => values.every((value, i) => i === 0 || value >= values[i - 1] - 1e-8);

test('several starts rise to one likelihood', async () => {
  const { rows } = await pooled({ starts: 4 });
  expect(new Set(rows('trace').flatMap(({ iteration, loglik }) => (iteration === 0 ? [loglik] : []))).size).toBe(4);
  for (const { start, loglik } of rows('starts')) {
    expect(loglik).toBeCloseTo(rows('summary')[0].loglik, 4);
    expect(
      rises(
        rows('trace')
          .filter((row) => row.start === start)
          .map((row) => row.loglik),
      ),
    ).toBe(true);
  }
});

test('a fit that runs out of steps says so', async () => {
  const { rows, warnings } = await pooled({ iterations: 2 });
  expect(rows('summary')[0].converged).toBe('false');
  expect(warnings).toContain('did not converge');
});

test('E-steps as tasks reach the estimate of a single task', async () => {
  const { problem } = readTask.run(table, { files: [], options: { scale: false, exclude: [] } }, new Random(1));
  const job: any = {
    share: async (value: unknown) => value,
    run: async (task: any, input: object) => task.run(table, input, new Random(1)),
    map: async (task: any, inputs: object[]) => inputs.map((input) => task.run(table, input)),
  };
  const spread = await spreadFit(job, problem as any, 3, { structure: { kind: 'free' }, steps: 500 });
  const single = fitWishart(problem.studies, 8);
  expect(spread.converged && rises(spread.trace)).toBe(true);
  expect(spread.trace[0]).toBeCloseTo(single.trace[0], 8);
  for (const [i, value] of spread.covariance.data.entries()) expect(value).toBeCloseTo(single.covariance.data[i], 3);
});

test('only many large, different studies are split', () => {
  const shape = (size: number, count: number, held: number, shift = 1): any => ({
    variables: Array(size),
    studies: Array.from({ length: count }, (_, i) => ({
      variables: Array.from({ length: held }, (_value, j) => (i * shift + j) % size),
    })),
  });
  expect(batchCount(shape(300, 60, 250))).toBe(4);
  expect([shape(300, 60, 250, 0), shape(1000, 10, 250), shape(30, 60, 25)].map(batchCount)).toEqual([1, 1, 1]);
});

test.each(['precision', 'covariance'])('a sparse %s is tuned by leaving studies out', async (sparse) => {
  const { rows } = await pooled({ sparse, scale: true, lambda: [0.03, 20], folds: 3 });
  expect(rows('grid')).toMatchObject([
    { lambda: 20, best: 'false' },
    { lambda: 0.03, best: 'true' },
  ]);
  expect(rows('grid')[0].loss).toBeCloseTo(0, 3);
  const cells = rows(sparse).filter(({ a, b }) => a !== b);
  expect(rows('edges').length).toBe(cells.filter(({ estimate }) => estimate !== 0).length);
  expect(rows('edges').length).toBeLessThan(cells.length);
});

test('loadings reproduce the correlations', async () => {
  const { rows } = await pooled({ factors: 2, scale: true });
  const of = new Map(rows('loadings').map((row) => [row.variable, row]));
  for (const { a, b, estimate } of rows('covariance')) {
    const common = of.get(a).factor1 * of.get(b).factor1 + of.get(a).factor2 * of.get(b).factor2;
    expect(common + (a === b ? of.get(a).uniqueness : 0)).toBeCloseTo(estimate, 10);
  }
});

test('ar1 follows the order given, and compound symmetry none', async () => {
  const order = ['pre', 'mid', 'post'];
  const cells = order.flatMap((a, i) =>
    order.map((b, j) => ({ study: 's', df: 40, a, b, value: 2 * 0.5 ** Math.abs(i - j) })),
  );
  const [ar1] = (await pooled({ structure: 'ar1', order }, fromRows(cells))).rows('summary');
  expect([ar1.variance, ar1.correlation]).toEqual([expect.closeTo(2, 5), expect.closeTo(0.5, 5)]);
  expect((await pooled({ structure: 'ar1' }, fromRows(cells))).warnings).toContain('"mid", "post", "pre"');
  const [compound] = (await pooled({ structure: 'compound' }, fromRows(cells))).rows('summary');
  expect(compound.correlation).toBeCloseTo(1.25 / 3, 5);
});

test('too many cells for standard errors give a warning', async () => {
  const names = Array.from({ length: 77 }, (_, i) => `v${i}`);
  const cells = names.flatMap((a) => names.map((b) => ({ study: 's', df: 200, a, b, value: a === b ? 2 : 0.5 })));
  const { rows, warnings } = await pooled({}, fromRows(cells));
  expect(warnings).toContain('observe 3003 variances and covariances, and the limit is 3000');
  expect(rows('covariance').every(({ se }) => se === null)).toBe(true);
});

// A plug-in with one learner for `cv` and one analysis. See docs/plugins.md.
import { defineAnalysis, defineTask, fromRows, InputError } from 'lacuna-stats';
import * as z from 'zod';

/** Averages the targets of all training rows, weighted by a Gaussian kernel of their distance. */
const smoother = {
  name: 'smoother',
  targets: ['number'],
  parameters: { width: { type: 'number', above: 0, simpler: 'larger', description: "the kernel's width" } },
  defaults: () => ({ width: [0.25, 0.5, 1, 2] }),
  fit: ({ x, y }, { width }) => ({ x, y, width }),
  predict({ x, y, width }, rows) {
    const cell = (matrix, row, column) => matrix.data[row + column * matrix.rows];
    const data = Float64Array.from({ length: rows.rows }, (_, row) => {
      const distances = y.map((_, other) => {
        let sum = 0;
        for (let j = 0; j < x.columns; j++) sum += (cell(rows, row, j) - cell(x, other, j)) ** 2;
        return sum;
      });
      const nearest = distances.reduce((a, b) => Math.min(a, b));
      const weights = distances.map((distance) => Math.exp((nearest - distance) / (2 * width ** 2)));
      return weights.reduce((sum, weight, i) => sum + weight * y[i], 0) / weights.reduce((a, b) => a + b);
    });
    return { rows: rows.rows, columns: 1, data };
  },
};

const observed = (table, column) =>
  table.columns.find(({ name }) => name === column)?.values?.filter((value) => !Number.isNaN(value));

function quantile(values, share) {
  const sorted = Float64Array.from(values).sort();
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

/** A hundred resamples, from a stream that depends on the batch alone. */
const resample = defineTask('median.resample', (table, { column, batch }, random) => {
  const values = observed(table, column);
  const stream = random.derive('batch', batch);
  const draw = () => values[stream.integer(values.length)];
  return Array.from({ length: 100 }, () => quantile(values.map(draw), 0.5));
});

const median = defineAnalysis({
  name: 'median',
  summary: "a bootstrap interval for a column's median",
  options: z.strictObject({
    column: z.string().describe('the column'),
    batches: z.int().min(1).default(20).describe('hundreds of resamples'),
  }),
  tasks: [resample],
  check(table, { column }) {
    if (!observed(table, column)?.length) throw new InputError(`column: "${column}" has no numbers; name one that has`);
  },
  async run(job, table, { column, batches }) {
    const inputs = Array.from({ length: batches }, (_, batch) => ({ column, batch }));
    const medians = (await job.map(resample, inputs, 'resamples')).flat();
    const [lower, upper] = [0.025, 0.975].map((share) => quantile(medians, share));
    const summary = fromRows([{ median: quantile(observed(table, column), 0.5), lower, upper }]);
    return { tables: { summary }, headline: ['summary'] };
  },
});

export default { learners: [smoother], analyses: [median] };

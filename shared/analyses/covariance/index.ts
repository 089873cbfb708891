/** The `covariance` analysis: means and covariances from incomplete rows, and a sparse inverse by the graphical lasso. */
import { EM_DEFAULTS } from '../../methods/normal/em.js';
import { pointCount } from '../../methods/tuning/counts.js';
import { assignFolds } from '../../methods/tuning/folds.js';
import { Random } from '../../numerics/random.js';
import { fromRows } from '../../table/records.js';
import type { Table } from '../../table/table.js';
import { type AnalysisResult, defineAnalysis, defineTask, type Job } from '../define.js';
import { traceFigure } from '../matrices/figures.js';
import { dataOf, namesOf } from './data.js';
import { estimateOf, type Settings } from './estimate.js';
import { type CovarianceOptions, checkOptions, covarianceOptions, DEFAULTS, lambdasOf } from './options.js';
import { matricesOf, meansTable, type ResultInput } from './result.js';
import { chooseLambda, ebicTask, foldTask } from './search.js';

/** A longer table would push the figures far down the report. */
const MOST_HEADLINE_ROWS = 55;

const estimateTask = defineTask('covariance.estimate', (table, settings: Settings) =>
  estimateOf(dataOf(table, settings), settings),
);

const matricesTask = defineTask('covariance.matrices', (_, input: ResultInput) => matricesOf(input));

async function run(job: Job, table: Table, options: CovarianceOptions): Promise<AnalysisResult> {
  const { method, exclude, scale, nearest, iterations = EM_DEFAULTS.iterations } = options;
  const settings = { method, exclude, scale, nearest, iterations, penalised: options.lambda !== undefined };
  const data = dataOf(table, settings);
  const names = namesOf(data.columns);
  const pending = job.run(estimateTask, settings, 'estimate');
  const [estimate, choice] = await Promise.all([
    pending,
    chooseLambda(job, { data, settings, estimate: pending }, options),
  ]);
  const { matrix, counts, ascent } = estimate;
  const lambda = choice?.lambda ?? lambdasOf(options).at(0) ?? null;
  const matrices = await job.run(matricesTask, { names, method, matrix, counts, lambda }, 'matrices');
  const summary = {
    method,
    rows: data.rowCount,
    columns: names.length,
    definite: matrices.definite,
    converged: estimate.converged && matrices.converged,
    ...(ascent && { iterations: ascent.iterations, loglik: ascent.trace.at(-1) }),
    ...(lambda !== null && { lambda, edges: matrices.tables.edges.rowCount }),
    ...(choice && { loss: choice.loss, se: choice.se }),
  };
  const tables: Record<string, Table> = {
    summary: fromRows([summary]),
    means: meansTable(names, estimate),
    ...matrices.tables,
    ...(choice && { grid: choice.grid }),
  };
  const answers = lambda === null ? ['summary', 'means', 'covariance'] : ['summary', 'grid', 'edges'];
  return {
    tables,
    headline: answers.filter((name) => tables[name]?.rowCount > 0 && tables[name].rowCount <= MOST_HEADLINE_ROWS),
    figures: [...(choice?.figures ?? []), ...matrices.figures, ...(ascent ? [traceFigure([ascent.trace])] : [])],
    warnings: [...data.warnings, ...estimate.warnings, ...(choice?.warnings ?? []), ...matrices.warnings],
  };
}

export const covariance = defineAnalysis({
  name: 'covariance',
  options: covarianceOptions,
  tasks: [estimateTask, foldTask, ebicTask, matricesTask],
  examples: [
    'lacuna covariance examples/airquality.csv --exclude Month,Day',
    'lacuna covariance examples/airquality.csv --method pairwise --scale',
    'lacuna covariance examples/airquality.csv --scale --lambda log:0.01:0.5:12 --folds 5',
  ],
  sizes: ({ lambda, folds = DEFAULTS.folds }) => [['values of lambda times folds', pointCount([lambda]) * folds]],
  check(table, options) {
    checkOptions(options);
    lambdasOf(options);
    const { rowCount } = dataOf(table, options);
    if (options.folds !== undefined) assignFolds(rowCount, { folds: options.folds }, new Random(0));
  },
  run,
});

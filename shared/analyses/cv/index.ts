/** The `cv` analysis: a cross-validated grid search, with the winner refitted to all rows. */

import { InputError } from '../../errors.js';
import { pickBest } from '../../methods/tuning/best.js';
import { pointCount, valueCount } from '../../methods/tuning/counts.js';
import { losses } from '../../methods/tuning/losses.js';
import type { Point } from '../../methods/tuning/parameter.js';
import { levelsRemedy } from '../../methods/usable-columns.js';
import { Random } from '../../numerics/random.js';
import { fromRows } from '../../table/records.js';
import { makeTable, numberColumn, type Table } from '../../table/table.js';
import { type AnalysisResult, type Attachments, defineAnalysis, type Job } from '../define.js';
import { searchFigures } from '../tuning/figures.js';
import { failureWarnings, gridTable, parameterColumns, type Search } from '../tuning/search.js';
import { imputerDefaultsTask, learnerDefaultsTask, withDefaults } from './defaults.js';
import { foldTask } from './fold-task.js';
import { axesOf, givenValues, pointsOf, splitPoint } from './grid.js';
import { learnerNamed } from './learners.js';
import { type CvOptions, cvOptions } from './options.js';
import { checkNewData, foldsOf, lossOf, type Problem, problemOf } from './problem.js';
import { type Refit, refitTask } from './refit-task.js';
import { checkSavable, pipelineFiles } from './saving.js';
import { type Design, scoreGrid } from './search.js';

/** A large grid can warn once for each point. */
const MOST_FIT_WARNINGS = 20;

function newData({ predict }: CvOptions, attachments: Attachments): Table | undefined {
  return predict === undefined ? undefined : attachments.get(predict);
}

function check(table: Table, options: CvOptions, attachments: Attachments): void {
  givenValues(options);
  if (options.saveModel !== undefined) checkSavable(options.learner);
  const { problem } = problemOf(table, options);
  lossOf(problem, options);
  foldsOf(table, problem, { ...options, repeats: Math.min(2, options.repeats) }, new Random(0));
  const fresh = newData(options, attachments);
  if (fresh) checkNewData(table, problem, fresh);
}

/** Does nothing if the fit would show nothing. */
async function refit(job: Job, { problem, options }: Design, winner: Point, fresh: Table | undefined): Promise<Refit> {
  const learner = learnerNamed(options.learner);
  const save = options.saveModel !== undefined;
  if (!fresh && !save && !learner.coefficients && !learner.importance) return { tables: {}, warnings: [] };
  return job.run(
    refitTask,
    { problem, ...splitPoint(options, winner), fresh: fresh ? await job.share(fresh) : null, save },
    'refit',
  );
}

function summaryTable(
  { rows }: Problem,
  { options, folds, loss: measure }: Design,
  { axes, trials, best }: Search,
): Table {
  const { point, loss, se } = trials[best];
  const { learner, repeats, rule } = options;
  const scalars = { loss, se, measure, rule, rows: rows.length, folds: folds.count, repeats, points: trials.length };
  const winner = parameterColumns(axes, [point]);
  const others = fromRows([scalars]).columns.filter(({ name }) => !winner.some((column) => column.name === name));
  return makeTable([...fromRows([{ learner }]).columns, ...winner, ...others]);
}

function abridged(warnings: readonly string[]): string[] {
  const distinct = [...new Set(warnings)];
  const more = distinct.length - MOST_FIT_WARNINGS;
  return more > 1 ? [...distinct.slice(0, MOST_FIT_WARNINGS), `The fits gave ${more} more warnings.`] : distinct;
}

/** When every point failed, a factor of many levels is a likely cause that the learner cannot name. */
function bestTrial(
  table: Table,
  problem: Problem,
  { axes, trials }: Omit<Search, 'best'>,
  { rule }: CvOptions,
): number {
  try {
    return pickBest(axes, trials, rule);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const predictors = table.columns.filter(({ name }) => problem.predictors.includes(name));
    throw new InputError(error.message + levelsRemedy(predictors));
  }
}

async function run(job: Job, table: Table, options: CvOptions, attachments: Attachments): Promise<AnalysisResult> {
  const { problem, warnings } = problemOf(table, options);
  const loss = lossOf(problem, options);
  const design = {
    options,
    loss,
    problem: await job.share(problem),
    folds: foldsOf(table, problem, options, job.random),
  };
  const axes = axesOf(options, await withDefaults(job, design.problem, options, givenValues(options)));
  const sample = options.sample === undefined ? undefined : { size: options.sample, random: job.random };
  const { trials, warnings: fitWarnings } = await scoreGrid(job, design, pointsOf(options, axes, sample));
  const search = { axes, trials, best: bestTrial(table, problem, { axes, trials }, options) };
  const winner = await refit(job, design, trials[search.best].point, newData(options, attachments));
  const further = [
    ...(loss === 'auc'
      ? [
          numberColumn(
            'auc',
            trials.map((trial) => 1 - trial.loss),
          ),
        ]
      : []),
    ...(options.trainingError
      ? [
          numberColumn(
            'training',
            trials.map(({ training }) => training),
          ),
        ]
      : []),
  ];
  return {
    tables: { summary: summaryTable(problem, design, search), grid: gridTable(search, further), ...winner.tables },
    headline: ['summary', 'grid'],
    files: winner.pipeline && pipelineFiles(table, winner.pipeline),
    figures: searchFigures(search, losses[loss].label),
    warnings: [...warnings, ...failureWarnings(search), ...abridged([...winner.warnings, ...fitWarnings])],
  };
}

export const cv = defineAnalysis({
  name: 'cv',
  sizes: ({ grid, sample = Number.POSITIVE_INFINITY, folds = 1, repeats }) => [
    ...Object.entries(grid).map(([name, values]) => [`values of ${name}`, valueCount(values)] as const),
    ['points times repeats', Math.min(sample, pointCount(Object.values(grid))) * repeats],
    ['folds times repeats', folds * repeats],
  ],
  options: cvOptions,
  tasks: [imputerDefaultsTask, learnerDefaultsTask, foldTask, refitTask],
  examples: [
    'lacuna cv examples/airquality.csv --learner knn --target Ozone --grid k=1:20',
    'lacuna cv examples/airquality.csv --learner lasso --target Ozone --grid lambda=log:0.01:30:40 --rule 1se',
  ],
  attachments: ({ predict }) => (predict === undefined ? [] : [predict]),
  learners: ({ learner }) => [learner],
  check,
  run,
});

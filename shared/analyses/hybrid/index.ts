/** The `hybrid` analysis: components that several sources share, and a regression on them. */
import { InputError } from '../../errors.js';
import type { Preparation } from '../../methods/hybrid/hybrid.js';
import { failedScore, pickBest, type Score, scoreFolds } from '../../methods/tuning/best.js';
import { pointCount, valueCount } from '../../methods/tuning/counts.js';
import { gridPoints } from '../../methods/tuning/grid.js';
import { losses } from '../../methods/tuning/losses.js';
import { sequence } from '../../numerics/vector.js';
import type { Row } from '../../table/records.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { modelFiles } from '../apply/file.js';
import { lossOf } from '../cv/problem.js';
import { type AnalysisResult, type Attachments, defineAnalysis, type Job, type Shared } from '../define.js';
import { searchFigures } from '../tuning/figures.js';
import { failureWarnings, gridTable, type Search } from '../tuning/search.js';
import { axesOf, type HybridOptions, hybridOptions } from './options.js';
import { type Layout, layoutOf, sourceOptions } from './sources.js';
import { type Outcome, outcomeOf, type Split, splitsOf } from './target.js';
import { type FoldOutput, fitTask, foldTask, surveyTask } from './tasks.js';

interface Tuned {
  readonly search: Search;
  readonly scalars: Row;
  readonly label: string;
  readonly warnings: readonly string[];
}

function isTuned(options: HybridOptions): boolean {
  return options.folds !== undefined || gridPoints(axesOf(options)).length > 1;
}

function check(table: Table, options: HybridOptions, attachments: Attachments): void {
  const outcome = outcomeOf(table, options);
  if (outcome) lossOf(outcome, options);
  if ((isTuned(options) || options.classify || options.loss !== undefined) && !outcome) {
    throw new InputError(
      'target: name the column to predict; lists of alpha or components, folds, loss and classify all need one',
    );
  }
  if (options.id !== undefined && /^component\d+$/.test(options.id)) {
    throw new InputError(`id: the scores table has its own ${quote(options.id)}; rename yours`);
  }
  layoutOf(table, options, attachments, []);
}

function scoreOf(folds: readonly FoldOutput[], splits: readonly Split[], point: number): Score {
  const sums = folds.map((fold) => fold.sums[point]);
  const reason = sums.find((sum) => typeof sum === 'string');
  if (reason !== undefined) return failedScore(reason);
  return scoreFolds(
    sums.map(Number),
    splits.map(({ test }, fold) => (sums[fold] === null ? 0 : test.length)),
  );
}

const preparationOf = ({ variance, scale, missing }: HybridOptions): Preparation => ({
  variance,
  scale,
  imputation: missing,
});

async function tune(
  job: Job,
  layout: Shared<Layout>,
  outcome: Outcome,
  subjects: Int32Array,
  options: HybridOptions,
): Promise<Tuned> {
  const axes = axesOf(options);
  const [alphas, counts] = axes.map(({ values }) => values.map(Number));
  const splits = splitsOf(outcome, subjects, options.folds, job.random);
  const measure = lossOf(outcome, options);
  const common = { layout, outcome, alphas, counts, loss: measure, preparation: preparationOf(options) };
  const inputs = splits.map((split) => ({ ...common, ...split }));
  const folds = await job.map(foldTask, inputs, 'folds');
  const trials = gridPoints(axes).map((point, index) => ({ point, ...scoreOf(folds, splits, index) }));
  const search = { axes, trials, best: pickBest(axes, trials) };
  const { loss, se } = trials[search.best];
  return {
    search,
    scalars: { loss, se, measure, folds: splits.length },
    label: losses[measure].label,
    warnings: [...new Set(folds.flatMap(({ warnings }) => warnings))],
  };
}

async function run(job: Job, table: Table, options: HybridOptions, attachments: Attachments): Promise<AnalysisResult> {
  const warnings: string[] = [];
  const layout = await job.share(layoutOf(table, options, attachments, warnings));
  const survey = await job.run(surveyTask, { layout }, 'checking the sources');
  const training = sequence(table.rowCount).filter((row) => survey.held[row] > 0);
  const outcome = outcomeOf(table, options);
  const tuned = outcome && isTuned(options) ? await tune(job, layout, outcome, training, options) : undefined;
  const point = tuned ? tuned.search.trials[tuned.search.best].point : gridPoints(axesOf(options))[0];
  const fit = await job.run(
    fitTask,
    {
      layout,
      outcome,
      training,
      preparation: preparationOf(options),
      id: options.id ?? null,
      alpha: Number(point.alpha),
      count: Number(point.components),
      atMost: options.components === undefined,
      scalars: tuned?.scalars ?? {},
    },
    'fitting',
  );
  const inFolds = tuned?.warnings.filter((warning) => !fit.warnings.includes(warning)) ?? [];
  return {
    tables: { ...fit.tables, ...(tuned && { grid: gridTable(tuned.search) }) },
    headline: ['summary', 'sources', 'eigenvalues'],
    figures: [...(tuned ? searchFigures(tuned.search, tuned.label) : []), ...fit.figures],
    files: options.saveModel === undefined ? undefined : modelFiles({ kind: 'hybrid', columns: [], data: fit.model }),
    warnings: [
      ...new Set(warnings),
      ...survey.warnings,
      ...(tuned ? failureWarnings(tuned.search) : []),
      ...fit.warnings,
      ...inFolds.map((warning) => `In cross-validation: ${warning}`),
    ],
  };
}

export const hybrid = defineAnalysis({
  name: 'hybrid',
  options: hybridOptions,
  tasks: [surveyTask, foldTask, fitTask],
  examples: [
    'lacuna hybrid examples/hybrid.csv --sources genes=g1:g30,curve=t1:t50 --grids curve=1:50 --target y --components 1:6',
    'lacuna hybrid examples/hybrid.csv --sources genes=g1:g30 --files image=examples/hybrid-images.csv --shapes image=16x8 --id id',
  ],
  attachments: (options) => [...new Set([...sourceOptions(options).values()].flatMap(({ file }) => file ?? []))],
  sizes: (options) => [
    ['points', pointCount([options.alpha, options.components])],
    ['folds', options.folds ?? 1],
    ...[...sourceOptions(options).values()].map(({ grid }) => ['points of a curve', valueCount(grid)] as const),
  ],
  check,
  run,
});

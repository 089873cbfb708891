/** Chooses lambda, over folds or by extended BIC. */
import { failedScore, pickBest, scoreFolds, type Trial } from '../../methods/tuning/best.js';
import { assignFolds } from '../../methods/tuning/folds.js';
import type { Axis } from '../../methods/tuning/grid.js';
import { mean } from '../../numerics/vector.js';
import { numberColumn, type Table } from '../../table/table.js';
import { defineTask, type Job } from '../define.js';
import type { Figure } from '../figure.js';
import { searchFigures } from '../tuning/figures.js';
import { failureWarnings, gridTable } from '../tuning/search.js';
import { type Data, dataOf, namesOf } from './data.js';
import type { Estimate, Settings } from './estimate.js';
import { type CovarianceOptions, criterionOf, DEFAULTS, lambdasOf } from './options.js';
import { type PathScores, scoreEbic, scoreFold } from './path.js';

interface FoldInput {
  readonly settings: Settings;
  readonly lambdas: readonly number[];
  readonly folds: number;
  readonly fold: number;
}

interface EbicInput extends Pick<Estimate, 'matrix' | 'counts'> {
  readonly names: readonly string[];
  readonly lambdas: readonly number[];
  readonly gamma: number;
}

/** The scores of one path, and the number of rows that its losses are sums over. */
type Scored = PathScores & { readonly rows: number };

export const foldTask = defineTask('covariance.fold', (table, input: FoldInput, random): Scored => {
  const { settings, lambdas, folds, fold } = input;
  const data = dataOf(table, settings);
  const assignment = assignFolds(data.rowCount, { folds }, random);
  const rows = assignment.filter((each) => each === fold).length;
  return { ...scoreFold(data, settings, lambdas, { assignment, fold }), rows };
});

export const ebicTask = defineTask(
  'covariance.ebic',
  (_, input: EbicInput): Scored => ({ ...scoreEbic(input.names, input, input.lambdas, input.gamma), rows: 1 }),
);

export interface Choice {
  readonly lambda: number;
  readonly loss: number;
  readonly se: number;
  readonly grid: Table;
  readonly figures: readonly Figure[];
  readonly warnings: readonly string[];
}

function trialOf(lambda: number, place: number, paths: readonly Scored[]): Trial & { edges: number } {
  const points = paths.map((path) => path.points[place]);
  const reason = points.find((point) => typeof point === 'string');
  if (reason !== undefined) return { point: { lambda }, edges: Number.NaN, ...failedScore(reason) };
  const sound = points.filter((point) => typeof point !== 'string');
  const score = scoreFolds(
    sound.map(({ loss }) => loss),
    paths.map(({ rows }) => rows),
  );
  return { point: { lambda }, edges: mean(sound.map(({ edges }) => edges)), ...score };
}

function edgeWarnings(lambdas: readonly number[], best: number, edges: number): string[] {
  const side = best === 0 && edges > 0 ? 'larg' : best === lambdas.length - 1 && lambdas[best] > 0 ? 'small' : '';
  if (lambdas.length < 3 || !side) return [];
  return [`The chosen lambda, ${lambdas[best]}, is the ${side}est that was tried; try ${side}er values too.`];
}

/** Undefined if there is nothing to score. Folds do not wait for the estimate. */
export async function chooseLambda(
  job: Job,
  { data, settings, estimate }: { data: Data; settings: Settings; estimate: Promise<Estimate> },
  options: CovarianceOptions,
): Promise<Choice | undefined> {
  const [criterion, lambdas] = [criterionOf(options), lambdasOf(options)];
  if (!criterion) return undefined;
  const { folds = Math.min(DEFAULTS.folds, data.rowCount), gamma = DEFAULTS.gamma } = options;
  const byEbic = ({ matrix, counts }: Estimate): Promise<Scored[]> =>
    job.map(ebicTask, [{ names: namesOf(data.columns), matrix, counts, lambdas, gamma }], 'path');
  const inputs = Array.from({ length: folds }, (_, fold) => ({ settings, lambdas, folds, fold }));
  const paths = await (criterion === 'cv' ? job.map(foldTask, inputs, 'folds') : estimate.then(byEbic));

  const trials = lambdas.map((lambda, place) => trialOf(lambda, place, paths));
  const axes: Axis[] = [{ name: 'lambda', values: lambdas, simpler: 'larger' }];
  const search = { axes, trials, best: pickBest(axes, trials, options.rule) };
  const { loss, se, edges } = trials[search.best];
  const edgeCounts = trials.map((trial) => trial.edges);
  const figures = searchFigures(search, criterion === 'cv' ? 'held-out −log-likelihood a row' : 'extended BIC');
  return {
    lambda: lambdas[search.best],
    loss,
    se,
    grid: gridTable(search, [numberColumn('edges', edgeCounts)]),
    figures:
      criterion === 'cv'
        ? figures
        : figures.map((figure) => ({ ...figure, caption: 'Lower is better, and the winner is orange.' })),
    warnings: [
      ...new Set(paths.flatMap(({ warnings }) => warnings)),
      ...failureWarnings(search),
      ...edgeWarnings(lambdas, search.best, edges),
    ],
  };
}

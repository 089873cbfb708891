/** The first stage of variable selection: for each number of clusters, the columns in order of their use for clustering. */

import { startsOf } from '../../../methods/mixture/starts.js';
import type { Cluster } from '../../../methods/selection/clusters.js';
import { quickCompletion } from '../../../methods/selection/completion.js';
import { type Ranking, rankBy, rankingGrid, separation, survivors } from '../../../methods/selection/ranking.js';
import { type Matrix, transpose } from '../../../numerics/matrix.js';
import type { NumberColumn } from '../../../table/table.js';
import { defineTask, type Job } from '../../define.js';

export interface RankedColumns {
  /** One for each of the given k. Scores and places follow the given columns. */
  readonly rankings: readonly (Ranking & { readonly k: number })[];
  /** The table that was ranked: imputed once and standardised, with a matrix column for each of its rows. */
  readonly completed: Matrix;
  readonly warnings: readonly string[];
}

interface StartInput {
  readonly columns: readonly string[];
  readonly ks: readonly number[];
}

interface PathInput {
  readonly values: Matrix;
  readonly start: readonly Cluster[];
  readonly weights: readonly number[];
  readonly lambda: number;
  readonly rhos: readonly number[];
}

interface SeparationInput {
  readonly values: Matrix;
  readonly labels: Int32Array;
  readonly k: number;
}

const HIERARCHICAL_START = 1;

const startTask = defineTask('mixture.rank-start', (table, { columns, ks }: StartInput, random) => {
  const numbers = table.columns.filter((column): column is NumberColumn => column.type === 'number');
  const chosen = columns.flatMap((name) => numbers.find((column) => column.name === name) ?? []);
  if (chosen.length < columns.length) throw new RangeError('only number columns can be ranked');
  const completed = quickCompletion(chosen, table.rowCount);
  const starts = startsOf(transpose(completed), random.derive('rank'));
  const partitions = ks.map((k) => starts(k, HIERARCHICAL_START));
  return { completed, partitions, grids: partitions.map((labels) => rankingGrid(completed, labels)) };
});

const separationTask = defineTask('mixture.rank-separation', (_, { values, labels, k }: SeparationInput) =>
  separation(values, labels, k),
);

const pathTask = defineTask('mixture.rank-path', (_, { values, start, weights, lambda, rhos }: PathInput) =>
  rhos.map((rho) => survivors(values, start, { lambda, rho, weights })),
);

export const rankTasks = [startTask, separationTask, pathTask];

/** `columns` names number columns that vary. Each task fits one k and λ, for every ρ. */
export async function rankColumns(job: Job, columns: readonly string[], ks: readonly number[]): Promise<RankedColumns> {
  const { completed, partitions, grids } = await job.run(startTask, { columns, ks }, 'starting the ranking');
  const values = await job.share(completed);
  const inputs = grids.flatMap(({ lambdas, ...grid }) => lambdas.map((lambda) => ({ values, lambda, ...grid })));
  const [separations, paths] = await Promise.all([
    job.map(
      separationTask,
      ks.map((k, i) => ({ values, labels: partitions[i], k })),
      'ranking columns',
    ),
    job.map(pathTask, inputs, 'ranking columns'),
  ]);
  const fits = grids.map(({ lambdas }, i) => paths.slice(i * lambdas.length, (i + 1) * lambdas.length).flat());
  const unsettled = ks.filter((_, i) => fits[i].some(({ converged }) => !converged));
  return {
    rankings: ks.map((k, i) => ({ k, ...rankBy(fits[i], separations[i]) })),
    completed,
    warnings: unsettled.map((k) => `Penalised EM did not converge for k = ${k}, so the columns' ranking is rough.`),
  };
}

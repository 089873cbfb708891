/** The tasks that find dropouts. They run on the table of logarithms. */
import { codedValues } from '../../../methods/chained/variable.js';
import { spectralCoordinates } from '../../../methods/dropouts/spectral.js';
import { type Clustering, markDropouts } from '../../../methods/dropouts/vote.js';
import { kMeans } from '../../../methods/k-means.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { defineTask, type Task } from '../../define.js';

interface VoteInput {
  readonly places: Int32Array;
  /** The rows that were clustered. */
  readonly rows: Int32Array;
  readonly clusterings: readonly Clustering[];
  readonly threshold: number;
}

export const spectralTask = defineTask('embed.spectral', (_, { gram, count }: { gram: Matrix; count: number }) =>
  spectralCoordinates(gram, count),
);

export const votersTask = defineTask(
  'embed.voters',
  (_, { points, k, kind }: { points: Matrix; k: number; kind: string }, random) => {
    const { labels, converged } = kMeans(points, k, random.derive('dropouts', kind, k));
    return { k, labels, converged };
  },
);

/** For each gene in turn, a flag for each of `rows`: 1 where it is a dropout or was a gap already. */
export const voteTask = defineTask('embed.vote', (table, { places, rows, clusterings, threshold }: VoteInput) => {
  const [gaps, gene] = [new Uint8Array(places.length * rows.length), new Float64Array(rows.length)];
  const counts = places.map((place, j) => {
    const values = codedValues(table.columns[place]);
    for (let i = 0; i < rows.length; i++) gene[i] = values[rows[i]];
    const count = markDropouts(gene, clusterings, threshold);
    for (let i = 0; i < rows.length; i++) gaps[i + j * rows.length] = Number(Number.isNaN(gene[i]));
    return count;
  });
  return { gaps, counts };
});

export const cellTasks: readonly Task<never, unknown>[] = [spectralTask, votersTask, voteTask];

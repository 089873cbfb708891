/** What a fitted mixture says of the data, in the form from which the tables and figures are made. */
import { imputeRows, posteriors } from '../../methods/mixture/expect.js';
import type { Mixture } from '../../methods/mixture/mixture.js';
import { inTableUnits, type StandardRows } from '../../methods/normal/data.js';
import { columnOf, entry, type Matrix, submatrix, transpose } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';

/** In the units of the data's matrix, and over all its columns. */
export interface Cluster {
  readonly proportion: number;
  readonly mean: Float64Array;
  readonly covariance: Matrix;
  /** Under MNARz, the chance of a gap in each column that it covers. */
  readonly gapRate?: number;
}

export interface Clustering {
  readonly clusters: readonly Cluster[];
  /** Rows × clusters. */
  readonly probabilities: Matrix;
  /** The data's matrix, with each gap at its expectation. */
  readonly completed: Matrix;
}

/** Each row's likeliest cluster, from 0. */
export function likeliest(probabilities: Matrix): Int32Array {
  const labels = new Int32Array(probabilities.rows);
  for (let cluster = 1; cluster < probabilities.columns; cluster++) {
    for (let row = 0; row < labels.length; row++) {
      if (entry(probabilities, row, cluster) > entry(probabilities, row, labels[row])) labels[row] = cluster;
    }
  }
  return labels;
}

/** Clusters rise in the mean of the first column, and then of the next, so that their numbers do not depend on the start. */
function inCanonicalOrder({ clusters, probabilities, completed }: Clustering): Clustering {
  const compare = (a: Cluster, b: Cluster): number =>
    a.mean.map((value, j) => value - b.mean[j]).find((difference) => difference !== 0) ?? 0;
  const order = [...clusters.keys()].sort((a, b) => compare(clusters[a], clusters[b]));
  return {
    clusters: order.map((cluster) => clusters[cluster]),
    probabilities: submatrix(probabilities, sequence(probabilities.rows), order),
    completed,
  };
}

/** Of a mixture that was fitted to these rows and did not collapse. */
export function clusteringOf(rows: StandardRows, mixture: Mixture): Clustering {
  const [found, imputed] = [posteriors(rows, mixture), imputeRows(rows, mixture)];
  if (!found || !imputed) throw new RangeError('a fitted mixture has a singular covariance');
  const completed = transpose(imputed);
  for (const [j, centre] of rows.centres.entries()) {
    columnOf(completed, j).set(columnOf(completed, j).map((value) => centre + rows.scales[j] * value));
  }
  const clusters = mixture.means.map((mean, index) => ({
    proportion: mixture.proportions[index],
    ...inTableUnits(rows, { mean, covariance: mixture.covariances[index] }),
    ...(mixture.gaps && { gapRate: mixture.gaps.rates[index] }),
  }));
  return inCanonicalOrder({ clusters, probabilities: found.weights, completed });
}

/** For each cluster and column, the share of gaps among the rows, weighted by their probabilities. */
export function gapRates(x: Matrix, probabilities: Matrix): number[][] {
  return Array.from({ length: probabilities.columns }, (_, cluster) => {
    const weights = columnOf(probabilities, cluster);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return Array.from({ length: x.columns }, (_, column) => {
      const values = columnOf(x, column);
      return weights.reduce((sum, weight, row) => (Number.isNaN(values[row]) ? sum + weight : sum), 0) / total;
    });
  });
}

/** The moments that EM starts from, when there are weights but no model to fill the gaps with. */
import { addToDiagonal, columnOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { mean } from '../../numerics/vector.js';
import type { IncompleteRows, Normal } from '../normal/data.js';
import type { Moments } from './mixture.js';

/** Each column's weighted mean and variance over its observed cells, and its weight of gaps. Without a cell, 0 and 1. */
export function observedMoments(
  values: Matrix,
  weights?: Float64Array,
): Record<'means' | 'variances' | 'lacking', Float64Array> {
  const { rows: width, columns: count } = values;
  const zeros = (): Float64Array => new Float64Array(width);
  const [totals, sums, squares, lacking] = [zeros(), zeros(), zeros(), zeros()];
  for (let row = 0; row < count; row++) {
    const weight = weights ? weights[row] : 1;
    if (weight === 0) continue;
    for (let j = 0; j < width; j++) {
      const value = entry(values, j, row);
      if (Number.isNaN(value)) lacking[j] += weight;
      else {
        totals[j] += weight;
        sums[j] += weight * value;
        squares[j] += weight * value * value;
      }
    }
  }
  const means = totals.map((total, j) => (total > 0 ? sums[j] / total : 0));
  const variances = totals.map((total, j) => (total > 0 ? Math.max(0, squares[j] / total - means[j] ** 2) : 1));
  return { means, variances, lacking };
}

/** A gap counts as an independent draw from its column in the cluster, helped by one row with the `overall` variances. */
function clusterMoments(values: Matrix, weights: Float64Array, overall: Float64Array): Normal {
  const { means, variances, lacking } = observedMoments(values, weights);
  const total = mean(weights) * weights.length;
  const members: number[] = [];
  for (let row = 0; row < weights.length; row++) if (weights[row] > 0) members.push(row);
  const residuals = makeMatrix(values.rows, members.length);
  members.forEach((row, place) => {
    const root = Math.sqrt(weights[row] / total);
    for (let j = 0; j < values.rows; j++) setEntry(residuals, j, place, root * (entry(values, j, row) - means[j]) || 0);
  });
  const covariance = crossProduct(residuals, { ofRows: true });
  const added = lacking.map(
    (gaps, j) => ((gaps / total) * ((total - gaps) * variances[j] + overall[j])) / (total - gaps + 1),
  );
  addToDiagonal(covariance, added);
  return { mean: means, covariance };
}

export function firstMoments({ values }: IncompleteRows, weights: Matrix, overall: Float64Array): Moments {
  const columns = Array.from({ length: weights.columns }, (_, cluster) => columnOf(weights, cluster));
  const clusters = columns.map((own) => clusterMoments(values, own, overall));
  const shares = Float64Array.from(columns, (own) => mean(own));
  const total = shares.reduce((sum, share) => sum + share);
  return {
    proportions: shares.map((share) => share / total),
    means: clusters.map((cluster) => cluster.mean),
    covariances: clusters.map((cluster) => cluster.covariance),
  };
}

/** Rows × clusters. A row with a negative label has no weight. */
export function partitionWeights(labels: ArrayLike<number>, k: number): Matrix {
  const weights = makeMatrix(labels.length, k);
  for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) setEntry(weights, row, labels[row], 1);
  return weights;
}

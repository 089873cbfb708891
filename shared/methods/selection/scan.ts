/**
 * The forward scan of the ranking. The next column joins S if the mixture of S and that column has a higher BIC than
 * the mixture of S with the column regressed on it. Both are likelihoods of the same observed cells.
 */
import type { Sums } from '../../numerics/latent-mixture.js';
import { columnOf, entry, type Matrix, makeMatrix, setEntry, submatrix } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { sequence } from '../../numerics/vector.js';
import { kMeans } from '../k-means.js';
import { bestFit, type JointFit } from './joint-fit.js';
import { narrowSums } from './maximise.js';
import type { Problem } from './model.js';
import { glance, mightReach, settle } from './settle.js';

/** The sums of complete points, one in each column, that belong to the clusters with the given probabilities. */
export function weightedSums(points: Matrix, probabilities: Matrix): Sums {
  const weighted = makeMatrix(points.columns, points.rows + 1);
  const clusters = Array.from({ length: probabilities.rows }, (_, cluster) => {
    for (let row = 0; row < points.columns; row++) {
      const root = Math.sqrt(entry(probabilities, cluster, row));
      setEntry(weighted, row, 0, root);
      for (let j = 0; j < points.rows; j++) setEntry(weighted, row, j + 1, root * entry(points, j, row));
    }
    return crossProduct(weighted);
  });
  return { clusters, responses: [] };
}

/** A k-means partition of complete points of the given columns, as probabilities that leave no cluster without spread. */
export function freshPartition(problem: Problem, points: Matrix, columns: readonly number[], random: Random): Matrix {
  const standard = makeMatrix(points.columns, points.rows);
  columns.forEach((j, i) => {
    const spread = Math.sqrt(problem.columns[j].variance);
    for (let row = 0; row < points.columns; row++) setEntry(standard, row, i, entry(points, i, row) / spread);
  });
  const probabilities = makeMatrix(problem.k, points.columns);
  probabilities.data.fill(0.01 / problem.k);
  const { labels } = kMeans(standard, problem.k, random, { starts: 2, iterations: 10 });
  for (const [row, label] of labels.entries()) columnOf(probabilities, row)[label] += 0.99;
  return probabilities;
}

/**
 * `filled` is `problem.values` with its gaps imputed, and only starts the fits. The scan stops after `patience`
 * refusals in a row. Undefined if no column supports a mixture.
 */
export function scanRanking(
  problem: Problem,
  filled: Matrix,
  ranking: readonly number[],
  patience: number,
  random: Random,
): JointFit | undefined {
  const rows = sequence(filled.columns);
  let current: JointFit | undefined;
  let refusals = 0;
  for (const [rank, j] of ranking.entries()) {
    const clustering = current?.structure.clustering ?? [];
    const columns = [...clustering, j];
    const points = submatrix(filled, columns, rows);
    const starts = [weightedSums(points, freshPartition(problem, points, columns, random.derive(rank)))];
    let target = Number.NEGATIVE_INFINITY;
    if (current) {
      const warm = weightedSums(points, current.probabilities);
      const { responses } = narrowSums(problem, warm, columns, clustering, [j]);
      const outside = glance(problem, clustering, [j], { ...current.sums, responses });
      target = (outside && settle(problem, outside))?.bic ?? target;
      starts.push(warm);
    }
    // The smaller mixture had clusters to spare, so its partition alone is a poor start.
    const inside = bestFit(starts.map((sums) => glance(problem, columns, [], sums, target)));
    const fit = inside && mightReach(problem, inside, target) ? settle(problem, inside) : undefined;
    if (fit && fit.bic > target) [current, refusals] = [fit, 0];
    else if (current && ++refusals === patience) break;
  }
  return current;
}

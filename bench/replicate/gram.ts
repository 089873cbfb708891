/** The bias of the Gram matrix of rows with gaps, as an estimate of the rows' covariance K in `latentClusters`. */
import { correctedGram, type Missingness } from '../../shared/methods/embedding/gram.js';
import { centred } from '../../shared/methods/embedding/layout.js';
import { addToDiagonal, diagonalOf, type Matrix } from '../../shared/numerics/matrix.js';
import { crossProduct } from '../../shared/numerics/product.js';
import { Random } from '../../shared/numerics/random.js';
import { dot, mean, variance } from '../../shared/numerics/vector.js';
import { latentClusters } from '../../test/support/latent-clusters.js';
import type { Study } from './study.js';

const [ROWS, COLUMNS] = [200, 500];
const [LOADING_VARIANCE, NOISE_VARIANCE] = [1 / 12, 4];
const ESTIMATORS: readonly { name: string; table: 'complete' | 'gappy'; missingness: Missingness }[] = [
  { name: 'no gaps', table: 'complete', missingness: 'none' },
  { name: 'heterogeneous', table: 'gappy', missingness: 'heterogeneous' },
  { name: 'homogeneous', table: 'gappy', missingness: 'homogeneous' },
  { name: 'none', table: 'gappy', missingness: 'none' },
];

/** K once the columns are centred. */
function covarianceOf(latent: Matrix): Matrix {
  const k = crossProduct(centred(latent), { ofRows: true, factor: LOADING_VARIANCE });
  addToDiagonal(k, NOISE_VARIANCE);
  return { ...k, data: k.data.map((value) => value - NOISE_VARIANCE / ROWS) };
}

/** The slopes of the estimate on K through the origin, on the diagonal and off it. */
function slopes(estimate: Matrix, k: Matrix): number[] {
  const [cross, square] = [estimate, k].map((matrix) => dot(diagonalOf(matrix), diagonalOf(k)));
  return [cross / square, (dot(estimate.data, k.data) - cross) / (dot(k.data, k.data) - square)];
}

export const study: Study = async (replications = 100) => {
  const runs = Array.from({ length: replications }, (_, index) => {
    const data = latentClusters(ROWS, COLUMNS, new Random(index, 'gram'));
    const k = covarianceOf(data.latent);
    return ESTIMATORS.map(({ table, missingness }) => slopes(correctedGram(data[table], missingness), k));
  });
  const misses: string[] = [];
  const rows = ESTIMATORS.map(({ name }, e) => {
    const [diagonal, others] = [0, 1].map((part) => {
      const values = runs.map((run) => run[e][part]);
      const [slope, error] = [mean(values), Math.sqrt(variance(values) / replications)];
      const unbiased = Math.abs(slope - 1) < 0.03;
      if (unbiased === (name === 'none')) misses.push(`${name} has a slope of ${slope.toFixed(3)} on K`);
      return replications > 1 ? `${slope.toFixed(3)} ± ${error.toFixed(3)}` : slope.toFixed(3);
    });
    return { correction: name, diagonal, 'off the diagonal': others };
  });
  return { rows, misses };
};

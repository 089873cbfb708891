/** The simulation of Ling, Liu and Xue: three clusters in two latent dimensions, under noise, with uneven gaps. */
import { type Matrix, makeMatrix } from '../../shared/numerics/matrix.js';
import type { Random } from '../../shared/numerics/random.js';

export interface LatentClusters {
  readonly complete: Matrix;
  /** NaN in the gaps. */
  readonly gappy: Matrix;
  /** 0, 1 or 2 for each row. */
  readonly labels: Int32Array;
  /** The covariance of the rows within a column, given the latent points, is `latent · latentᵀ / 12 + 4I`. */
  readonly latent: Matrix;
}

/** Cell (i, j) is missing with chance bᵢqⱼ, about 0.4. A table is the leading columns of any wider one. */
export function latentClusters(rows: number, columns: number, random: Random): LatentClusters {
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const centres = Array.from({ length: 3 }, () => [between(-2.5, 2.5), between(-2.5, 2.5)]);
  const labels = Int32Array.from({ length: rows }, (_, i) => i % 3);
  const [x, y] = [0, 1].map((axis) => Array.from(labels, (label) => centres[label][axis] + 0.1 * random.normal()));
  const rowChances = Float64Array.from(labels, () => between(0.4, 0.6));
  const [complete, gappy] = [makeMatrix(rows, columns), makeMatrix(rows, columns)];
  for (let j = 0, cell = 0; j < columns; j++) {
    const [first, second, mean, chance] = [
      between(-0.5, 0.5),
      between(-0.5, 0.5),
      between(2.7, 3.3),
      between(0.7, 0.9),
    ];
    for (let i = 0; i < rows; i++, cell++) {
      complete.data[cell] = mean + first * x[i] + second * y[i] + 2 * random.normal();
      gappy.data[cell] = random.uniform() < rowChances[i] * chance ? Number.NaN : complete.data[cell];
    }
  }
  return { complete, gappy, labels, latent: makeMatrix(rows, 2, Float64Array.from([...x, ...y])) };
}

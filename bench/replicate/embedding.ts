/** How well k-means on each layout finds the clusters of `latentClusters`, as the columns grow. */
import { adjustedRand } from '../../shared/methods/adjusted-rand.js';
import { gplvm } from '../../shared/methods/embedding/gplvm.js';
import { correctedGram } from '../../shared/methods/embedding/gram.js';
import { tsne } from '../../shared/methods/embedding/tsne.js';
import { umap } from '../../shared/methods/embedding/umap.js';
import { kMeans } from '../../shared/methods/k-means.js';
import { symmetricEigen } from '../../shared/numerics/eigen.js';
import { leadingColumns, type Matrix, scaleColumns } from '../../shared/numerics/matrix.js';
import { Random } from '../../shared/numerics/random.js';
import { mean } from '../../shared/numerics/vector.js';
import { latentClusters } from '../../test/support/latent-clusters.js';
import type { Study } from './study.js';

const ROWS = 300;
const WIDTHS = [500, 1000, 2000, 3000];

const GRAMS: Record<string, (x: Matrix) => Matrix> = {
  corrected: (x) => correctedGram(x, 'heterogeneous'),
  means: (x) => correctedGram(x, 'none'),
  zeros: (x) => correctedGram({ ...x, data: x.data.map((value) => value || 0) }, 'none'),
};

const METHODS: Record<string, (scores: Matrix, dimensions: number, random: Random) => { points: Matrix }> = {
  pca: (scores, dimensions) => ({ points: leadingColumns(scores, dimensions) }),
  gplvm,
  tsne,
  umap,
};

/** The adjusted Rand index of each method, all from one decomposition. */
function agreements(gram: Matrix, labels: Int32Array, random: Random): number[] {
  const { values, vectors } = symmetricEigen(gram);
  const scores = scaleColumns(vectors, values.filter((value) => value > 0).map(Math.sqrt));
  return Object.entries(METHODS).map(([name, method]) => {
    const { points } = method(scores, 2, random.derive(name));
    return adjustedRand(kMeans(points, 3, random.derive('k-means'), { starts: 30 }).labels, labels);
  });
}

export const study: Study = async (replications = 6) => {
  const runs = Array.from({ length: replications }, (_, index) => {
    const random = new Random(index, 'embedding');
    const { gappy, labels } = latentClusters(ROWS, Math.max(...WIDTHS), random.derive('table'));
    return Object.values(GRAMS).map((gramOf) =>
      WIDTHS.map((width) => agreements(gramOf(leadingColumns(gappy, width)), labels, random)),
    );
  });
  const misses: string[] = [];
  const rows = Object.keys(METHODS).flatMap((method, m) =>
    Object.keys(GRAMS).map((gaps, g) => {
      const means = WIDTHS.map((_, w) => mean(runs.map((run) => run[g][w][m])));
      if (gaps === 'corrected' && !(means[WIDTHS.length - 1] > means[0])) {
        misses.push(`corrected ${method} does not gain from more columns`);
      }
      return {
        method,
        gaps,
        ...Object.fromEntries(WIDTHS.map((width, w) => [`${width} columns`, means[w].toFixed(2)])),
      };
    }),
  );
  return { rows, misses };
};

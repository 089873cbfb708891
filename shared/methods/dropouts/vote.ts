/**
 * Tells dropouts from true zeros in single-cell counts, after Ling, Liu and Xue, "Dimension Reduction for Data with
 * Heterogeneous Missingness". A clustering calls a zero true if the gene is zero in more than a share `threshold` of
 * the cell's cluster. The zero stays if more than half of the clusterings call it true, and is otherwise a dropout.
 */

export interface Clustering {
  readonly k: number;
  /** Each cell's cluster, from 0. */
  readonly labels: Int32Array;
}

/** Turns one gene's dropouts into gaps, in place, and returns their number. Cells that are gaps already have no say. */
export function markDropouts(gene: Float64Array, clusterings: readonly Clustering[], threshold: number): number {
  const votes = new Int32Array(gene.length);
  for (const { k, labels } of clusterings) {
    const [zeros, seen] = [new Int32Array(k), new Int32Array(k)];
    for (let cell = 0; cell < gene.length; cell++) {
      if (gene[cell] === 0) zeros[labels[cell]]++;
      if (!Number.isNaN(gene[cell])) seen[labels[cell]]++;
    }
    const silent = zeros.map((count, cluster) => Number(count / seen[cluster] > threshold));
    for (let cell = 0; cell < gene.length; cell++) votes[cell] += silent[labels[cell]];
  }
  let count = 0;
  for (let cell = 0; cell < gene.length; cell++) {
    if (gene[cell] !== 0 || 2 * votes[cell] > clusterings.length) continue;
    gene[cell] = Number.NaN;
    count++;
  }
  return count;
}

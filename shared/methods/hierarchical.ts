/**
 * Agglomerative clustering by chains of nearest neighbours, in O(n²) time. When clusters i and j merge, their
 * dissimilarity to a cluster k follows the Lance–Williams rule, with sizes n:
 *
 *   average   (n_i d_ik + n_j d_jk) / (n_i + n_j)
 *   ward      ((n_i + n_k) d_ik + (n_j + n_k) d_jk − n_k d_ij) / (n_i + n_j + n_k)
 *
 * Ward's linkage takes squared Euclidean distances, and gives heights in the same squared units.
 */
import { columnOf, type Matrix, makeMatrix, setEntry } from '../numerics/matrix.js';

export type Linkage = 'average' | 'ward';

/** Joins the clusters whose first items are `left` and `right`, where `left` < `right`. */
export interface Merge {
  readonly left: number;
  readonly right: number;
  readonly height: number;
}

/** The live cluster nearest to `from`. A tie goes to `preferred`, so that a chain cannot circle. */
function nearest(distances: Float64Array, sizes: Int32Array, from: number, preferred: number): number {
  let best = preferred;
  for (let k = 0; k < sizes.length; k++) {
    if (sizes[k] > 0 && k !== from && (best < 0 || distances[k] < distances[best])) best = k;
  }
  return best;
}

function join(distances: Matrix, sizes: Int32Array, { left, right, height }: Merge, linkage: Linkage): void {
  const [toLeft, toRight] = [columnOf(distances, left), columnOf(distances, right)];
  const [a, b] = [sizes[left], sizes[right]];
  for (let k = 0; k < sizes.length; k++) {
    if (sizes[k] === 0 || k === left || k === right) continue;
    const c = linkage === 'ward' ? sizes[k] : 0;
    // Rounding must not put a merge below the one that made its cluster.
    toLeft[k] = Math.max(height, ((a + c) * toLeft[k] + (b + c) * toRight[k] - c * height) / (a + b + c));
    setEntry(distances, left, k, toLeft[k]);
  }
  [sizes[left], sizes[right]] = [a + b, 0];
}

/** The n − 1 merges, lowest first, from a symmetric matrix of finite dissimilarities. */
export function agglomerate(dissimilarities: Matrix, linkage: Linkage): Merge[] {
  const count = dissimilarities.rows;
  const distances = makeMatrix(count, count, dissimilarities.data.slice());
  const sizes = new Int32Array(count).fill(1);
  const merges: Merge[] = [];
  const chain: number[] = [];
  while (merges.length < count - 1) {
    if (chain.length === 0) chain.push(0);
    const [last, before] = [chain[chain.length - 1], chain.at(-2) ?? -1];
    const toLast = columnOf(distances, last);
    const next = nearest(toLast, sizes, last, before);
    if (next !== before) {
      chain.push(next);
      continue;
    }
    chain.length -= 2;
    const merge = { left: Math.min(last, next), right: Math.max(last, next), height: toLast[next] };
    join(distances, sizes, merge, linkage);
    merges.push(merge);
  }
  return merges.sort((a, b) => a.height - b.height);
}

/** The items of each of `count` clusters, in an order in which the tree's branches do not cross. */
export function clustersOf(merges: readonly Merge[], count: number): number[][] {
  const members = Array.from({ length: merges.length + 1 }, (_, item) => [item]);
  for (const { left, right } of merges.slice(0, Math.max(0, members.length - count))) {
    for (const item of members[right]) members[left].push(item);
    members[right] = [];
  }
  return members.filter((items) => items.length > 0);
}

/**
 * k-means: the centres c that minimise Σᵢ min_g Σⱼ (xᵢⱼ − c_gj)², summed over the observed cells. NaN is a gap.
 *
 * Each start draws its centres by k-means++, and then alternates assignment and means. A row is measured again only
 * when the centres have moved far enough to change its cluster: it keeps a margin, by which the second nearest centre
 * is at least further off than its own, and each step takes the centres' movements from it.
 */
import { type Matrix, makeMatrix, transpose } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';

export interface KMeans {
  /** Each row's cluster, from 0. A cluster is empty only if there are too few distinct rows. */
  readonly labels: Int32Array;
  /** One column for each cluster. */
  readonly centres: Matrix;
  /** The sum of squares within clusters. */
  readonly loss: number;
  readonly converged: boolean;
}

/** Points and centres are columns, so that each lies together in memory. */
function squaredDistance(points: Matrix, point: number, centres: Matrix, centre: number): number {
  const { rows: width, data } = points;
  const other = centres.data;
  let sum = 0;
  for (let i = point * width, j = centre * width, end = i + width; i < end; i++, j++) {
    const square = (data[i] - other[j]) * (data[i] - other[j]);
    if (square >= 0) sum += square;
  }
  return sum;
}

/** Moves each centre to the mean of its points. A coordinate that none of them has stays where it is. */
function movedCentres(points: Matrix, labels: Int32Array, centres: Matrix): Matrix {
  const { rows: width, data } = points;
  const [sums, counts] = [new Float64Array(centres.data.length), new Int32Array(centres.data.length)];
  for (let point = 0; point < labels.length; point++) {
    for (let i = point * width, j = labels[point] * width, end = i + width; i < end; i++, j++) {
      if (Number.isNaN(data[i])) continue;
      sums[j] += data[i];
      counts[j]++;
    }
  }
  for (let j = 0; j < sums.length; j++) sums[j] = counts[j] > 0 ? sums[j] / counts[j] : centres.data[j];
  return makeMatrix(width, centres.columns, sums);
}

/** `count` centres at the mean of all points. */
function centresAtMean(points: Matrix, count: number): Matrix {
  const { rows: width } = points;
  const mean = movedCentres(points, new Int32Array(points.columns), makeMatrix(width, 1)).data;
  const centres = makeMatrix(width, count);
  for (let centre = 0; centre < count; centre++) centres.data.set(mean, centre * width);
  return centres;
}

function drawWeighted(weights: Float64Array, random: Random): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i];
  let left = random.uniform() * total;
  for (let i = 0; i < weights.length; i++) {
    left -= weights[i];
    if (left < 0) return i;
  }
  return random.integer(weights.length);
}

/** Each centre is a point, drawn with chance proportional to its squared distance from the centres so far. */
function seedCentres(points: Matrix, count: number, random: Random): Matrix {
  const { rows: width, columns: size } = points;
  const centres = centresAtMean(points, count);
  const nearest = new Float64Array(size).fill(Number.POSITIVE_INFINITY);
  for (let centre = 0; centre < count; centre++) {
    const chosen = centre === 0 ? random.integer(size) : drawWeighted(nearest, random);
    for (let j = 0; j < width; j++) {
      const value = points.data[chosen * width + j];
      if (!Number.isNaN(value)) centres.data[centre * width + j] = value;
    }
    for (let i = 0; i < size; i++) nearest[i] = Math.min(nearest[i], squaredDistance(points, i, centres, centre));
  }
  return centres;
}

/** Gives each point whose margin has run out its nearest centre and a new margin. Returns how many changed cluster. */
function assign(points: Matrix, centres: Matrix, labels: Int32Array, margins: Float64Array): number {
  let changed = 0;
  for (let point = 0; point < labels.length; point++) {
    if (margins[point] > 0) continue;
    let label = 0;
    let best = Number.POSITIVE_INFINITY;
    let second = Number.POSITIVE_INFINITY;
    for (let centre = 0; centre < centres.columns; centre++) {
      const distance = squaredDistance(points, point, centres, centre);
      if (distance < best) {
        second = best;
        best = distance;
        label = centre;
      } else if (distance < second) second = distance;
    }
    if (label !== labels[point]) changed++;
    labels[point] = label;
    margins[point] = Math.sqrt(second) - Math.sqrt(best);
  }
  return changed;
}

function descend(points: Matrix, start: Matrix, iterations: number): KMeans {
  const labels = new Int32Array(points.columns).fill(-1);
  const margins = new Float64Array(points.columns);
  let centres = start;
  assign(points, centres, labels, margins);
  let converged = false;
  for (let step = 0; step < iterations && !converged; step++) {
    const [before, moved] = [centres, movedCentres(points, labels, centres)];
    const moves = Float64Array.from({ length: moved.columns }, (_, g) =>
      Math.sqrt(squaredDistance(moved, g, before, g)),
    );
    const furthest = Math.max(...moves);
    for (let point = 0; point < labels.length; point++) margins[point] -= moves[labels[point]] + furthest;
    centres = moved;
    converged = assign(points, centres, labels, margins) === 0;
  }
  let loss = 0;
  for (let point = 0; point < labels.length; point++) loss += squaredDistance(points, point, centres, labels[point]);
  return { labels, centres, loss, converged };
}

/** Clusters the rows of `x`, and keeps the best of the starts. */
export function kMeans(x: Matrix, k: number, random: Random, { starts = 10, iterations = 300 } = {}): KMeans {
  const points = transpose(x);
  const from = (start: number): KMeans => descend(points, seedCentres(points, k, random.derive(start)), iterations);
  let best = from(0);
  for (let start = 1; start < starts; start++) {
    const fit = from(start);
    if (fit.loss < best.loss) best = fit;
  }
  return best;
}

/** Gives every row of `x` to the group with the nearest mean. Each group lists some rows. */
export function nearestGroups(x: Matrix, groups: readonly (readonly number[])[]): Int32Array {
  const points = transpose(x);
  // Rows of no group make one more, which is then dropped.
  const labels = new Int32Array(x.rows).fill(groups.length);
  for (const [group, rows] of groups.entries()) for (const row of rows) labels[row] = group;
  const { data } = movedCentres(points, labels, centresAtMean(points, groups.length + 1));
  const centres = makeMatrix(x.columns, groups.length, data.subarray(0, x.columns * groups.length));
  assign(points, centres, labels, new Float64Array(x.rows));
  return labels;
}

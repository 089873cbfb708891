/**
 * Partitions of the rows from which EM may start. None needs a complete row.
 *
 * Clusters that are round in one view of the data are long in another, so the starts take turns among four views:
 * standardised columns; their principal components scaled to the square root of their spread, or to spread 1; and the
 * columns as they are. Starts 0 to 3 alternate k-means and Ward's tree; then k-means++ and random centres alternate.
 */
import { symmetricEigen } from '../../numerics/eigen.js';
import { columnOf, type Matrix, makeMatrix, scaleColumns, submatrix, transpose } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { sequence } from '../../numerics/vector.js';
import { agglomerate, clustersOf, type Merge } from '../hierarchical.js';
import { observedMoments } from '../imputers/mean.js';
import { kMeans, nearestGroups } from '../k-means.js';

/** A tree takes time and memory in the square of its rows, so it is grown on a sample. */
const MOST_TREE_ROWS = 600;
const K_MEANS_STEPS = 25;
/** A component with less than this share of the first one's variance is rounding error. */
const LEAST_VARIANCE = 1e-10;

function standardised(x: Matrix): Matrix {
  const result = makeMatrix(x.rows, x.columns);
  for (let j = 0; j < x.columns; j++) {
    const { centre, spread } = observedMoments(columnOf(x, j));
    columnOf(result, j).set(columnOf(x, j).map((value) => (value - centre) / (spread || 1)));
  }
  return result;
}

/** The principal components of centred columns, each divided by its spread to the given power. A gap counts as 0. */
function components({ rows, columns, data }: Matrix, power: number): Matrix {
  const filled = makeMatrix(
    rows,
    columns,
    data.map((value) => value || 0),
  );
  const { values, vectors } = symmetricEigen(crossProduct(filled));
  const least = LEAST_VARIANCE * Math.max(...values);
  const factors = values.map((value) => (value > least ? value ** (-power / 2) : 0));
  return multiply(filled, scaleColumns(vectors, factors));
}

/** Squared distances between rows, from the mean square over the columns that both have; 2 if they share none. */
function rowDistances(x: Matrix): Matrix {
  const { rows, columns } = x;
  const { data } = transpose(x);
  const distances = makeMatrix(rows, rows);
  for (let a = 1; a < rows; a++) {
    for (let b = 0; b < a; b++) {
      let sum = 0;
      let count = 0;
      for (let j = 0; j < columns; j++) {
        const difference = data[a * columns + j] - data[b * columns + j];
        if (Number.isNaN(difference)) continue;
        sum += difference * difference;
        count++;
      }
      distances.data[a + b * rows] = distances.data[b + a * rows] = count > 0 ? sum / count : 2;
    }
  }
  return distances;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** Each row's cluster, from 0 to k − 1, for start 0, 1, 2, … The earlier starts are the likelier to be good. */
export type Starts = (k: number, start: number) => Int32Array;

/** The starts for the rows of `x`, in which NaN is a gap. Views and trees are made when first needed, and kept. */
export function startsOf(x: Matrix, random: Random): Starts {
  const standard = once(() => standardised(x));
  const views = [standard, once(() => components(standard(), 0.5)), once(() => components(standard(), 1)), () => x];
  const sample = once(() => random.derive('sample').permutation(x.rows).slice(0, MOST_TREE_ROWS).sort());
  const trees = [views[0], views[1]].map((view) =>
    once((): Merge[] => agglomerate(rowDistances(submatrix(view(), sample(), sequence(x.columns))), 'ward')),
  );

  function fromTree(view: number, k: number): Int32Array {
    const groups = clustersOf(trees[view](), k).map((items) => items.map((item) => sample()[item]));
    const labels = nearestGroups(views[view](), groups);
    for (const [group, rows] of groups.entries()) for (const row of rows) labels[row] = group;
    return labels;
  }

  return (k, start) => {
    if (k === 1) return new Int32Array(x.rows);
    const stream = random.derive('start', k, start);
    const turn = start >> 1;
    const view = views[turn % views.length];
    if (start % 2 === 0)
      return kMeans(view(), k, stream, { starts: turn === 0 ? 5 : 1, iterations: K_MEANS_STEPS }).labels;
    if (turn < trees.length) return fromTree(turn, k);
    const centres = Array.from(stream.permutation(x.rows).subarray(0, k), (row) => [row]);
    return nearestGroups(view(), centres);
  };
}

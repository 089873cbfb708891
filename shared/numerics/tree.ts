/** Decision trees in flat arrays: growing them with exact splits, and finding the leaf of a row. */
import { kernels } from './kernels.js';
import { columnOf, type Matrix } from './matrix.js';
import type { Random } from './random.js';
import { type Scratch, withScratch } from './scratch.js';
import { sortAndRank } from './sort.js';

/** Node 0 is the root. */
export interface Tree {
  /** The feature on which each node splits; −1 for a leaf. */
  readonly features: Int32Array;
  /** The left child, which takes values up to the threshold. The right child follows it. */
  readonly children: Int32Array;
  /** A split's threshold. For a leaf, its mean or its class; −1 if it holds several classes. */
  readonly values: Float64Array;
  /** Each node holds `counts` of `rows`, from `starts`. */
  readonly starts: Int32Array;
  readonly counts: Int32Array;
  /** The distinct training rows in the sample. */
  readonly rows: Int32Array;
  /** How often each training row is in the sample. */
  readonly weights: Uint8Array;
  /** For each feature, the fall in impurity over its splits. */
  readonly gains: Float64Array;
}

export interface TreeOptions {
  /** The number of features drawn at each node, from 1 to their number. */
  readonly mtry: number;
  /** A node with this many sampled rows, or fewer, is not split. */
  readonly nodeSize: number;
  /** Samples the rows with replacement; otherwise each counts once. */
  readonly bootstrap: boolean;
}

/** For each feature: its sorted values, the row at each place, and the place of each row. */
function sortFeatures(x: Matrix, scratch: Scratch): [Float64Array, Int32Array, Int32Array] {
  const sorted = scratch.floats(x.data.length);
  const order = scratch.integers(x.data.length);
  const places = scratch.integers(x.data.length);
  for (let j = 0; j < x.columns; j++) {
    withScratch(() => {
      const ranking = sortAndRank(columnOf(x, j), new Float64Array(0), scratch);
      sorted.set(ranking.sorted, j * x.rows);
      order.set(ranking.order, j * x.rows);
      for (let place = 0; place < x.rows; place++) places[j * x.rows + ranking.order[place]] = place;
    });
  }
  return [sorted, order, places];
}

/**
 * Prepares finite data with at least one row, and returns a function that grows a tree while the scratch lasts.
 * `y` holds numbers if `classes` is 0, and otherwise the index of each row's class.
 */
export function treeGrower(
  x: Matrix,
  y: Float64Array,
  classes: number,
  scratch: Scratch,
): (options: TreeOptions, random: Random) => Tree {
  const weights = scratch.floats(x.rows);
  const rows = scratch.integers(x.rows);
  const workspace = [
    ...[x.rows, 2 * classes].map(scratch.floats),
    ...[x.columns, x.rows + 4, x.rows + 4, (x.rows >> 4) + 5].map(scratch.integers),
  ];
  const arrays = [...sortFeatures(x, scratch), scratch.hold(y), weights, rows, ...workspace];
  // The fields of `Grower` in assembly/split.ts.
  const settings = scratch.copy(Int32Array.of(x.rows, x.columns, classes, ...arrays.map((array) => array.byteOffset)));
  const [features, children, starts, counts] = Array.from({ length: 4 }, () => scratch.integers(2 * x.rows));
  const values = scratch.floats(2 * x.rows);
  const gains = scratch.floats(x.columns);
  return ({ mtry, nodeSize, bootstrap }, random) => {
    const nodes = kernels.growTree(
      settings.byteOffset,
      mtry,
      nodeSize,
      bootstrap,
      random.bits(),
      random.bits(),
      features.byteOffset,
      children.byteOffset,
      values.byteOffset,
      starts.byteOffset,
      counts.byteOffset,
      gains.fill(0).byteOffset,
    );
    return {
      features: features.slice(0, nodes),
      children: children.slice(0, nodes),
      values: values.slice(0, nodes),
      starts: starts.slice(0, nodes),
      counts: counts.slice(0, nodes),
      rows: rows.slice(0, counts[0]),
      weights: new Uint8Array(weights),
      gains: gains.slice(),
    };
  };
}

/** The node at which a row of `x` ends. */
export function leafOf({ features, children, values }: Tree, { rows, data }: Matrix, row: number): number {
  let node = 0;
  while (features[node] >= 0) node = children[node] + Number(data[row + features[node] * rows] > values[node]);
  return node;
}

/** The distinct training rows that a node holds. A view, not a copy. */
export function rowsOf({ rows, starts, counts }: Tree, node: number): Int32Array {
  return rows.subarray(starts[node], starts[node] + counts[node]);
}

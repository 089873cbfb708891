/**
 * The exact best split of a tree's node. Each feature is sorted once for the forest, so a node orders its rows by
 * sorting their places in that order. A split's gain is the fall in the sum of squares: of the target, or of the
 * class indicators, which is the Gini impurity times the node's weight.
 */
import { sortDistinct } from './distinct';
import { at, get, getInteger, set, setInteger } from './memory';

/** The head of a block of integers, which `numerics/tree.ts` fills in this order. */
@unmanaged
export class Grower {
  rowCount: i32;
  featureCount: i32;
  classes: i32;
  /** Rows × features: the sorted values, the row at each place, and the place of each row. */
  sorted: usize;
  order: usize;
  places: usize;
  target: usize;
  /** How often each row is in the sample. */
  weights: usize;
  /** The sample's distinct rows. Each node owns a stretch. */
  rows: usize;
  /** For each row of the node, its weight times its distance from the node's mean. */
  residuals: usize;
  /** The weight of each class in the node, and then on the left of a split. */
  classWeights: usize;
  candidates: usize;
  keys: usize;
  sortedKeys: usize;
  marks: usize;
}

/** The best split so far: the rows up to `lastLeft` in the feature's order go left, and from `firstRight` right. */
@unmanaged
export class Split {
  gain: f64;
  feature: i32;
  lastLeft: i32;
  firstRight: i32;
}

export function integersAt(array: usize, index: i32): usize {
  return array + (usize(index) << 2);
}

function record(best: Split, gain: f64, feature: i32, keys: usize, last: i32): void {
  best.gain = gain;
  best.feature = feature;
  best.lastLeft = getInteger(keys, last);
  best.firstRight = getInteger(keys, last + 1);
}

/** With residuals that sum to s on the left, the gain is s² · total / (left · right). */
function scanNumbers(grower: Grower, feature: i32, count: i32, total: f64, best: Split): void {
  const sorted = at(grower.sorted, feature * grower.rowCount);
  const order = integersAt(grower.order, feature * grower.rowCount);
  const keys = grower.sortedKeys;
  const weights = grower.weights;
  const residuals = grower.residuals;
  let bar: i64 = -1;
  let last = -1;
  let sum: f64 = 0;
  let left: f64 = 0;
  for (let i = 0; i < count - 1; i++) {
    const place = getInteger(keys, i);
    const row = getInteger(order, place);
    sum += get(residuals, row);
    left += get(weights, row);
    const ratio = (sum * sum) / (left * (total - left));
    // Ratios are not negative, so their bits order as they do, and integers can be chosen without a branch.
    const bits = select<i64>(reinterpret<i64>(ratio), -1, get(sorted, place) < get(sorted, getInteger(keys, i + 1)));
    last = select<i32>(i, last, bits > bar);
    bar = select<i64>(bits, bar, bits > bar);
  }
  const gain = reinterpret<f64>(bar) * total;
  if (last >= 0 && gain > best.gain) record(best, gain, feature, keys, last);
}

/** The gain is Σ (class weight)² / weight over the two sides, less the same for the node. */
function scanClasses(grower: Grower, feature: i32, count: i32, total: f64, best: Split): void {
  const sorted = at(grower.sorted, feature * grower.rowCount);
  const order = integersAt(grower.order, feature * grower.rowCount);
  const keys = grower.sortedKeys;
  const inNode = grower.classWeights;
  const onLeft = at(inNode, grower.classes);
  let rightSquares: f64 = 0;
  for (let k = 0; k < grower.classes; k++) {
    rightSquares += get(inNode, k) * get(inNode, k);
    set(onLeft, k, 0);
  }
  const unsplit = rightSquares / total;
  let leftSquares: f64 = 0;
  let left: f64 = 0;
  for (let i = 0; i < count - 1; i++) {
    const place = getInteger(keys, i);
    const row = getInteger(order, place);
    const weight = get(grower.weights, row);
    const k = i32(get(grower.target, row));
    const before = get(onLeft, k);
    set(onLeft, k, before + weight);
    leftSquares += weight * (2 * before + weight);
    rightSquares -= weight * (2 * (get(inNode, k) - before) - weight);
    left += weight;
    const gain = leftSquares / left + rightSquares / (total - left) - unsplit;
    const better = i32(gain > best.gain) & i32(get(sorted, place) < get(sorted, getInteger(keys, i + 1)));
    if (better) record(best, gain, feature, keys, i);
  }
}

/** Improves `best` if the feature can. The node has `count` distinct rows, whose weights sum to `total`. */
export function tryFeature(grower: Grower, feature: i32, rows: usize, count: i32, total: f64, best: Split): void {
  const places = integersAt(grower.places, feature * grower.rowCount);
  const keys = grower.keys;
  for (let i = 0; i < count; i++) setInteger(keys, i, getInteger(places, getInteger(rows, i)));
  sortDistinct(keys, count, grower.rowCount, grower.sortedKeys, grower.marks);
  if (grower.classes === 0) scanNumbers(grower, feature, count, total, best);
  else scanClasses(grower, feature, count, total, best);
}

/** Grows a decision tree, breadth first. `numerics/tree.ts` describes the arrays that hold it. */
import { at, get, getInteger, set, setInteger } from './memory';
// biome-ignore lint/style/useImportType: AssemblyScript has no type-only imports
import { Grower, integersAt, Split, tryFeature } from './split';

const BEST = memory.data(32, 8);
const LEAF = -1;

let state: u64 = 0;

/** Uniform on 0, 1, …, count − 1, by SplitMix64 (Steele, Lea and Flood). */
function draw(count: i32): i32 {
  state += (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
  let mixed = (state ^ (state >> 30)) * ((u64(0xbf58476d) << 32) | 0x1ce4e5b9);
  mixed = (mixed ^ (mixed >> 27)) * ((u64(0x94d049bb) << 32) | 0x133111eb);
  return i32(((mixed >> 32) * u64(count)) >> 32);
}

/** Weighs the rows, lists those in the sample, and returns their number. */
function drawSample(grower: Grower, bootstrap: bool): i32 {
  for (let row = 0; row < grower.rowCount; row++) set(grower.weights, row, 0);
  for (let i = 0; i < grower.rowCount; i++) {
    const row = bootstrap ? draw(grower.rowCount) : i;
    set(grower.weights, row, get(grower.weights, row) + 1);
  }
  let count = 0;
  for (let row = 0; row < grower.rowCount; row++) {
    setInteger(grower.rows, count, row);
    count += i32(get(grower.weights, row) > 0);
  }
  return count;
}

function weightOf(grower: Grower, rows: usize, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += get(grower.weights, getInteger(rows, i));
  return total;
}

function isPure(grower: Grower, rows: usize, count: i32): bool {
  const first = get(grower.target, getInteger(rows, 0));
  for (let i = 1; i < count; i++) if (get(grower.target, getInteger(rows, i)) !== first) return false;
  return true;
}

/** Sets the node's residuals, and returns its mean. */
function centre(grower: Grower, rows: usize, count: i32, total: f64): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) {
    const row = getInteger(rows, i);
    sum += get(grower.weights, row) * get(grower.target, row);
  }
  const mean = sum / total;
  for (let i = 0; i < count; i++) {
    const row = getInteger(rows, i);
    set(grower.residuals, row, get(grower.weights, row) * (get(grower.target, row) - mean));
  }
  return mean;
}

function weighClasses(grower: Grower, rows: usize, count: i32): void {
  for (let k = 0; k < grower.classes; k++) set(grower.classWeights, k, 0);
  for (let i = 0; i < count; i++) {
    const row = getInteger(rows, i);
    const k = i32(get(grower.target, row));
    set(grower.classWeights, k, get(grower.classWeights, k) + get(grower.weights, row));
  }
}

/** The best split among `mtry` features drawn without replacement. Its feature is LEAF if all of them are constant. */
function findSplit(grower: Grower, rows: usize, count: i32, total: f64, mtry: i32): Split {
  const best = changetype<Split>(BEST);
  best.gain = -1;
  best.feature = LEAF;
  for (let i = 0; i < mtry; i++) {
    const chosen = i + draw(grower.featureCount - i);
    const feature = getInteger(grower.candidates, chosen);
    setInteger(grower.candidates, chosen, getInteger(grower.candidates, i));
    setInteger(grower.candidates, i, feature);
    tryFeature(grower, feature, rows, count, total, best);
  }
  return best;
}

/** Moves the rows that go left to the front, and returns their number. */
function partition(grower: Grower, rows: usize, count: i32, split: Split): i32 {
  const places = integersAt(grower.places, split.feature * grower.rowCount);
  const lastLeft = split.lastLeft;
  let left = 0;
  for (let i = 0; i < count; i++) {
    const row = getInteger(rows, i);
    setInteger(rows, i, getInteger(rows, left));
    setInteger(rows, left, row);
    left += i32(getInteger(places, row) <= lastLeft);
  }
  return left;
}

/** Midway between the two sides, unless that rounds up to the right side's value. */
function thresholdOf(grower: Grower, split: Split): f64 {
  const sorted = at(grower.sorted, split.feature * grower.rowCount);
  const low = get(sorted, split.lastLeft);
  const high = get(sorted, split.firstRight);
  const middle = low / 2 + high / 2;
  return middle < high ? middle : low;
}

/** Fills the tree's arrays, which have room for twice the rows, adds to `gains`, and returns the number of nodes. */
export function growTree(
  settings: usize,
  mtry: i32,
  nodeSize: f64,
  bootstrap: bool,
  seedHigh: u32,
  seedLow: u32,
  features: usize,
  children: usize,
  values: usize,
  starts: usize,
  counts: usize,
  gains: usize,
): i32 {
  const grower = changetype<Grower>(settings);
  state = (u64(seedHigh) << 32) | u64(seedLow);
  for (let j = 0; j < grower.featureCount; j++) setInteger(grower.candidates, j, j);
  setInteger(starts, 0, 0);
  setInteger(counts, 0, drawSample(grower, bootstrap));
  let nodes = 1;
  for (let node = 0; node < nodes; node++) {
    const start = getInteger(starts, node);
    const count = getInteger(counts, node);
    const rows = integersAt(grower.rows, start);
    setInteger(features, node, LEAF);
    setInteger(children, node, 0);
    set(values, node, get(grower.target, getInteger(rows, 0)));
    if (isPure(grower, rows, count)) continue;
    const total = weightOf(grower, rows, count);
    set(values, node, grower.classes === 0 ? centre(grower, rows, count, total) : -1);
    if (total <= nodeSize) continue;
    if (grower.classes > 0) weighClasses(grower, rows, count);
    const split = findSplit(grower, rows, count, total, mtry);
    if (split.feature === LEAF) continue;
    const left = partition(grower, rows, count, split);
    set(gains, split.feature, get(gains, split.feature) + max(split.gain, 0));
    setInteger(features, node, split.feature);
    setInteger(children, node, nodes);
    set(values, node, thresholdOf(grower, split));
    setInteger(starts, nodes, start);
    setInteger(counts, nodes++, left);
    setInteger(starts, nodes, start + left);
    setInteger(counts, nodes++, count - left);
  }
  return nodes;
}

/** The pass of `../soft-sums.ts`. A block holds eight rows: all eight of the first feature, then of the second, and so on. */
import { addProduct, at, get, sumLanes } from './memory';

/** Adding this rounds a double to a whole number, and leaves that number plus 1023 in its lowest bits. */
const ROUNDER: f64 = 6755399441055744 + 1023;
/** A score this far below its row's best has no weight. */
const NEGLIGIBLE: f64 = -200;

/** The constants of `exponentiate`, and then 1/2! to 1/11!. Loading a vector constant is quicker than building it. */
// biome-ignore format: a table
const TERMS = memory.data<f64>([
  NEGLIGIBLE, ROUNDER, Math.LOG2E, -Math.LN2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040,
  1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800,
]);

function term(index: i32): v128 {
  return v128.load64_splat(at(TERMS, index));
}

function line(index: i32, x: v128): v128 {
  return addProduct(term(index), term(index + 1), x);
}

/** In place, for x ≤ 0, as 2ⁿ exp(r) with |r| ≤ ln 2 / 2 and Taylor's series to r¹¹. */
function exponentiate(start: usize, end: usize): void {
  for (let place = start; place < end; place += 16) {
    const x = f64x2.pmax(v128.load(place), term(0));
    const rounded = line(1, x);
    const r = addProduct(x, f64x2.sub(rounded, term(1)), term(3));
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const low = addProduct(f64x2.add(term(4), r), line(5, r), r2);
    const middle = addProduct(line(7, r), line(9, r), r2);
    const high = addProduct(line(11, r), line(13, r), r2);
    const value = f64x2.mul(addProduct(low, addProduct(middle, high, r4), r4), i64x2.shl(rounded, 52));
    v128.store(place, v128.and(value, f64x2.gt(x, term(0))));
  }
}

function scoreBlock(block: usize, features: i32, coefficients: usize, scores: usize): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (const end = at(block, 8 * features); block < end; block += 64, coefficients += 8) {
    const factor = v128.load64_splat(coefficients);
    a = addProduct(a, factor, v128.load(block));
    b = addProduct(b, factor, v128.load(block, 16));
    c = addProduct(c, factor, v128.load(block, 32));
    d = addProduct(d, factor, v128.load(block, 48));
  }
  v128.store(scores, a);
  v128.store(scores, b, 16);
  v128.store(scores, c, 32);
  v128.store(scores, d, 48);
}

function addBlock(block: usize, features: i32, weights: usize, sums: usize): void {
  const a = v128.load(weights);
  const b = v128.load(weights, 16);
  const c = v128.load(weights, 32);
  const d = v128.load(weights, 48);
  for (const end = at(block, 8 * features); block < end; block += 64, sums += 16) {
    const low = addProduct(f64x2.mul(a, v128.load(block)), b, v128.load(block, 16));
    const high = addProduct(f64x2.mul(c, v128.load(block, 32)), d, v128.load(block, 48));
    v128.store(sums, f64x2.add(v128.load(sums), f64x2.add(low, high)));
  }
}

/** `scoreBlock` for two neighbouring classes, which share each load. */
function scoreBlockTwice(block: usize, features: i32, coefficients: usize, scores: usize): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let g = a;
  let h = a;
  for (const end = at(block, 8 * features); block < end; block += 64, coefficients += 8) {
    const first = v128.load64_splat(coefficients);
    const second = v128.load64_splat(at(coefficients, features));
    let cells = v128.load(block, 0);
    a = addProduct(a, first, cells);
    e = addProduct(e, second, cells);
    cells = v128.load(block, 16);
    b = addProduct(b, first, cells);
    f = addProduct(f, second, cells);
    cells = v128.load(block, 32);
    c = addProduct(c, first, cells);
    g = addProduct(g, second, cells);
    cells = v128.load(block, 48);
    d = addProduct(d, first, cells);
    h = addProduct(h, second, cells);
  }
  v128.store(scores, a, 0);
  v128.store(scores, b, 16);
  v128.store(scores, c, 32);
  v128.store(scores, d, 48);
  v128.store(scores, e, 64);
  v128.store(scores, f, 80);
  v128.store(scores, g, 96);
  v128.store(scores, h, 112);
}

/** `addBlock` for two neighbouring classes. */
function addBlockTwice(block: usize, features: i32, weights: usize, sums: usize): void {
  const a = v128.load(weights, 0);
  const b = v128.load(weights, 16);
  const c = v128.load(weights, 32);
  const d = v128.load(weights, 48);
  const e = v128.load(weights, 64);
  const f = v128.load(weights, 80);
  const g = v128.load(weights, 96);
  const h = v128.load(weights, 112);
  for (const end = at(block, 8 * features); block < end; block += 64, sums += 16) {
    const others = at(sums, 2 * features);
    let first = v128.load(sums);
    let second = v128.load(others);
    let cells = v128.load(block, 0);
    first = addProduct(first, a, cells);
    second = addProduct(second, e, cells);
    cells = v128.load(block, 16);
    first = addProduct(first, b, cells);
    second = addProduct(second, f, cells);
    cells = v128.load(block, 32);
    first = addProduct(first, c, cells);
    second = addProduct(second, g, cells);
    cells = v128.load(block, 48);
    first = addProduct(first, d, cells);
    second = addProduct(second, h, cells);
    v128.store(sums, first);
    v128.store(others, second);
  }
}

/** Subtracts the best score of each of two rows from its others, and gives those best. */
function lowerByBest(scores: usize, end: usize): v128 {
  let best = v128.load(scores);
  for (let place = scores + 64; place < end; place += 64) best = f64x2.pmax(best, v128.load(place));
  for (let place = scores; place < end; place += 64) v128.store(place, f64x2.sub(v128.load(place), best));
  return best;
}

/** Divides the weights of each of two rows by their total, and gives the totals. */
function share(weights: usize, end: usize): v128 {
  let total = v128.load(weights);
  for (let place = weights + 64; place < end; place += 64) total = f64x2.add(total, v128.load(place));
  const factor = f64x2.div(f64x2.splat(1), total);
  for (let place = weights; place < end; place += 64) v128.store(place, f64x2.mul(v128.load(place), factor));
  return total;
}

/**
 * `sums` holds two zeroed lanes for each coefficient, and `work` holds 8 · classes doubles. It gives the sum of the
 * rows' best scores, and leaves in the first cell of `work` the sum of the logs of their totals, relative to those.
 */
export function addSoftSums(
  blocks: usize,
  count: i32,
  features: i32,
  coefficients: usize,
  classes: i32,
  sums: usize,
  work: usize,
): f64 {
  const end = at(work, 8 * classes);
  const last = classes - 1;
  let best = f64x2.splat(0);
  let logs: f64 = 0;
  // Totals lie between 1 and `classes`, so one logarithm serves the product of many.
  let product = f64x2.splat(1);
  for (let index = 0; index < count; index++) {
    const block = at(blocks, 8 * features * index);
    for (let k = 0; k < last; k += 2) scoreBlockTwice(block, features, at(coefficients, k * features), at(work, 8 * k));
    if (classes & 1) scoreBlock(block, features, at(coefficients, last * features), at(work, 8 * last));
    for (let row = 0; row < 8; row += 2) best = f64x2.add(best, lowerByBest(at(work, row), end));
    exponentiate(work, end);
    for (let row = 0; row < 8; row += 2) product = f64x2.mul(product, share(at(work, row), end));
    for (let k = 0; k < last; k += 2) addBlockTwice(block, features, at(work, 8 * k), at(sums, 2 * k * features));
    if (classes & 1) addBlock(block, features, at(work, 8 * last), at(sums, 2 * last * features));
    if (sumLanes(product) > 1e100 || index === count - 1) {
      v128.store(work, product);
      logs += Math.log(get(work, 0) * get(work, 1));
      product = f64x2.splat(1);
    }
  }
  store<f64>(work, logs);
  return sumLanes(best);
}

/** Sets a feature of every row to the product of two others. */
export function multiplyFeatures(blocks: usize, count: i32, features: i32, target: i32, first: i32, second: i32): void {
  for (let index = 0; index < count; index++) {
    for (let row = 0; row < 8; row += 2) {
      const cells = at(blocks, 8 * features * index + row);
      v128.store(at(cells, 8 * target), f64x2.mul(v128.load(at(cells, 8 * first)), v128.load(at(cells, 8 * second))));
    }
  }
}

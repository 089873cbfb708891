/**
 * Sums over chosen cases of a matrix that holds one case after another, each `width` doubles long.
 * `width` is a multiple of four, and `cases` lists `count` case numbers.
 */
import { addProduct, at, get, getInteger, set, sumLanes } from './memory';
import { addTile } from './product';
import { addScaled, dot } from './vector';

/** Cases are gathered in blocks that stay in the first-level cache while every tile reads them. */
export const CASE_BLOCK: i32 = 64;

function caseAt(x: usize, width: i32, cases: usize, index: i32): usize {
  return at(x, getInteger(cases, index) * width);
}

/** Lower triangle of `sum` += factor · Σ wᵢxᵢxᵢᵀ. `weights` are not negative, or 0 for all ones; `block` is workspace. */
export function addCaseProducts(
  x: usize,
  width: i32,
  cases: usize,
  count: i32,
  weights: usize,
  factor: f64,
  sum: usize,
  block: usize,
): void {
  for (let first = 0; first < count; first += CASE_BLOCK) {
    const depth = min(CASE_BLOCK, count - first);
    for (let t = 0; t < depth; t++) {
      const root = f64x2.splat(weights === 0 ? 1 : Math.sqrt(get(weights, first + t)));
      let from = caseAt(x, width, cases, first + t);
      let to = at(block, 4 * t);
      for (const end = at(from, width); from < end; from += 32, to += 32 * CASE_BLOCK) {
        v128.store(to, f64x2.mul(root, v128.load(from)));
        v128.store(to, f64x2.mul(root, v128.load(from, 16)), 16);
      }
    }
    for (let j = 0; j < width; j += 4) {
      for (let i = j; i < width; i += 4) {
        addTile(at(block, i * CASE_BLOCK), at(block, j * CASE_BLOCK), depth, factor, at(sum, i + j * width), width);
      }
    }
  }
}

/** scores[i] = xᵢ · coefficients, two cases at a time, with the bits that `dot` gives. */
export function scoreCases(x: usize, width: i32, cases: usize, count: i32, coefficients: usize, scores: usize): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    let a = caseAt(x, width, cases, i);
    let b = caseAt(x, width, cases, i + 1);
    let lowA = f64x2.splat(0);
    let highA = lowA;
    let lowB = lowA;
    let highB = lowA;
    for (let c = coefficients, end = at(c, width); c < end; a += 32, b += 32, c += 32) {
      const low = v128.load(c);
      const high = v128.load(c, 16);
      lowA = addProduct(lowA, low, v128.load(a));
      highA = addProduct(highA, high, v128.load(a, 16));
      lowB = addProduct(lowB, low, v128.load(b));
      highB = addProduct(highB, high, v128.load(b, 16));
    }
    set(scores, i, sumLanes(f64x2.add(lowA, highA)));
    set(scores, i + 1, sumLanes(f64x2.add(lowB, highB)));
  }
  if (i < count) set(scores, i, dot(caseAt(x, width, cases, i), coefficients, width));
}

/** sum += Σ wᵢxᵢ, four cases at a time, so that their cache misses overlap and `sum` is stored less often. */
export function addCases(x: usize, width: i32, cases: usize, count: i32, weights: usize, sum: usize): void {
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const a = caseAt(x, width, cases, i);
    const b = caseAt(x, width, cases, i + 1);
    const c = caseAt(x, width, cases, i + 2);
    const d = caseAt(x, width, cases, i + 3);
    const weightA = v128.load64_splat(at(weights, i));
    const weightB = v128.load64_splat(at(weights, i + 1));
    const weightC = v128.load64_splat(at(weights, i + 2));
    const weightD = v128.load64_splat(at(weights, i + 3));
    for (let j = 0; j < width; j += 2) {
      let pair = addProduct(v128.load(at(sum, j)), weightA, v128.load(at(a, j)));
      pair = addProduct(pair, weightB, v128.load(at(b, j)));
      pair = addProduct(pair, weightC, v128.load(at(c, j)));
      v128.store(at(sum, j), addProduct(pair, weightD, v128.load(at(d, j))));
    }
  }
  for (; i < count; i++) addScaled(sum, get(weights, i), caseAt(x, width, cases, i), width);
}

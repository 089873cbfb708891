/** Exact distances between rows with gaps. Terms are added in column order, as a plain loop would add them. */
import { at, getInteger, set } from './memory';

function powers(sizes: v128, q: f64): v128 {
  if (q === 2) return f64x2.mul(sizes, sizes);
  if (q === 1) return sizes;
  return f64x2(f64x2.extract_lane(sizes, 0) ** q, f64x2.extract_lane(sizes, 1) ** q);
}

function meanPower(query: usize, row: usize, width: i32, weights: usize, caps: usize, q: f64): f64 {
  let sum: f64 = 0;
  let counts = i64x2.splat(0);
  for (let j = 0; j < width; j += 2) {
    const apart = f64x2.sub(v128.load(at(query, j)), v128.load(at(row, j)));
    const shared = f64x2.eq(apart, apart);
    const sizes = f64x2.pmin(f64x2.abs(v128.and(apart, shared)), v128.load(at(caps, j)));
    const terms = f64x2.mul(v128.load(at(weights, j)), powers(sizes, q));
    sum += f64x2.extract_lane(terms, 0);
    sum += f64x2.extract_lane(terms, 1);
    counts = i64x2.sub(counts, shared);
  }
  return sum / f64(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1));
}

/**
 * For each of `count` listed rows, writes the mean of weightⱼ · min(|queryⱼ − rowⱼ|, capⱼ)^q over the columns where
 * neither is NaN, or NaN if there is none. Rows lie one after another. If `width` is odd, the query ends in a further NaN.
 */
export function meanPowers(
  query: usize,
  cells: usize,
  width: i32,
  weights: usize,
  caps: usize,
  q: f64,
  rows: usize,
  count: i32,
  means: usize,
): void {
  for (let i = 0; i < count; i++) {
    set(means, i, meanPower(query, at(cells, getInteger(rows, i) * width), width, weights, caps, q));
  }
}

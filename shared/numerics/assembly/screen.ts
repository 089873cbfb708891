/**
 * Scans rows of 16-bit codes for those near a query. A strip holds 16 rows: for each pair of columns, 16 pairs of codes.
 * The query has one pair of codes for each pair of columns. Sums are exact, since the caller keeps them below 2³¹.
 */
import { setInteger } from './memory';

export const SCREEN_STRIP: i32 = 16;
export const SCREEN_GAP: i32 = -32768;

/** Adds, for four rows, the squares or the sizes of two differences each. */
function addPowers(sums: v128, differences: v128, squared: bool): v128 {
  const factors = squared ? differences : i16x8.splat(1);
  return i32x4.add(sums, i32x4.dot_i16x8_s(squared ? differences : i16x8.abs(differences), factors));
}

/** A bit for each of four rows whose sum is below its limit. */
function below(sums: v128, limits: v128): i32 {
  return i32x4.bitmask(f32x4.lt(f32x4.convert_i32x4_s(sums), limits));
}

/** The common case: squares, and no gaps. Returns a bit for each row of the strip whose sum is below the limit. */
function screenComplete(strip: usize, query: usize, pairs: i32, limits: v128): i32 {
  let sums0 = i32x4.splat(0);
  let sums1 = sums0;
  let sums2 = sums0;
  let sums3 = sums0;
  for (const end = query + 4 * pairs; query < end; query += 4, strip += 64) {
    const own = v128.load32_splat(query);
    const apart0 = i16x8.sub(v128.load(strip), own);
    const apart1 = i16x8.sub(v128.load(strip, 16), own);
    const apart2 = i16x8.sub(v128.load(strip, 32), own);
    const apart3 = i16x8.sub(v128.load(strip, 48), own);
    sums0 = i32x4.add(sums0, i32x4.dot_i16x8_s(apart0, apart0));
    sums1 = i32x4.add(sums1, i32x4.dot_i16x8_s(apart1, apart1));
    sums2 = i32x4.add(sums2, i32x4.dot_i16x8_s(apart2, apart2));
    sums3 = i32x4.add(sums3, i32x4.dot_i16x8_s(apart3, apart3));
  }
  const least = i32x4.min_s(i32x4.min_s(sums0, sums1), i32x4.min_s(sums2, sums3));
  if (below(least, limits) === 0) return 0;
  return (
    below(sums0, limits) | (below(sums1, limits) << 4) | (below(sums2, limits) << 8) | (below(sums3, limits) << 12)
  );
}

/** The bound times the number of shared columns, which `counts` has negated and in two halves. */
function limitsOf(counts: v128, bounds: v128): v128 {
  return f32x4.mul(bounds, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(counts, i16x8.splat(-1))));
}

/** A bit for each of eight rows whose mean over the columns shared with the query is below the bound. */
function screenShared(strip: usize, query: usize, pairs: i32, bounds: v128, squared: bool): i32 {
  const gap = i16x8.splat(i16(SCREEN_GAP));
  let sums0 = i32x4.splat(0);
  let sums1 = sums0;
  let counts0 = sums0;
  let counts1 = sums0;
  for (const end = query + 4 * pairs; query < end; query += 4, strip += 64) {
    const own = v128.load32_splat(query);
    const seen = i16x8.gt_s(own, gap);
    const codes0 = v128.load(strip);
    const codes1 = v128.load(strip, 16);
    const shared0 = v128.and(seen, i16x8.gt_s(codes0, gap));
    const shared1 = v128.and(seen, i16x8.gt_s(codes1, gap));
    sums0 = addPowers(sums0, v128.and(i16x8.sub(codes0, own), shared0), squared);
    sums1 = addPowers(sums1, v128.and(i16x8.sub(codes1, own), shared1), squared);
    counts0 = i16x8.add(counts0, shared0);
    counts1 = i16x8.add(counts1, shared1);
  }
  return below(sums0, limitsOf(counts0, bounds)) | (below(sums1, limitsOf(counts1, bounds)) << 4);
}

/** Inlining gives each power a loop of its own, with no test inside it. */
function screenSquares(strip: usize, query: usize, pairs: i32, bounds: v128): i32 {
  return inline.always(screenShared(strip, query, pairs, bounds, true));
}

function screenSizes(strip: usize, query: usize, pairs: i32, bounds: v128): i32 {
  return inline.always(screenShared(strip, query, pairs, bounds, false));
}

/**
 * Lists in `found` the rows of strips `first` to `end` − 1 whose mean squared (or else absolute) difference from the
 * query is below `bound`, and returns their number. `complete` promises that neither the rows nor the query have gaps.
 */
export function screenRows(
  codes: usize,
  columns: i32,
  first: i32,
  end: i32,
  query: usize,
  bound: f32,
  squared: bool,
  complete: bool,
  found: usize,
): i32 {
  const pairs = (columns + 1) >> 1;
  const bounds = f32x4.splat(bound);
  const limits = f32x4.splat(bound * f32(columns));
  let count = 0;
  for (let index = first; index < end; index++) {
    const strip = codes + usize(index) * usize(64 * pairs);
    let near: i32;
    if (!squared)
      near = screenSizes(strip, query, pairs, bounds) | (screenSizes(strip + 32, query, pairs, bounds) << 8);
    else if (complete) near = screenComplete(strip, query, pairs, limits);
    else near = screenSquares(strip, query, pairs, bounds) | (screenSquares(strip + 32, query, pairs, bounds) << 8);
    for (; near !== 0; near &= near - 1) setInteger(found, count++, index * SCREEN_STRIP + ctz(near));
  }
  return count;
}

/** A stable sort of finite doubles in linear time for smooth distributions, and n log n at worst. */
import { at, get, getInteger, set, setInteger } from './memory';

/** Buckets larger than this are merge-sorted; insertion finishes the rest. */
const LARGE_BUCKET = 24;

function bucketOf(key: f64, least: f64, scale: f64, buckets: i32): i32 {
  const bucket = i32((key - least) * scale);
  return max(0, min(buckets - 1, bucket));
}

function mergeSort(keys: usize, order: usize, start: i32, end: i32, spareKeys: usize, spareOrder: usize): void {
  if (end - start < 2) return;
  const middle = (start + end) >>> 1;
  mergeSort(keys, order, start, middle, spareKeys, spareOrder);
  mergeSort(keys, order, middle, end, spareKeys, spareOrder);
  if (get(keys, middle - 1) <= get(keys, middle)) return;
  const length = middle - start;
  for (let i = 0; i < length; i++) {
    set(spareKeys, i, get(keys, start + i));
    setInteger(spareOrder, i, getInteger(order, start + i));
  }
  for (let left = 0, right = middle, to = start; left < length; to++) {
    const takeRight = right < end && get(keys, right) < get(spareKeys, left);
    set(keys, to, takeRight ? get(keys, right) : get(spareKeys, left));
    setInteger(order, to, takeRight ? getInteger(order, right++) : getInteger(spareOrder, left++));
  }
}

function insertionSort(keys: usize, order: usize, count: i32): void {
  for (let i = 1; i < count; i++) {
    const key = get(keys, i);
    if (key >= get(keys, i - 1)) continue;
    const index = getInteger(order, i);
    let to = i;
    for (; to > 0 && get(keys, to - 1) > key; to--) {
      set(keys, to, get(keys, to - 1));
      setInteger(order, to, getInteger(order, to - 1));
    }
    set(keys, to, key);
    setInteger(order, to, index);
  }
}

/**
 * Writes the keys in ascending order to `sorted`, and their first places to `order`. Then ranks[q] is the number of
 * keys below queries[q]. `starts` holds buckets + 1 zeros, and `spare` has room for count + 2 doubles.
 */
export function sortAndRank(
  keys: usize,
  count: i32,
  sorted: usize,
  order: usize,
  queries: usize,
  queryCount: i32,
  ranks: usize,
  starts: usize,
  buckets: i32,
  spare: usize,
): void {
  let least = get(keys, 0);
  let most = least;
  for (let i = 1; i < count; i++) {
    if (get(keys, i) < least) least = get(keys, i);
    if (get(keys, i) > most) most = get(keys, i);
  }
  const scale = most > least ? f64(buckets) / (most - least) : 0;
  let largest = 0;
  for (let i = 0; i < count; i++) {
    const bucket = bucketOf(get(keys, i), least, scale, buckets);
    const size = getInteger(starts, bucket) + 1;
    setInteger(spare, i, bucket);
    setInteger(starts, bucket, size);
    largest = max(largest, size);
  }
  for (let bucket = 0, total = 0; bucket <= buckets; bucket++) {
    total += getInteger(starts, bucket);
    setInteger(starts, bucket, total);
  }
  for (let i = count - 1; i >= 0; i--) {
    const place = getInteger(starts, getInteger(spare, i)) - 1;
    setInteger(starts, getInteger(spare, i), place);
    set(sorted, place, get(keys, i));
    setInteger(order, place, i);
  }
  for (let bucket = 0; largest > LARGE_BUCKET && bucket < buckets; bucket++) {
    const start = getInteger(starts, bucket);
    const end = getInteger(starts, bucket + 1);
    if (end - start > LARGE_BUCKET) mergeSort(sorted, order, start, end, spare, at(spare, count / 2 + 1));
  }
  insertionSort(sorted, order, count);
  for (let q = 0; q < queryCount; q++) {
    const bucket = bucketOf(get(queries, q), least, scale, buckets);
    setInteger(
      ranks,
      q,
      countBelow(sorted, get(queries, q), getInteger(starts, bucket), getInteger(starts, bucket + 1)),
    );
  }
}

function countBelow(sorted: usize, value: f64, low: i32, high: i32): i32 {
  while (low < high) {
    const middle = (low + high) >>> 1;
    const below = get(sorted, middle) < value;
    low = select(middle + 1, low, below);
    high = select(high, middle, below);
  }
  return low;
}

/**
 * Replaces each rank from `sortAndRank` with the place of the key that is nearest the query but for skips[q] others.
 * The nearest keys form a window, which starts after each key that is farther than the one just past its window.
 */
export function findNearest(
  sorted: usize,
  count: i32,
  queries: usize,
  queryCount: i32,
  skips: usize,
  ranks: usize,
): void {
  for (let q = 0; q < queryCount; q++) {
    const query = get(queries, q);
    const skip = getInteger(skips, q);
    const first = max(0, getInteger(ranks, q) - skip - 1);
    const last = min(getInteger(ranks, q), count - skip - 1);
    let start = first;
    for (let i = first; i < last; i++) start += i32(query - get(sorted, i) > get(sorted, i + skip + 1) - query);
    setInteger(ranks, q, start + skip * i32(query - get(sorted, start) <= get(sorted, start + skip) - query));
  }
}

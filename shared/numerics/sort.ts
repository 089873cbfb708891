/** Sorting and searching of finite numbers. */
import { kernels } from './kernels.js';
import { type Scratch, withScratch } from './scratch.js';

export interface Ranking {
  /** The keys in ascending order. Equal keys keep their order. */
  readonly sorted: Float64Array;
  /** The place that each sorted key had. */
  readonly order: Int32Array;
  /** For each query, the number of keys below it. */
  readonly ranks: Int32Array;
}

/** A bucket sort, whose buckets also place the queries. The result lies in the given scratch. */
export function sortAndRank(keys: Float64Array, queries: Float64Array, scratch: Scratch): Ranking {
  const sorted = scratch.floats(keys.length);
  const order = scratch.integers(keys.length);
  const ranks = scratch.integers(queries.length);
  const buckets = 2 * keys.length + 1;
  withScratch(() =>
    kernels.sortAndRank(
      scratch.hold(keys).byteOffset,
      keys.length,
      sorted.byteOffset,
      order.byteOffset,
      scratch.hold(queries).byteOffset,
      queries.length,
      ranks.byteOffset,
      scratch.integers(buckets + 1).byteOffset,
      buckets,
      scratch.floats(keys.length + 2).byteOffset,
    ),
  );
  return { sorted, order, ranks };
}

/**
 * Sorts the keys, and finds for each query the place of the key that is nearest but for `skips[q]` others.
 * Each skip is less than the number of keys. The result lies in the given scratch.
 */
export function nearestKeys(
  keys: Float64Array,
  queries: Float64Array,
  skips: Int32Array,
  scratch: Scratch,
): Omit<Ranking, 'ranks'> & { readonly places: Int32Array } {
  const held = scratch.hold(queries);
  const { sorted, order, ranks: places } = sortAndRank(keys, held, scratch);
  kernels.findNearest(
    sorted.byteOffset,
    keys.length,
    held.byteOffset,
    held.length,
    scratch.hold(skips).byteOffset,
    places.byteOffset,
  );
  return { sorted, order, places };
}

/** The number of sorted values that are less than `value`, or with `orEqual` no greater. */
export function countBelow(sorted: ArrayLike<number>, value: number, orEqual = false): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place of the sorted value that is nearest the query but for `skip` others, which are fewer than the values. */
export function nearestPlace(sorted: Float64Array, query: number, skip: number): number {
  let above = countBelow(sorted, query);
  let below = above - 1;
  let place = 0;
  for (let taken = 0; taken <= skip; taken++) {
    const downward = above === sorted.length || (below >= 0 && query - sorted[below] <= sorted[above] - query);
    place = downward ? below-- : above++;
  }
  return place;
}

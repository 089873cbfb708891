/**
 * Exact nearest neighbours under d(a, b) = (Σ wⱼ |aⱼ − bⱼ|^q / m)^(1/q), summed over the m columns that both rows have.
 * A factor's difference is 0 or 1. Rows that share no column are not neighbours, and ties go to the earlier row.
 *
 * Rows are screened in blocks, and the distance is computed from the differences for those that pass, so memory is
 * linear in the table and large values cannot cancel small ones. Power means grow with q, so the screen's root mean
 * square bounds every q ≥ 2 from below, and its mean every q ≥ 1.
 */
import { InputError } from '../../errors.js';
import { type Distances, distancesTo } from '../../numerics/distance.js';
import { columnOf, entry, type Matrix, submatrix } from '../../numerics/matrix.js';
import { withScratch } from '../../numerics/scratch.js';
import { Screen } from '../../numerics/screen.js';
import { sequence } from '../../numerics/vector.js';
import { Shortlist } from './shortlist.js';

export interface Metric {
  /** From 1 to 10. */
  readonly q: number;
  /** Positive; 1 if left out. */
  readonly weights?: Float64Array;
  /** The columns that hold the codes of levels. */
  readonly factors?: readonly number[];
}

/** Nearest first. The arrays are valid until the next search. */
export interface Neighbours {
  readonly rows: Int32Array;
  readonly distances: Float64Array;
}

/** For each of the `needed` columns, the nearest rows that have it. */
export type FindNeighbours = (queries: Matrix, row: number, needed: readonly number[]) => Neighbours[];

/** Every row once, in an order that keeps sorted data from improving on the shortlist at each step. */
function scatteredOrder(count: number): Int32Array {
  const size = 2 ** Math.ceil(Math.log2(count + 1));
  const stride = Math.floor(size * 0.618034) | 1;
  return sequence(size)
    .map((place) => Math.imul(place, stride) & (size - 1))
    .filter((row) => row < count);
}

function root(value: number, q: number): number {
  return q === 2 ? Math.sqrt(value) : value ** (1 / q);
}

interface Index {
  readonly q: number;
  /** The row of the table at each place of the screen. */
  readonly order: Int32Array;
  readonly screen: Screen;
  readonly distances: Distances;
}

/** Offers the rows that passed the screen, with their d^q, to one list. */
function offerFound(index: Index, count: number, keys: Float64Array, column: number, list: Shortlist): void {
  const { order, distances } = index;
  const { found } = index.screen;
  for (let hit = 0; hit < count; hit++) {
    if (keys[hit] <= list.limit && !distances.isGap(found[hit], column)) list.offer(order[found[hit]], keys[hit]);
  }
}

/** Returns whether every list is exact, as it always is without guessing. */
function fillShortlists(index: Index, needed: readonly number[], lists: Shortlist[], guess: boolean): boolean {
  const { q, order, screen, distances } = index;
  for (let d = 0; d < needed.length; d++) lists[d].clear();
  for (let first = 0, end = 0; first < order.length; first = end) {
    let limit = 0;
    for (let d = 0; d < needed.length; d++) {
      if (guess) lists[d].guessLimit(first / order.length);
      limit = Math.max(limit, lists[d].limit);
    }
    end = screen.nextEnd(first);
    const count = screen.scan(first, end, root(limit, q));
    const keys = distances.meanPowers(screen.found, count);
    for (let d = 0; d < needed.length; d++) offerFound(index, count, keys, needed[d], lists[d]);
  }
  return needed.every((_, d) => lists[d].isExact());
}

function neighboursOf(list: Shortlist, q: number): Neighbours {
  const distances = list.keys.subarray(0, list.size);
  if (distances[list.size - 1] === Number.POSITIVE_INFINITY) {
    throw new InputError('the distances between rows are too large to compute; give the columns smaller units');
  }
  for (let i = 0; i < distances.length; i++) distances[i] = root(distances[i], q);
  return { rows: list.rows.subarray(0, list.size), distances };
}

/** Lends `work` a search for up to `k` neighbours among the rows of `x`, whose values are finite or NaN for a gap. */
export function withNeighbours<Result>(
  x: Matrix,
  metric: Metric,
  k: number,
  work: (find: FindNeighbours) => Result,
): Result {
  const { q, weights = new Float64Array(x.columns).fill(1), factors = [] } = metric;
  const order = scatteredOrder(x.rows);
  const scattered = submatrix(x, order, sequence(x.columns));
  const caps = new Float64Array(x.columns).fill(Number.POSITIVE_INFINITY);
  for (const j of factors) caps[j] = 1;
  const scales = weights.map((weight) => root(weight, q));
  return withScratch((scratch) => {
    const distances = distancesTo(scattered, q, weights, caps, scratch);
    // The screen sees only whether a level's code is odd, which cannot overstate a difference.
    for (const j of factors) columnOf(scattered, j).set(columnOf(scattered, j).map((code) => code % 2));
    const screen = new Screen(scattered, scales, q >= 2, scratch);
    const index: Index = { q, order, screen, distances };
    const screened = new Float64Array(x.columns);
    const lists: Shortlist[] = [];
    return work((queries, row, needed) => {
      for (let j = 0; j < x.columns; j++) screened[j] = entry(queries, row, j);
      distances.query.set(screened);
      for (const j of factors) screened[j] %= 2;
      screen.aim(screened);
      while (lists.length < needed.length) lists.push(new Shortlist(Math.min(k, x.rows)));
      if (!fillShortlists(index, needed, lists, true)) fillShortlists(index, needed, lists, false);
      return needed.map((_, d) => neighboursOf(lists[d], q));
    });
  });
}

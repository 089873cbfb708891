/**
 * Exact nearest neighbours under d(a, b) = (Σ wⱼ |aⱼ − bⱼ|^q / m)^(1/q), summed over the m columns that both rows have.
 * A factor's difference is 0 or 1. Rows that share no column are not neighbours, and ties go to the earlier row.
 *
 * Rows are screened in blocks, and the distance is computed from the differences for those that pass, so memory is
 * linear in the table and large values cannot cancel small ones. Power means grow with q, so the screen's root mean
 * square bounds every q ≥ 2 from below, and its mean every q ≥ 1.
 */
import { InputError } from '../../errors.js';
import { columnOf, entry, type Matrix, submatrix, transpose } from '../../numerics/matrix.js';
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

/** For each list of donors, the nearest of them to one row. A row is a donor unless its value in the list is NaN. */
export type FindNeighbours = (queries: Matrix, row: number, donors: readonly Float64Array[]) => Neighbours[];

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

/** d^q between the query and the row that begins at `start`, or NaN if they share no column. */
function meanPower(query: Float64Array, cells: Float64Array, start: number, terms: Terms): number {
  const { q, weights, caps } = terms;
  let sum = 0;
  let shared = 0;
  for (let j = 0; j < query.length; j++) {
    let apart = Math.abs(query[j] - cells[start + j]);
    if (Number.isNaN(apart)) continue;
    if (apart > caps[j]) apart = caps[j];
    sum += weights[j] * (q === 2 ? apart * apart : q === 1 ? apart : apart ** q);
    shared++;
  }
  return sum / shared;
}

/** `meanPower` for the Euclidean distance with no weights or factors; NaN if either row has a gap. */
function meanSquare(query: Float64Array, cells: Float64Array, start: number): number {
  let sum = 0;
  for (let j = 0; j < query.length; j++) {
    const apart = query[j] - cells[start + j];
    sum += apart * apart;
  }
  return sum / query.length;
}

interface Terms {
  readonly q: number;
  readonly weights: Float64Array;
  /** The largest difference in each column. */
  readonly caps: Float64Array;
}

interface Index {
  readonly terms: Terms;
  /** Whether `meanSquare` serves for a complete query. */
  readonly plain: boolean;
  readonly order: Int32Array;
  /** The rows, one after another in that order. */
  readonly cells: Float64Array;
  readonly screen: Screen;
}

function fillShortlists(index: Index, query: Float64Array, donors: readonly Float64Array[], lists: Shortlist[]): void {
  const { terms, order, cells, screen } = index;
  const plain = index.plain && !query.includes(Number.NaN);
  for (let first = 0, end = 0; first < order.length; first = end) {
    let limit = 0;
    for (let d = 0; d < donors.length; d++) limit = Math.max(limit, lists[d].limit);
    end = screen.nextEnd(first);
    const count = screen.scan(first, end, root(limit, terms.q));
    for (let hit = 0; hit < count; hit++) {
      const place = screen.found[hit];
      const row = order[place];
      const start = place * query.length;
      const key = plain ? meanSquare(query, cells, start) : meanPower(query, cells, start, terms);
      for (let d = 0; d < donors.length; d++) {
        if (key <= lists[d].limit && !Number.isNaN(donors[d][row])) lists[d].offer(row, key);
      }
    }
  }
}

function neighboursOf(list: Shortlist, q: number): Neighbours {
  list.sort();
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
  const cells = transpose(scattered).data;
  const plain = q === 2 && !metric.weights && factors.length === 0 && !cells.includes(Number.NaN);
  const caps = new Float64Array(x.columns).fill(Number.POSITIVE_INFINITY);
  // The screen sees only whether a level's code is odd, which cannot overstate a difference.
  for (const j of factors) {
    caps[j] = 1;
    columnOf(scattered, j).set(columnOf(scattered, j).map((code) => code % 2));
  }
  const scales = weights.map((weight) => root(weight, q));
  return withScratch((scratch) => {
    const screen = new Screen(scattered, scales, q >= 2, scratch);
    const index: Index = { terms: { q, weights, caps }, plain, order, cells, screen };
    const query = new Float64Array(x.columns);
    const screened = new Float64Array(x.columns);
    const lists: Shortlist[] = [];
    return work((queries, row, donors) => {
      for (let j = 0; j < query.length; j++) query[j] = entry(queries, row, j);
      screened.set(query);
      for (const j of factors) screened[j] %= 2;
      screen.aim(screened);
      while (lists.length < donors.length) lists.push(new Shortlist(Math.min(k, x.rows)));
      for (const list of lists) list.clear();
      fillShortlists(index, query, donors, lists);
      return donors.map((_, d) => neighboursOf(lists[d], q));
    });
  });
}

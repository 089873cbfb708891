/**
 * The tests of one level of the stable skeleton, in batches that are independent of each other. Around each variable x,
 * every subset of its frozen neighbours is prepared once, and tested against all the edges of x that still stand.
 */
import type { IndependenceTest } from '../independence/test.js';
import { advanceSubset, subsetAtRank, subsetCount } from './skeleton-subsets.js';
import type { Adjacency } from './skeleton-types.js';

/** The `count` conditioning sets from rank `first`, among the neighbours of x. */
interface Stretch {
  readonly x: number;
  /** Absent at level zero, where x is tested against every later variable. */
  readonly neighbours?: readonly number[];
  readonly first: number;
  readonly count: number;
}

export interface Batch {
  readonly variables: number;
  readonly level: number;
  readonly alpha: number;
  readonly stretches: readonly Stretch[];
}

/** The tests that matter: at level zero those that keep an edge, and later those that remove one or fail. */
export interface Findings {
  /** For each test: x, y, and the members of the set. */
  readonly cells: Int32Array;
  /** NaN for a test that could not be computed. */
  readonly p: Float64Array;
  readonly computed: number;
}

interface Log {
  readonly cells: number[];
  readonly p: number[];
  computed: number;
}

function edgesPerSet({ x, neighbours }: Stretch, variables: number, level: number): number {
  return neighbours ? neighbours.length - level : variables - 1 - x;
}

/** The number of tests at a level above zero, if none removed an edge. */
export function plannedTests(adjacency: Adjacency, level: number): number {
  return adjacency.reduce((sum, { length }) => sum + subsetCount(length - 1, level) * length, 0);
}

/** Splits a level into batches of about `size` tests. A hub's sets are spread over several. */
export function splitLevel(adjacency: Adjacency, level: number, alpha: number, size: number): Batch[] {
  const variables = adjacency.length;
  const groups: Stretch[][] = [];
  let room = 0;
  for (const [x, neighbours] of adjacency.entries()) {
    const whole = { x, ...(level > 0 && { neighbours }), first: 0, count: subsetCount(neighbours.length, level) };
    const edges = edgesPerSet(whole, variables, level);
    const step = Math.ceil(size / edges);
    for (let first = 0; edges > 0 && first < whole.count; first += step) {
      if (room <= 0) {
        groups.push([]);
        room = size;
      }
      const count = Math.min(step, whole.count - first);
      groups[groups.length - 1].push({ ...whole, first, count });
      room -= count * edges;
    }
  }
  return groups.map((stretches) => ({ variables, level, alpha, stretches }));
}

function screen(test: IndependenceTest, x: number, { variables, alpha }: Batch, log: Log): void {
  const pair = test.given([], alpha, true);
  for (let y = x + 1; y < variables; y++) {
    const p = pair(x, y);
    if (!Number.isNaN(p)) log.computed++;
    if (p >= alpha) continue;
    log.cells.push(x, y);
    log.p.push(p);
  }
}

/** The edges of one variable that no set has yet removed. */
interface Standing {
  readonly x: number;
  readonly others: number[];
  /** Those with a failed test in the log already. */
  readonly failed: Set<number>;
}

function testSet(test: IndependenceTest, set: readonly number[], standing: Standing, alpha: number, log: Log): void {
  const { x, others, failed } = standing;
  const pair = test.given(set, alpha);
  for (let i = others.length - 1; i >= 0; i--) {
    const y = others[i];
    if (holds(set, y)) continue;
    const p = pair(x, y);
    if (Number.isNaN(p)) {
      if (failed.has(y)) continue;
      failed.add(y);
    } else {
      log.computed++;
      if (p < alpha) continue;
      others[i] = others[others.length - 1];
      others.pop();
    }
    log.cells.push(x, y, ...set);
    log.p.push(p);
  }
}

/** Several times quicker than `includes` on a handful of members. */
function holds(set: readonly number[], variable: number): boolean {
  for (let i = 0; i < set.length; i++) if (set[i] === variable) return true;
  return false;
}

function separate(test: IndependenceTest, stretch: Stretch, { level, alpha }: Batch, log: Log): void {
  const { x, neighbours = [], first, count } = stretch;
  const standing = { x, others: [...neighbours], failed: new Set<number>() };
  const places = subsetAtRank(neighbours.length, level, first);
  const set = [...places];
  for (let done = 0; done < count && standing.others.length > 0; done++) {
    for (let i = 0; i < level; i++) set[i] = neighbours[places[i]];
    testSet(test, set, standing, alpha, log);
    advanceSubset(places, neighbours.length);
  }
}

export function runBatch(test: IndependenceTest, batch: Batch): Findings {
  const log: Log = { cells: [], p: [], computed: 0 };
  for (const stretch of batch.stretches) {
    if (batch.level === 0) screen(test, stretch.x, batch, log);
    else separate(test, stretch, batch, log);
  }
  return { cells: Int32Array.from(log.cells), p: Float64Array.from(log.p), computed: log.computed };
}

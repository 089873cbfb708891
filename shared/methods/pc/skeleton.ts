/**
 * The order-independent skeleton of Colombo and Maathuis (2014). Level k tests each edge given every set of k
 * neighbours of either end, with the neighbours frozen at the start of the level.
 *
 * An edge's sepset is the first that separates it, in lexicographic order, among the neighbours of its lower end, or
 * else of its higher end. So it does not depend on how a level is split into batches.
 */
import type { IndependenceTest } from '../independence/test.js';
import { type Batch, type Findings, plannedTests, runBatch, splitLevel } from './skeleton-batch.js';
import type { Adjacency, Sepset, Skeleton } from './skeleton-types.js';

/** Hours of work for the quickest test. Without `maxDepth`, the search stops before a level that is larger. */
const MOST_TESTS = 1e11;
/** A larger level has larger batches, so that the list of them stays small. */
const MOST_BATCHES = 10_000;

export interface SkeletonSettings {
  readonly variables: number;
  readonly alpha: number;
  /** The largest conditioning set. */
  readonly maxDepth?: number;
  /** Pairs whose edge stays whatever the tests say. */
  readonly fixed?: readonly (readonly [number, number])[];
  /** Whether a pair has no edge, whatever the tests say. */
  readonly bans?: (x: number, y: number) => boolean;
}

export interface FoundSkeleton extends Skeleton {
  /** For each edge that remains although a test of it could not be computed, the first such test. */
  readonly untested: readonly Omit<Sepset, 'p'>[];
  /** The last level that ran. */
  readonly depth: number;
  /** Whether the search stopped because the next level was too large. */
  readonly abandoned: boolean;
}

/** The search between levels. Its caller runs the batches, wherever it likes. */
export class SkeletonSearch {
  readonly #settings: SkeletonSettings;
  readonly #fixed: ReadonlySet<number>;
  readonly #sepsets: Sepset[] = [];
  readonly #untested = new Map<number, Omit<Sepset, 'p'>>();
  #adjacency: Adjacency;
  #level = 0;
  #computable = true;
  #abandoned = false;

  constructor(settings: SkeletonSettings) {
    this.#settings = settings;
    this.#fixed = new Set(settings.fixed?.map(([x, y]) => this.#key(x, y)));
    this.#adjacency = Array.from({ length: settings.variables }, () => []);
  }

  /** The next level in batches of about `size` tests, or none when the search is over. */
  nextBatches(size: number): Batch[] {
    const { alpha, maxDepth } = this.#settings;
    if (!this.#computable || this.#level > (maxDepth ?? this.#level)) return [];
    const planned = plannedTests(this.#adjacency, this.#level);
    this.#abandoned = maxDepth === undefined && planned > MOST_TESTS;
    if (this.#abandoned) return [];
    return splitLevel(this.#adjacency, this.#level, alpha, Math.max(size, planned / MOST_BATCHES));
  }

  /** Ends the level, given the findings of its batches in their order. */
  absorb(findings: readonly Findings[]): void {
    this.#adjacency = this.#level === 0 ? this.#connect(findings) : this.#prune(findings);
    // If no test could be computed, none with a larger set can be.
    this.#computable = findings.some(({ computed }) => computed > 0);
    this.#level++;
  }

  result(): FoundSkeleton {
    return {
      adjacency: this.#adjacency,
      sepsets: this.#sepsets,
      untested: [...this.#untested.values()].sort(byPair),
      depth: Math.max(0, this.#level - 1),
      abandoned: this.#abandoned,
    };
  }

  #key(x: number, y: number): number {
    return Math.min(x, y) * this.#settings.variables + Math.max(x, y);
  }

  #noteFailure(x: number, y: number, set: readonly number[]): void {
    const key = this.#key(x, y);
    if (!this.#untested.has(key) && !this.#fixed.has(key)) this.#untested.set(key, { x, y, set });
  }

  #connect(findings: readonly Findings[]): Adjacency {
    const adjacency = this.#adjacency.map((): number[] => []);
    const join = (x: number, y: number): void => {
      adjacency[x].push(y);
      adjacency[y].push(x);
    };
    for (const { cells, p } of findings) {
      for (let i = 0; i < p.length; i++) {
        if (this.#settings.bans?.(cells[2 * i], cells[2 * i + 1])) continue;
        join(cells[2 * i], cells[2 * i + 1]);
        if (Number.isNaN(p[i])) this.#noteFailure(cells[2 * i], cells[2 * i + 1], []);
      }
    }
    for (const [x, y] of this.#settings.fixed ?? []) {
      if (adjacency[x].includes(y)) continue;
      join(x, y);
      for (const end of [x, y]) adjacency[end].sort((a, b) => a - b);
    }
    return adjacency;
  }

  #prune(findings: readonly Findings[]): Adjacency {
    const width = this.#level + 2;
    const removed = new Map<number, Sepset>();
    for (const { cells, p } of findings) {
      for (let i = 0, start = 0; i < p.length; i++, start += width) {
        const x = Math.min(cells[start], cells[start + 1]);
        const y = Math.max(cells[start], cells[start + 1]);
        const key = this.#key(x, y);
        if (removed.has(key) || this.#fixed.has(key)) continue;
        const set = new Array<number>(this.#level);
        for (let j = 0; j < set.length; j++) set[j] = cells[start + 2 + j];
        if (Number.isNaN(p[i])) this.#noteFailure(x, y, set);
        else removed.set(key, { x, y, set, p: p[i] });
      }
    }
    for (const key of this.#untested.keys()) if (removed.has(key)) this.#untested.delete(key);
    for (const sepset of [...removed.values()].sort(byPair)) this.#sepsets.push(sepset);
    return this.#adjacency.map((neighbours, x) => neighbours.filter((y) => !removed.has(this.#key(x, y))));
  }
}

function byPair(a: Pick<Sepset, 'x' | 'y'>, b: Pick<Sepset, 'x' | 'y'>): number {
  return a.x - b.x || a.y - b.y;
}

/** The whole search, on this thread. */
export function findSkeleton(test: IndependenceTest, settings: SkeletonSettings, batchSize = 1e9): FoundSkeleton {
  const search = new SkeletonSearch(settings);
  for (let batches = search.nextBatches(batchSize); batches.length > 0; batches = search.nextBatches(batchSize)) {
    search.absorb(batches.map((batch) => runBatch(test, batch)));
  }
  return search.result();
}

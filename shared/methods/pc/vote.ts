/**
 * The evidence on unshielded triples x – m – y (Colombo and Maathuis, 2014): the ends are tested given every subset of
 * x's neighbours and every subset of y's, and each set that separates them is a vote, against a collider if it holds m.
 * The work is split by end, so that a set is prepared once for all the triples that start at x.
 */
import { positionIn } from '../graph/pdag.js';
import type { IndependenceTest } from '../independence/test.js';
import type { Adjacency } from './skeleton-types.js';

/** The votes of the subsets of one variable's neighbours. */
export interface Ballot {
  /** The far ends of the variable's triples, ascending. */
  readonly ends: Int32Array;
  /** For each end, the number of sets that separate it from the variable. */
  readonly separating: Int32Array;
  /** For each end, and within it each neighbour of the variable, how many of those sets hold the neighbour. */
  readonly holding: Int32Array;
  /** False if the variable has so many neighbours that only their smaller subsets were tried. */
  readonly complete: boolean;
}

/** All the subsets of 12 neighbours. */
const MOST_SETS = 4096;

/** How many subsets of `degree` neighbours vote, and their largest size: whole sizes only, so that order plays no part. */
function electorate(degree: number, depth: number): { sets: number; largest: number } {
  if (2 ** degree <= MOST_SETS) return { sets: 2 ** degree, largest: degree };
  let [sets, largest, ofSize] = [1, 0, 1];
  while (largest < depth) {
    ofSize = (ofSize * (degree - largest)) / (largest + 1);
    if (sets + ofSize > MOST_SETS) break;
    sets += ofSize;
    largest++;
  }
  return { sets, largest };
}

function farEnds(adjacency: Adjacency, x: number): number[] {
  const reached = new Set(adjacency[x].flatMap((middle) => adjacency[middle]));
  return [...reached].filter((y) => y !== x && positionIn(adjacency[x], y) < 0).sort((a, b) => a - b);
}

/** The number of tests that `castBallot` makes, by which variables are put in batches. */
export function ballotCost(adjacency: Adjacency, x: number, depth = Number.POSITIVE_INFINITY): number {
  return electorate(adjacency[x].length, depth).sets * farEnds(adjacency, x).length;
}

/**
 * Where there are too many subsets to try them all, none is larger than `depth`. A test that cannot be computed casts
 * no vote.
 */
export function castBallot(
  adjacency: Adjacency,
  x: number,
  test: IndependenceTest,
  alpha: number,
  depth = Number.POSITIVE_INFINITY,
): Ballot {
  const around = adjacency[x];
  const ends = farEnds(adjacency, x);
  const { largest } = electorate(around.length, depth);
  const separating = new Int32Array(ends.length);
  const holding = new Int32Array(ends.length * around.length);
  const [places, set]: number[][] = [[], []];
  const visit = (next: number): void => {
    const pValue = test.given(set, alpha, true);
    for (let end = 0; end < ends.length; end++) {
      if (!(pValue(x, ends[end]) >= alpha)) continue;
      separating[end]++;
      for (let i = 0; i < places.length; i++) holding[end * around.length + places[i]]++;
    }
    if (places.length === largest) return;
    for (let place = next; place < around.length; place++) {
      places.push(place);
      set.push(around[place]);
      visit(place + 1);
      places.pop();
      set.pop();
    }
  };
  if (ends.length > 0) visit(0);
  return { ends: Int32Array.from(ends), separating, holding, complete: ends.length === 0 || largest === around.length };
}

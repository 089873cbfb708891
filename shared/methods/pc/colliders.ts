/** Decides whether an unshielded triple x – m – y is the collider x → m ← y: it is if what separates the ends lacks m. */
import { positionIn, type Triple } from '../graph/pdag.js';
import type { Constraints } from './knowledge.js';
import type { Skeleton } from './skeleton-types.js';
import type { Ballot } from './vote.js';

export const COLLIDER_RULES = ['majority', 'conservative', 'plain'] as const;

export type ColliderRule = (typeof COLLIDER_RULES)[number];

type Verdict = 'collider' | 'non-collider' | 'ambiguous';

export type Judge = (triple: Triple) => Verdict;

/** By the one set that removed the edge. A pair that knowledge keeps apart has no such set, and so proves nothing. */
function plainJudge({ adjacency, sepsets }: Skeleton, constraints: Constraints): Judge {
  const sets = new Map(sepsets.map(({ x, y, set }) => [x * adjacency.length + y, set]));
  return ([x, middle, y]) => {
    if (constraints.bans(x, y)) return 'ambiguous';
    return sets.get(x * adjacency.length + y)?.includes(middle) ? 'non-collider' : 'collider';
  };
}

function verdictOf(rule: ColliderRule, inFavour: number, against: number): Verdict {
  if (inFavour === against || (rule === 'conservative' && inFavour > 0 && against > 0)) return 'ambiguous';
  return inFavour > against ? 'collider' : 'non-collider';
}

/** `ballots` has one for each variable; the plain rule reads none. */
export function judgeBy(
  rule: ColliderRule,
  skeleton: Skeleton,
  ballots: readonly Ballot[],
  constraints: Constraints,
): Judge {
  const plain = plainJudge(skeleton, constraints);
  if (rule === 'plain') return plain;
  const votesFrom = (near: number, middle: number, far: number): { all: number; against: number } => {
    const { ends, separating, holding } = ballots[near];
    const end = positionIn(ends, far);
    const around = skeleton.adjacency[near];
    return { all: separating[end], against: holding[end * around.length + positionIn(around, middle)] };
  };
  return (triple) => {
    const [x, middle, y] = triple;
    const [first, second] = [votesFrom(x, middle, y), votesFrom(y, middle, x)];
    const [all, against] = [first.all + second.all, first.against + second.against];
    // The separating set may be among the large ones that were not tried.
    if (all === 0 && !(ballots[x].complete && ballots[y].complete)) return plain(triple);
    return verdictOf(rule, all - against, against);
  };
}

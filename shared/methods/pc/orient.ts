/**
 * The second phase of PC: directs the skeleton's edges by background knowledge, then colliders, then Meek's rules.
 * Knowledge is never overruled. Among the rest nothing is overwritten: an edge directed both ways is a conflict.
 */
import { equivalenceClass, extendToDag } from '../graph/equivalence.js';
import { ALL_RULES, type Ambiguity, applyRules, PATTERN_RULES } from '../graph/meek.js';
import { type Arrow, type Edge, Pdag, type Triple, unshieldedTriples } from '../graph/pdag.js';
import { type ColliderRule, type Judge, judgeBy } from './colliders.js';
import { type Constraints, constraintsOf, type Knowledge } from './knowledge.js';
import type { Adjacency, Skeleton } from './skeleton-types.js';
import type { Ballot } from './vote.js';

export interface Orientation {
  readonly edges: readonly Edge[];
  /** The triples that the tests leave undecided. */
  readonly ambiguous: readonly Triple[];
  /** The triples on which the tests say one thing and the knowledge the other. */
  readonly overruled: readonly Triple[];
  /** Whether the graph is the CPDAG of some DAG, directed further by just what the knowledge implies. */
  readonly valid: boolean;
}

function knownArrows(adjacency: Adjacency, { allows }: Constraints): Arrow[] {
  return adjacency.flatMap((around, from) => around.filter((to) => !allows(to, from)).map((to): Arrow => [from, to]));
}

function drawColliders(
  graph: Pdag,
  judge: Judge,
  { allows }: Constraints,
): Pick<Orientation, 'ambiguous' | 'overruled'> {
  const ambiguous: Triple[] = [];
  const overruled: Triple[] = [];
  for (const middle of graph.neighbours.keys()) {
    for (const triple of unshieldedTriples(graph.neighbours, middle)) {
      const [x, , y] = triple;
      const verdict = judge(triple);
      if (verdict === 'ambiguous') ambiguous.push(triple);
      else if (verdict === 'non-collider') {
        if (!allows(middle, x) && !allows(middle, y)) overruled.push(triple);
      } else if (allows(x, middle) && allows(y, middle)) {
        graph.addHead(x, middle);
        graph.addHead(y, middle);
      } else overruled.push(triple);
    }
  }
  return { ambiguous, overruled };
}

function ambiguityOf(triples: readonly Triple[], count: number): Ambiguity {
  const pairOf = (x: number, y: number): number => Math.min(x, y) * count + Math.max(x, y);
  const pairs = Array.from({ length: count }, () => new Set<number>());
  for (const [x, middle, y] of triples) pairs[middle].add(pairOf(x, y));
  return (x, middle, y) => pairs[middle].has(pairOf(x, y));
}

function isValid(graph: Pdag, known: readonly Arrow[]): boolean {
  const parents = extendToDag(graph);
  if (!parents) return false;
  const implied = equivalenceClass(graph.neighbours, parents);
  for (const [from, to] of known) implied.addHead(from, to);
  applyRules(implied, ALL_RULES, () => false);
  return graph.neighbours.every((around, a) => around.every((b) => graph.directed(a, b) === implied.directed(a, b)));
}

/**
 * The skeleton holds every pair that the knowledge requires and none that it bans. `ballots` has one for each variable,
 * or none under the plain rule.
 */
export function orient(
  skeleton: Skeleton,
  rule: ColliderRule,
  ballots: readonly Ballot[],
  knowledge: Knowledge,
): Orientation {
  const { adjacency } = skeleton;
  const constraints = constraintsOf(knowledge);
  const graph = new Pdag(adjacency);
  const known = knownArrows(adjacency, constraints);
  for (const [from, to] of known) graph.addHead(from, to);
  const { ambiguous, overruled } = drawColliders(graph, judgeBy(rule, skeleton, ballots, constraints), constraints);
  const undecided = ambiguityOf([...ambiguous, ...overruled], adjacency.length);
  applyRules(graph, known.length > 0 ? ALL_RULES : PATTERN_RULES, undecided);
  return { edges: graph.edges(), ambiguous, overruled, valid: isValid(graph, known) };
}

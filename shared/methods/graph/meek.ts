/**
 * Meek's (1995) rules, which direct an edge a – b when b → a would make a cycle or a new collider. A rule finds all its
 * arrows before any is drawn (Colombo and Maathuis, 2014), so the order of the nodes plays no part, and an edge that it
 * directs both ways becomes a conflict. A conflict is a premise of no rule.
 */
import type { Arrow, Pdag } from './pdag.js';

/** Whether it is unknown if the unshielded triple is a collider. The ends come in either order. */
export type Ambiguity = (x: number, middle: number, y: number) => boolean;

/** Whether the undirected edge a – b must be a → b. */
type Rule = (graph: Pdag, a: number, b: number, ambiguous: Ambiguity) => boolean;

/** c → a – b, where c and b are not adjacent. */
const noNewCollider: Rule = (graph, a, b, ambiguous) =>
  graph.parents(a).some((c) => !graph.adjacent(c, b) && !ambiguous(c, a, b));

/** a → c → b */
const noCycle: Rule = (graph, a, b) => graph.parents(b).some((c) => graph.directed(a, c));

/** a – c → b and a – d → b, where c and d are not adjacent. */
const twoChains: Rule = (graph, a, b, ambiguous) => {
  const between = graph.parents(b).filter((c) => graph.undirected(a, c));
  return between.some((c) => between.some((d) => c < d && !graph.adjacent(c, d) && !ambiguous(c, a, d)));
};

/** a – c → d → b, where a and d are adjacent, and c and b are not. */
const longChain: Rule = (graph, a, b, ambiguous) => {
  const opens = (c: number): boolean => graph.undirected(a, c) && !graph.adjacent(c, b) && !ambiguous(c, a, b);
  return graph.parents(b).some((d) => graph.adjacent(a, d) && graph.parents(d).some(opens));
};

/** These complete any pattern of colliders. */
export const PATTERN_RULES: readonly Rule[] = [noNewCollider, noCycle, twoChains];

/** The fourth is needed once background knowledge has directed an edge. */
export const ALL_RULES: readonly Rule[] = [...PATTERN_RULES, longChain];

function arrowsAt(graph: Pdag, nodes: ReadonlySet<number>, rule: Rule, ambiguous: Ambiguity): Arrow[] {
  const arrows: Arrow[] = [];
  for (const a of nodes) {
    for (const b of graph.neighbours[a]) {
      if ((b < a && nodes.has(b)) || !graph.undirected(a, b)) continue;
      if (rule(graph, a, b, ambiguous)) arrows.push([a, b]);
      if (rule(graph, b, a, ambiguous)) arrows.push([b, a]);
    }
  }
  return arrows;
}

/**
 * Applies the rules in turn until none applies. Every round but the last uses up an undirected edge, so it ends. A rule
 * looks again only near the arrows drawn since its last turn, which keeps a long chain linear in time.
 */
export function applyRules(graph: Pdag, rules: readonly Rule[], ambiguous: Ambiguity): void {
  const pending = rules.map(() => new Set(graph.neighbours.keys()));
  while (pending.some((nodes) => nodes.size > 0)) {
    for (const [turn, rule] of rules.entries()) {
      const arrows = arrowsAt(graph, pending[turn], rule, ambiguous);
      pending[turn].clear();
      for (const [from, to] of arrows) graph.addHead(from, to);
      for (const head of new Set(arrows.map(([, to]) => to))) {
        for (const nodes of pending) for (const node of [head, ...graph.neighbours[head]]) nodes.add(node);
      }
    }
  }
}

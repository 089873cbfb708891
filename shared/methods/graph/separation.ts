/**
 * d-separation by reachability (Shachter's Bayes ball, 1998). A walk passes a node outside the conditioning set unless
 * both arrows point into it, and a node inside the set only if they do. Time is linear in the number of edges.
 */
import type { Neighbours } from './pdag.js';

export interface Relatives {
  readonly parents: Neighbours;
  readonly children: Neighbours;
}

/** The nodes that are d-connected to a source by `given`, which holds no source. */
export function connectedTo(
  { parents, children }: Relatives,
  sources: readonly number[],
  given: ReadonlySet<number>,
): Set<number> {
  const fromChild = new Set(sources);
  const fromParent = new Set<number>();
  const steps = sources.map((node) => ({ node, upward: true }));
  const enter = (nodes: readonly number[], upward: boolean): void => {
    const seen = upward ? fromChild : fromParent;
    for (const node of nodes) {
      if (!seen.has(node)) steps.push({ node, upward });
      seen.add(node);
    }
  };
  for (const { node, upward } of steps) {
    if (!given.has(node)) enter(children[node], false);
    if (upward !== given.has(node)) enter(parents[node], true);
  }
  return new Set(steps.map(({ node }) => node).filter((node) => !given.has(node)));
}

/** Walks along the arrows of a directed graph on numbered nodes, without recursion, so that long chains are safe. */
import type { Arrow, Neighbours } from './pdag.js';

/** For each of `count` nodes, the heads of its arrows, ascending and without repeats. */
export function targetsOf(count: number, arrows: readonly Arrow[]): Neighbours {
  const targets = Array.from({ length: count }, () => new Set<number>());
  for (const [from, to] of arrows) targets[from].add(to);
  return targets.map((nodes) => [...nodes].sort((a, b) => a - b));
}

/** A shortest path of one arrow or more from `start` to a goal, with both its ends. */
export function findPath(children: Neighbours, start: number, isGoal: (node: number) => boolean): number[] | undefined {
  const reachedFrom = new Map([[start, -1]]);
  for (const node of reachedFrom.keys()) {
    for (const child of children[node]) {
      if (isGoal(child)) {
        const path = [child];
        for (let step = node; step >= 0; step = reachedFrom.get(step) ?? -1) path.push(step);
        return path.reverse();
      }
      if (!reachedFrom.has(child)) reachedFrom.set(child, node);
    }
  }
  return undefined;
}

/** A directed cycle, whose last node repeats its first. */
export function findCycle(children: Neighbours): number[] | undefined {
  const parentCounts = new Int32Array(children.length);
  for (const child of children.flat()) parentCounts[child]++;
  const sources = [...children.keys()].filter((node) => parentCounts[node] === 0);
  for (const node of sources) {
    for (const child of children[node]) if (--parentCounts[child] === 0) sources.push(child);
  }
  // What keeps a parent after the sources are peeled off lies on a cycle or below one.
  for (const start of children.keys()) {
    const cycle = parentCounts[start] > 0 ? findPath(children, start, (node) => node === start) : undefined;
    if (cycle) return cycle;
  }
  return undefined;
}

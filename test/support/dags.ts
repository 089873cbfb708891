/** Random DAGs, and slow answers about them that come straight from the definitions. */
import fc from 'fast-check';
import { type Dag, makeDag } from '../../index.js';

type Arrows = Dag['arrows'];

/** Nodes are single letters, in an order that is unrelated to the arrows. */
export function dags(mostNodes: number, mostArrows: number): fc.Arbitrary<Dag> {
  const letters = [...'abcdefghijklmnop'].slice(0, mostNodes);
  return fc.shuffledSubarray(letters, { minLength: mostNodes - 2 }).chain((order) => {
    const pairs = order.flatMap((from, i) => order.slice(i + 1).map((to) => [from, to] as const));
    const maxLength = Math.min(mostArrows, pairs.length);
    return fc.subarray(pairs, { maxLength }).map((arrows) => makeDag(arrows, order));
  });
}

export const hasArrow = (arrows: Arrows, a: string, b: string) => arrows.some(([from, to]) => from === a && to === b);

export function descendants(arrows: Arrows, node: string): Set<string> {
  const found = new Set([node]);
  for (const reached of found) for (const [from, to] of arrows) if (from === reached) found.add(to);
  return found;
}

function colliders(arrows: Arrows): string {
  const apart = (a: string, b: string) => a < b && !hasArrow(arrows, a, b) && !hasArrow(arrows, b, a);
  const found = arrows.flatMap(([a, m]) => arrows.filter(([b, n]) => m === n && apart(a, b)).map(([b]) => a + m + b));
  return found.sort().join();
}

/** Every acyclic way to direct the edges that gives the same unshielded colliders. */
export function equivalentDags({ arrows }: Dag): Arrows[] {
  const wanted = colliders(arrows);
  return Array.from({ length: 2 ** arrows.length }, (_, flips) =>
    arrows.map(([a, b], i) => ((flips >> i) & 1 ? ([b, a] as const) : ([a, b] as const))),
  ).filter((other) => colliders(other) === wanted && other.every(([a, b]) => !descendants(other, b).has(a)));
}

/** The arrows that all the DAGs share, sorted, as `ab`. */
export function sharedArrows(members: Arrows[]): string[] {
  const shared = members[0].filter(([a, b]) => members.every((member) => hasArrow(member, a, b)));
  return shared.map((arrow) => arrow.join('')).sort();
}

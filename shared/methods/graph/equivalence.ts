/** Between a DAG and its Markov equivalence class: the DAGs with the same skeleton and the same unshielded colliders. */
import { applyRules, PATTERN_RULES } from './meek.js';
import { type Neighbours, Pdag, unshieldedTriples } from './pdag.js';

/** The CPDAG of the DAG in which each node has the given parents, in ascending order. */
export function equivalenceClass(neighbours: Neighbours, parents: Neighbours): Pdag {
  const graph = new Pdag(neighbours);
  for (const middle of neighbours.keys()) {
    for (const [x, , y] of unshieldedTriples(neighbours, middle, parents[middle])) {
      graph.addHead(x, middle);
      graph.addHead(y, middle);
    }
  }
  applyRules(graph, PATTERN_RULES, () => false);
  return graph;
}

/** Whether all the edges from `around` can point into `node` without reversing an arrow or making a new collider. */
function canBeSink(graph: Pdag, node: number, around: readonly number[]): boolean {
  const loose = around.filter((other) => !graph.directed(other, node));
  return (
    loose.every((a) => graph.undirected(a, node)) &&
    loose.every((a) => around.every((b) => a === b || graph.adjacent(a, b)))
  );
}

/**
 * The parents of each node in a DAG that keeps the graph's arrows and has no further collider, or undefined if there is
 * none. Sinks are taken off one by one (Dor and Tarsi, 1992); a node is tried again only when it loses a neighbour.
 */
export function extendToDag(graph: Pdag): Neighbours | undefined {
  const parents = new Map<number, number[]>();
  const pending = new Set(graph.neighbours.keys());
  for (const node of pending) {
    pending.delete(node);
    const around = graph.neighbours[node].filter((other) => !parents.has(other));
    if (!canBeSink(graph, node, around)) continue;
    parents.set(node, around);
    for (const other of around) pending.add(other);
  }
  if (parents.size < graph.neighbours.length) return undefined;
  return graph.neighbours.map((_, node) => parents.get(node) ?? []);
}

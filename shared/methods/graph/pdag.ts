/**
 * A partially directed graph on numbered nodes: a fixed skeleton, and arrowheads that are only ever added. An edge
 * with no head is undirected, with one directed, and with two a conflict. Memory grows with the edges, not the pairs.
 */

/** For each node, its neighbours in ascending order. */
export type Neighbours = readonly (readonly number[])[];

export type Arrow = readonly [from: number, to: number];

/** A path x – middle – y whose ends are not adjacent, with x < y. */
export type Triple = readonly [x: number, middle: number, y: number];

/** An undirected edge or a conflict runs from its lesser node. */
export interface Edge<Node = number> {
  readonly from: Node;
  readonly to: Node;
  readonly type: 'directed' | 'undirected' | 'conflict';
}

/** The position of `node` in an ascending list, or −1. */
export function positionIn(nodes: ArrayLike<number>, node: number): number {
  let low = 0;
  let high = nodes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (nodes[middle] < node) low = middle + 1;
    else high = middle;
  }
  return low < nodes.length && nodes[low] === node ? low : -1;
}

/** The triples through `middle` whose ends are both among `ends`, which is ascending. */
export function* unshieldedTriples(
  neighbours: Neighbours,
  middle: number,
  ends = neighbours[middle],
): Generator<Triple> {
  for (let i = 0; i < ends.length; i++) {
    for (let j = i + 1; j < ends.length; j++) {
      if (positionIn(neighbours[ends[i]], ends[j]) < 0) yield [ends[i], middle, ends[j]];
    }
  }
}

export class Pdag {
  readonly neighbours: Neighbours;
  /** For each node, the neighbours whose edge has a head at that node. */
  private readonly heads: readonly Set<number>[];

  constructor(neighbours: Neighbours) {
    this.neighbours = neighbours;
    this.heads = neighbours.map(() => new Set());
  }

  addHead(from: number, to: number): void {
    this.heads[to].add(from);
  }

  adjacent(a: number, b: number): boolean {
    return positionIn(this.neighbours[a], b) >= 0;
  }

  directed(from: number, to: number): boolean {
    return this.heads[to].has(from) && !this.heads[from].has(to);
  }

  undirected(a: number, b: number): boolean {
    return !this.heads[a].has(b) && !this.heads[b].has(a) && this.adjacent(a, b);
  }

  parents(node: number): number[] {
    return [...this.heads[node]].filter((from) => !this.heads[from].has(node));
  }

  /** Every edge once, in ascending order of its lesser node and then its greater. */
  edges(): Edge[] {
    return this.neighbours.flatMap((around, a) => around.filter((b) => a < b).map((b) => this.edge(a, b)));
  }

  private edge(a: number, b: number): Edge {
    if (this.directed(a, b)) return { from: a, to: b, type: 'directed' };
    if (this.directed(b, a)) return { from: b, to: a, type: 'directed' };
    return { from: a, to: b, type: this.heads[a].has(b) ? 'conflict' : 'undirected' };
  }
}

/** Directed acyclic graphs on named nodes, as the library offers them. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { compareCodePoints } from '../../table/table.js';
import { validate } from '../../validate.js';
import { quote, quotePath, suggest } from '../../wording.js';
import { equivalenceClass } from './equivalence.js';
import { findCycle, targetsOf } from './paths.js';
import type { Arrow, Edge, Neighbours } from './pdag.js';
import { connectedTo, type Relatives } from './separation.js';

type NamedArrow = readonly [from: string, to: string];

/** Plain data, which survives JSON. */
export interface Dag {
  readonly nodes: readonly string[];
  readonly arrows: readonly NamedArrow[];
}

/** A row of the `edges` table of `pc`. */
export type GraphEdge = Edge<string>;

/** Nodes are numbered in the order of their names. */
interface NumberedDag extends Relatives {
  readonly names: readonly string[];
  readonly neighbours: Neighbours;
  numberOf(name: string, place: string): number;
}

const dagSchema = z.object({ nodes: z.array(z.string()), arrows: z.array(z.tuple([z.string(), z.string()])) });
const nodesSchema = z.union([z.string(), z.array(z.string())]);

export function numberDag(dag: Dag): NumberedDag {
  const { nodes, arrows } = validate(dagSchema, dag, ['dag']);
  const names = [...new Set(nodes)].sort(compareCodePoints);
  const numbers = new Map(names.map((name, node) => [name, node]));
  const numberOf = (name: string, place: string): number => {
    const node = numbers.get(name);
    if (node === undefined) throw new InputError(`${place}: no node ${quote(name)}; ${suggest(name, names)}`);
    return node;
  };
  const forward = arrows.map(([from, to]): Arrow => [numberOf(from, 'arrows'), numberOf(to, 'arrows')]);
  const backward = forward.map(([from, to]): Arrow => [to, from]);
  const children = targetsOf(names.length, forward);
  const cycle = findCycle(children)?.map((node) => names[node]);
  if (cycle) throw new InputError(`arrows: ${quotePath(cycle)} is a cycle; drop one of its arrows`);
  const neighbours = targetsOf(names.length, [...forward, ...backward]);
  return { names, numberOf, children, parents: targetsOf(names.length, backward), neighbours };
}

export function nameEdges(edges: readonly Edge[], names: readonly string[]): GraphEdge[] {
  return edges.map(({ from, to, type }) => ({ from: names[from], to: names[to], type }));
}

/** The DAG with these arrows. `nodes` adds nodes that no arrow touches. A cycle is refused. */
export function makeDag(arrows: readonly NamedArrow[], nodes: readonly string[] = []): Dag {
  const given = validate(dagSchema, { nodes, arrows });
  const { names, children } = numberDag({ ...given, nodes: [...given.nodes, ...given.arrows.flat()] });
  return {
    nodes: names,
    arrows: children.flatMap((heads, from) => heads.map((to): NamedArrow => [names[from], names[to]])),
  };
}

/** Whether `given` blocks every path between `x` and `y`. Each is a node or a list of nodes, and they share none. */
export function dSeparated(
  dag: Dag,
  x: string | readonly string[],
  y: string | readonly string[],
  given: string | readonly string[] = [],
): boolean {
  const graph = numberDag(dag);
  const places = new Map<string, string>();
  const read = (nodes: string | readonly string[], place: string): number[] =>
    [validate(nodesSchema, nodes, [place])].flat().map((name) => {
      const other = places.get(name) ?? place;
      if (other !== place) throw new InputError(`${place}: ${quote(name)} is also in ${other}; keep it in one`);
      places.set(name, place);
      return graph.numberOf(name, place);
    });
  const [sources, targets] = [read(x, 'x'), read(y, 'y')];
  const connected = connectedTo(graph, sources, new Set(read(given, 'given')));
  return !targets.some((node) => connected.has(node));
}

/** The DAG's equivalence class: an edge is directed if every DAG with the same d-separations directs it that way. */
export function toCpdag(dag: Dag): GraphEdge[] {
  const { names, neighbours, parents } = numberDag(dag);
  return nameEdges(equivalenceClass(neighbours, parents).edges(), names);
}

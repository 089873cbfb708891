/**
 * The figure of a graph: each connected part in layers by dagre, or a summary if it is too large to read. The layout
 * is done here and not in the report, so that only the analyses which have a graph load the library.
 */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
import { displayText } from '../wording.js';
import type { GraphFigure, GraphPart, GraphSummary } from './figure.js';

/** An edge between two different nodes, by their names. Two nodes have one edge at most. */
export interface GraphEdge extends Pick<GraphPart['edges'][number], 'type' | 'weight'> {
  readonly from: string;
  readonly to: string;
}

type Neighbours = ReadonlyMap<string, readonly string[]>;

const EDGE_SIGNS = { directed: '→', undirected: '—', conflict: '↔' } as const;
const MOST_NODES = 80;
const MOST_EDGES = 120;
const BEST_CONNECTED = 10;
const LONGEST_LABEL = 18;
const BOX = { height: 26, padding: 18, character: 7.2, wideCharacter: 12.5 };
const LAYER_GAPS = { TB: 80, LR: 130 };
const STRAIGHT_END = 18;
/** The widest drawing whose labels can be read when it is shrunk to the page. */
const PAGE_WIDTH = 1250;

function neighboursOf(nodes: readonly string[], edges: readonly GraphEdge[]): Neighbours {
  const neighbours = new Map(nodes.map((name): [string, string[]] => [name, []]));
  for (const { from, to } of edges) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  return neighbours;
}

/** The connected parts that have an edge, from the largest. */
function connectedParts(neighbours: Neighbours): Set<string>[] {
  const parts: Set<string>[] = [];
  const seen = new Set<string>();
  for (const [start, adjacent] of neighbours) {
    if (seen.has(start) || adjacent.length === 0) continue;
    const part = new Set([start]);
    for (const name of part) {
      seen.add(name);
      for (const next of neighbours.get(name) ?? []) part.add(next);
    }
    parts.push(part);
  }
  return parts.sort((a, b) => b.size - a.size);
}

function boxWidth(label: string): number {
  const widths = [...label].map((each) =>
    /[MWmw@%\u2e80-\u{10ffff}]/u.test(each) ? BOX.wideCharacter : BOX.character,
  );
  return Math.round(widths.reduce((sum, width) => sum + width, BOX.padding));
}

function describe({ from, to, type, weight }: GraphEdge): string {
  const ends = `${displayText(from)} ${EDGE_SIGNS[type]} ${displayText(to)}`;
  return weight === undefined ? ends : `${ends} (${Number(weight.toPrecision(2))})`;
}

type Point = GraphPart['edges'][number]['points'][number];

/**
 * dagre's points lie in a layer and between two layers by turns, and lines through them can pass behind boxes.
 * This route leaves and enters boxes squarely, and moves sideways only between layers.
 */
function route(points: readonly Point[], from: NodeLabel, to: NodeLabel, rankdir: 'TB' | 'LR'): Point[] {
  const [along, across, depth, breadth] =
    rankdir === 'TB' ? (['y', 'x', 'height', 'width'] as const) : (['x', 'y', 'width', 'height'] as const);
  const place = (down: number, aside: number): Point => pixel({ [along]: down, [across]: aside });
  const sign = Math.sign(pixel(to)[along] - pixel(from)[along]);
  const port = (box: NodeLabel, side: number, towards: Point): Point => {
    const centre = pixel(box);
    const offset = towards[across] - centre[across];
    const share = offset / (Math.abs(offset) + LAYER_GAPS.TB);
    return place(centre[along] + (side * box[depth]) / 2, centre[across] + 0.45 * share * box[breadth]);
  };
  const last = points.length - 1;
  const stops = points.with(0, port(from, sign, points[2])).with(last, port(to, -sign, points[last - 2]));
  const reach = sign * (LAYER_GAPS[rankdir] / 2 - STRAIGHT_END);
  const bends = stops.flatMap((stop, i) =>
    i % 2 === 1
      ? [place(stop[along] - reach, stops[i - 1][across]), place(stop[along] + reach, stops[i + 1][across])]
      : [],
  );
  return [stops[0], ...bends, stops[last]];
}

function pixel({ x = 0, y = 0 }: Partial<Point>): Point {
  return { x: Math.round(x), y: Math.round(y) };
}

function inLayers(names: readonly string[], edges: readonly GraphEdge[], rankdir: 'TB' | 'LR'): GraphPart {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir, nodesep: 16, edgesep: 12, ranksep: LAYER_GAPS[rankdir], marginx: 4, marginy: 4 });
  // The library keys plain objects by a node's id, so that is never a user's name.
  const ids = new Map(names.map((name, i) => [name, `n${i}`]));
  const labels = names.map((name) => displayText(name, LONGEST_LABEL));
  const boxes = labels.map((label): NodeLabel => ({ width: boxWidth(label), height: BOX.height }));
  const routes = edges.map((): EdgeLabel => ({}));
  for (const [i, box] of boxes.entries()) graph.setNode(`n${i}`, box);
  for (const [i, { from, to }] of edges.entries()) graph.setEdge(`${ids.get(from)}`, `${ids.get(to)}`, routes[i]);
  layout(graph);
  const boxOf = (name: string): NodeLabel => boxes[names.indexOf(name)];
  return {
    width: Math.ceil(graph.graph().width ?? 0),
    height: Math.ceil(graph.graph().height ?? 0),
    nodes: boxes.map((box, i) => ({
      name: names[i],
      label: labels[i],
      ...pixel(box),
      width: box.width,
      height: box.height,
    })),
    edges: edges.map((edge, i) => ({
      type: edge.type,
      ...(edge.weight === undefined ? {} : { weight: edge.weight }),
      description: describe(edge),
      points: route(routes[i].points ?? [], boxOf(edge.from), boxOf(edge.to), rankdir),
    })),
  };
}

/** Arrows point down, or to the right if the part is too wide for the page and that makes it narrower. */
function layOut(part: ReadonlySet<string>, allEdges: readonly GraphEdge[]): GraphPart {
  const edges = allEdges.filter(({ from }) => part.has(from));
  const down = inLayers([...part], edges, 'TB');
  if (down.width <= PAGE_WIDTH) return down;
  const across = inLayers([...part], edges, 'LR');
  return across.width < down.width ? across : down;
}

function summarise(neighbours: Neighbours, parts: readonly ReadonlySet<string>[], edgeCount: number): GraphSummary {
  const ranked = [...neighbours].map(([name, { length }]) => ({ name, degree: length }));
  ranked.sort((a, b) => b.degree - a.degree);
  const degreeCounts = new Array<number>(ranked[0].degree + 1).fill(0);
  for (const { degree } of ranked) degreeCounts[degree]++;
  return {
    nodeCount: ranked.length,
    edgeCount,
    degreeCounts,
    bestConnected: ranked.slice(0, BEST_CONNECTED),
    partSizes: parts.map(({ size }) => size),
  };
}

/** `caption` says how to read the drawing, and `summaryCaption` stands in its place when there is none. */
export function graphFigure(
  nodes: readonly string[],
  edges: readonly GraphEdge[],
  { title, caption, summaryCaption }: { title: string; caption: string; summaryCaption: string },
): GraphFigure {
  const neighbours = neighboursOf(nodes, edges);
  const parts = connectedParts(neighbours);
  const isolated = nodes.filter((name) => neighbours.get(name)?.length === 0);
  if (nodes.length - isolated.length > MOST_NODES || edges.length > MOST_EDGES) {
    return {
      kind: 'graph',
      title,
      caption: summaryCaption,
      isolated,
      view: summarise(neighbours, parts, edges.length),
    };
  }
  return { kind: 'graph', title, caption, isolated, view: { parts: parts.map((part) => layOut(part, edges)) } };
}

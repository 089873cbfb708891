/** A learned graph as a figure for the report, and as DOT and GraphML files for other programs. */
import type { Figure } from '../figure.js';
import { type GraphEdge, graphFigure } from '../graph-figure.js';

/** An edge between two nodes, by their names. */
export interface DrawnEdge extends Omit<GraphEdge, 'weight'> {
  /** The share of the bootstrap resamples that have the edge. */
  readonly frequency?: number;
}

const DOT_STYLES = { directed: [], undirected: ['dir=none'], conflict: ['dir=both', 'style=dashed'] } as const;
/** Control characters but tab and the line ends, and the rest of what XML 1.0 cannot hold. */
const UNWRITABLE = /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

function writable(text: string): string {
  return text.replace(UNWRITABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function dotText(text: string): string {
  return `"${writable(text.replace(/["\\]/g, '\\$&')).replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
}

/** Graphviz reads HTML entities in a label, and takes a name that starts with % for one of its own. */
function dotNode(name: string): string {
  return `  ${dotText(name)}${/^%|&/.test(name) ? ` [label=${dotText(name.replaceAll('&', '&amp;'))}]` : ''};`;
}

function dotEdge({ from, to, type, frequency }: DrawnEdge): string {
  const shares = frequency === undefined ? [] : [`frequency="${frequency}"`, `label="${frequency.toFixed(2)}"`];
  return `  ${dotText(from)} -> ${dotText(to)} [${[`type=${type}`, ...DOT_STYLES[type], ...shares].join(', ')}];`;
}

function dot(nodes: readonly string[], edges: readonly DrawnEdge[]): string {
  return [
    'digraph pc {',
    '  node [shape=box, style=rounded];',
    ...nodes.map(dotNode),
    ...edges.map(dotEdge),
    '}\n',
  ].join('\n');
}

function xmlText(text: string): string {
  return writable(text).replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** An edge with no one direction is an arc each way, since NetworkX and igraph cannot read a mixed graph. */
function graphMl(nodes: readonly string[], edges: readonly DrawnEdge[]): string {
  const ids = new Map(nodes.map((name, i) => [name, `n${i}`]));
  const arcs = edges.flatMap((edge) =>
    edge.type === 'directed' ? edge : [edge, { ...edge, from: edge.to, to: edge.from }],
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    '  <key id="name" for="node" attr.name="name" attr.type="string"/>',
    '  <key id="type" for="edge" attr.name="type" attr.type="string"/>',
    '  <key id="frequency" for="edge" attr.name="frequency" attr.type="double"/>',
    '  <graph id="pc" edgedefault="directed">',
    ...nodes.map((name) => `    <node id="${ids.get(name)}"><data key="name">${xmlText(name)}</data></node>`),
    ...arcs.map(({ from, to, type, frequency }) => {
      const share = frequency === undefined ? '' : `<data key="frequency">${frequency}</data>`;
      return `    <edge source="${ids.get(from)}" target="${ids.get(to)}"><data key="type">${type}</data>${share}</edge>`;
    }),
    '  </graph>',
    '</graphml>\n',
  ].join('\n');
}

function captionOf(edges: readonly DrawnEdge[]): string {
  if (edges.length === 0) return 'No two columns are joined by an edge.';
  const sentences = [
    [
      edges.some(({ type }) => type === 'directed'),
      'An arrow points from cause to effect, if no common cause is unmeasured.',
    ],
    [edges.some(({ type }) => type === 'undirected'), 'A blue line is an edge whose direction the data leave open.'],
    [
      edges.some(({ type }) => type === 'conflict'),
      'A dashed orange line is an edge whose direction the tests disagree on.',
    ],
    [edges.some(({ frequency }) => frequency !== undefined), 'The thicker a line, the more resamples have that edge.'],
  ] as const;
  return sentences.flatMap(([applies, sentence]) => (applies ? sentence : [])).join(' ');
}

/** The `figures` and `files` of a result. */
export function drawing(
  nodes: readonly string[],
  edges: readonly DrawnEdge[],
): { figures: Figure[]; files: Record<'graph.dot' | 'graph.graphml', string> } {
  const weighted = edges.map(({ from, to, type, frequency }) => ({ from, to, type, weight: frequency }));
  const figure = graphFigure(nodes, weighted, {
    title: 'Graph',
    caption: captionOf(edges),
    summaryCaption: 'The graph is too large to draw here. graph.dot and graph.graphml hold all of it.',
  });
  return { figures: [figure], files: { 'graph.dot': dot(nodes, edges), 'graph.graphml': graphMl(nodes, edges) } };
}

/** A graph that is already laid out, as boxes and curves, or the summary of one that is too large to draw. */
import { barX, gridX, gridY, rectY } from '@observablehq/plot';
import type { GraphFigure, GraphPart, GraphSummary } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { html, type Markup, quantity } from '../html.js';
import { COLOURS } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, GRID, panel, panelGrid, tickText } from './plot.js';

type Edge = GraphPart['edges'][number];
type Point = Edge['points'][number];

const ARROW = { length: 9, halfWidth: 3.8 };
const MOST_ISOLATED = 60;
const MOST_BARS = 10;
const LONGEST_NAME = 16;
/** A wider drawing scrolls, since its labels would be too small to read. */
const SMALLEST_SCALE = 0.7;

function at(x: number, y: number): string {
  return `${Number(x.toFixed(1))} ${Number(y.toFixed(1))}`;
}

/** Straight at both ends, and rounded at each point between. */
function curve(points: readonly Point[]): string {
  const bends = points.slice(1, -1).map(({ x, y }, i) => {
    const next = points[i + 2];
    const share = i + 3 === points.length ? 1 : 0.5;
    return `Q${at(x, y)} ${at(x + share * (next.x - x), y + share * (next.y - y))}`;
  });
  return `M${at(points[0].x, points[0].y)}${bends.join('')}`;
}

/** An arrowhead at `tip`, and the point at its base where the line stops. */
function arrowhead(tip: Point, before: Point): { shape: string; base: Point } {
  const [dx, dy] = [tip.x - before.x, tip.y - before.y];
  const distance = Math.sqrt(dx * dx + dy * dy) || 1;
  const base = { x: tip.x - (ARROW.length * dx) / distance, y: tip.y - (ARROW.length * dy) / distance };
  const [x, y] = [(ARROW.halfWidth * dy) / distance, (-ARROW.halfWidth * dx) / distance];
  return { shape: `M${at(tip.x, tip.y)}L${at(base.x + x, base.y + y)}L${at(base.x - x, base.y - y)}z`, base };
}

function colourOf({ type, weight = 0 }: Edge): string {
  if (type === 'conflict' || weight < 0) return COLOURS.contrast;
  return type === 'directed' ? COLOURS.ink : COLOURS.main;
}

function drawEdge(edge: Edge): Markup {
  const { type, weight, points } = edge;
  const last = points.length - 1;
  const start = type === 'conflict' ? arrowhead(points[0], points[1]) : undefined;
  const end = type === 'undirected' ? undefined : arrowhead(points[last], points[last - 1]);
  const path = curve([start?.base ?? points[0], ...points.slice(1, last), end?.base ?? points[last]]);
  const width = weight === undefined ? 1.3 : (0.5 + 2.5 * Math.abs(weight)).toFixed(1);
  const dashes = type === 'conflict' ? html` stroke-dasharray="5 3"` : '';
  const heads = end ? html`<path d="${start?.shape ?? ''}${end.shape}" fill="${colourOf(edge)}"/>` : '';
  return html`<g><title>${edge.description}</title><path d="${path}" fill="none" stroke="${colourOf(edge)}" stroke-width="${width}"${dashes}/>${heads}</g>`;
}

function drawNode({ name, label, x, y, width, height }: GraphPart['nodes'][number]): Markup {
  return html`<g><title>${displayText(name)}</title><rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}" rx="6" fill="#f4f9fd" stroke="${COLOURS.muted}"/><text x="${x}" y="${y}" dy=".34em">${label}</text></g>`;
}

function drawPart({ width, height, nodes, edges }: GraphPart): Markup {
  const description = `${quantity(nodes.length, 'node')} joined by ${quantity(edges.length, 'edge')}`;
  return html`<svg role="img" aria-label="${description}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" style="min-width:${Math.round(SMALLEST_SCALE * width)}px" font-size="12" text-anchor="middle">${edges.map(drawEdge)}${nodes.map(drawNode)}</svg>\n`;
}

function countScale(counts: readonly number[]): {
  ticks: number;
  tickSize: number;
  tickFormat: typeof tickText;
  label: null;
} {
  const ticks = Math.min(
    4,
    counts.reduce((most, count) => Math.max(most, count), 1),
  );
  return { ticks, tickSize: 0, tickFormat: tickText, label: null };
}

function rankedBars(title: string, subtitle: string, labels: readonly string[], counts: readonly number[]): Markup {
  const x = countScale(counts);
  return panel(title, subtitle, {
    marginBottom: 24,
    marginLeft: 10 + CHARACTER_WIDTH * Math.max(...labels.map(({ length }) => length)),
    x,
    y: { type: 'band', domain: [...labels.keys()], tickFormat: (i: number) => labels[i], tickSize: 0, label: null },
    marks: [
      gridX({ ...GRID, ticks: x.ticks }),
      barX([...counts], { y: (_, i) => i, x: (count) => count, fill: COLOURS.main }),
    ],
  });
}

function drawSummary({ nodeCount, edgeCount, degreeCounts, bestConnected, partSizes }: GraphSummary): Markup {
  const bins = degreeCounts.flatMap((count, degree) =>
    count > 0 ? { from: degree - 0.4, to: degree + 0.4, count } : [],
  );
  const y = countScale(degreeCounts);
  const largest = partSizes.slice(0, MOST_BARS);
  const panels = [
    panel('Nodes', 'by number of neighbours', {
      marginBottom: 24,
      x: countScale([degreeCounts.length - 1]),
      y,
      marks: [
        gridY({ ...GRID, ticks: y.ticks }),
        rectY(bins, { x1: 'from', x2: 'to', y1: 0, y2: 'count', fill: COLOURS.main, stroke: COLOURS.main }),
      ],
    }),
    rankedBars(
      'Best connected',
      'neighbours',
      bestConnected.map(({ name }) => displayText(name, LONGEST_NAME)),
      bestConnected.map(({ degree }) => degree),
    ),
    rankedBars(
      'Largest connected parts',
      'nodes',
      largest.map((size) => quantity(size, 'node')),
      largest,
    ),
  ];
  return html`<p style="margin-bottom:.75rem">${quantity(nodeCount, 'node')} and ${quantity(edgeCount, 'edge')}, in ${quantity(partSizes.length, 'connected part')} of two or more nodes.</p>${panelGrid(panels)}`;
}

function listIsolated(names: readonly string[]): Markup {
  if (names.length === 0) return html``;
  const listed = names.slice(0, MOST_ISOLATED).map((name) => displayText(name));
  const rest = names.length > listed.length ? ` and ${quantity(names.length - listed.length, 'other')}` : '';
  return html`<p class="note">${quantity(names.length, 'node')} with no edge: ${listed.join(', ')}${rest}.</p>`;
}

export function drawGraph({ title, view, isolated }: GraphFigure): Drawing {
  const body =
    'parts' in view
      ? html`<div class="scroll" tabindex="0" role="region" aria-label="${title}" style="display:flex;flex-wrap:wrap;gap:1.5rem 2rem;align-items:start">${view.parts.map(drawPart)}</div>`
      : drawSummary(view);
  return { body: html`${body}${listIsolated(isolated)}`, shown: [] };
}

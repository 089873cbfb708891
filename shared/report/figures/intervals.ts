/** Estimates with their intervals, one to a row. It is drawn twice, for wide pages and for phones. */
import { dot, gridX, ruleX, ruleY } from '@observablehq/plot';
import type { IntervalsFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, html, type Markup } from '../html.js';
import { COLOURS } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, extent, GRID, svg, tickText } from './plot.js';

const MOST_ROWS = 60;
const ROW_HEIGHT = 28;
const LAYOUTS = [
  { name: 'wide', width: 720, longestLabel: 36, ticks: 7 },
  { name: 'narrow', width: 340, longestLabel: 18, ticks: 3 },
] as const;

function drawLayout(figure: IntervalsFigure, { name, width, longestLabel, ticks }: (typeof LAYOUTS)[number]): Markup {
  const rows = figure.rows.slice(0, MOST_ROWS).map((row, position) => ({ ...row, position }));
  const labels = rows.map((row) => displayText(row.label, longestLabel));
  const reference = figure.reference === undefined ? [] : [figure.reference];
  const [low, high] = extent([...reference, ...rows.flatMap((row) => [row.lower, row.estimate, row.upper])]);
  const bounded = rows.map((row) => ({ ...row, lower: Math.max(low, row.lower), upper: Math.min(high, row.upper) }));
  const estimated = rows.filter((row) => Number.isFinite(row.estimate));
  const drawn = svg(figure.title, {
    width,
    height: rows.length * ROW_HEIGHT + 32,
    marginTop: 4,
    marginBottom: 28,
    marginLeft: 16 + CHARACTER_WIDTH * Math.max(1, ...labels.map((label) => label.length)),
    x: { domain: [low, high], inset: 10, ticks, tickSize: 0, tickPadding: 8, tickFormat: tickText, label: null },
    y: {
      type: 'point',
      domain: rows.map((row) => row.position),
      tickFormat: (position: number) => labels[position],
      tickSize: 0,
      label: null,
    },
    marks: [
      gridX({ ...GRID, ticks }),
      ruleX(reference, { stroke: COLOURS.muted, strokeDasharray: '4 3' }),
      ruleY(bounded, { y: 'position', x1: 'lower', x2: 'upper', stroke: COLOURS.main, strokeWidth: 2 }),
      dot(estimated, { y: 'position', x: 'estimate', r: 4, fill: COLOURS.main, stroke: 'white', strokeWidth: 1 }),
    ],
  });
  return html`<div class="${name}">${drawn}</div>`;
}

export function drawIntervals(figure: IntervalsFigure): Drawing {
  return {
    body: html`${LAYOUTS.map((layout) => drawLayout(figure, layout))}`,
    shown: firstOf(MOST_ROWS, figure.rows.length, 'estimate'),
  };
}

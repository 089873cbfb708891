/**
 * Estimates with their intervals, one to a row. Where a common axis would shrink some intervals to dots, as terms in
 * different units do, each row gets its own scale about the reference and its ends are labelled.
 * The figure is drawn twice, for wide pages and for phones.
 */
import { dot, gridX, type Markish, ruleX, ruleY, text } from '@observablehq/plot';
import type { IntervalsFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, html, type Markup } from '../html.js';
import { COLOURS } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, extent, GRID, svg, tickText } from './plot.js';

type Row = IntervalsFigure['rows'][number];

interface Scaled {
  /** The rows as they are placed on the axis. */
  readonly placed: readonly (Row & { position: number; given: Row })[];
  readonly reference: readonly number[];
  readonly domain: readonly [number, number];
  readonly ownScales: boolean;
}

const MOST_ROWS = 60;
const ROW_HEIGHT = 30;
/** An interval shorter than this share of a common axis cannot be read. */
const SHORTEST_SHARE = 0.02;
const LAYOUTS = [
  { name: 'wide', width: 760, longestLabel: 36, ticks: 7 },
  { name: 'narrow', width: 350, longestLabel: 16, ticks: 3 },
] as const;

function pointsOf(row: Row): number[] {
  return [row.lower, row.estimate, row.upper].filter(Number.isFinite);
}

/** The row with the reference at 0 and its farthest point at 1 or -1. */
function onOwnScale(row: Row, reference: number): Row {
  const reach = Math.max(0, ...pointsOf(row).map((value) => Math.abs(value - reference))) || 1;
  const [lower, estimate, upper] = [row.lower, row.estimate, row.upper].map((value) => (value - reference) / reach);
  return { ...row, lower, estimate, upper };
}

function scale(rows: readonly Row[], given: number | undefined): Scaled {
  const common = given === undefined ? [] : [given];
  const [least, most] = extent([...common, ...rows.flatMap(pointsOf)]);
  const ownScales = given !== undefined && rows.some((row) => row.upper - row.lower < SHORTEST_SHARE * (most - least));
  const moved = ownScales ? rows.map((row) => onOwnScale(row, given)) : rows;
  const reference = ownScales ? [0] : common;
  const [low, high] = extent([...reference, ...moved.flatMap(pointsOf)]);
  const placed = moved.map((row, position) => {
    return {
      ...row,
      lower: Math.max(low, row.lower),
      upper: Math.min(high, row.upper),
      position,
      given: rows[position],
    };
  });
  return { placed, reference, domain: [low, high], ownScales };
}

function endLabel({ placed }: Scaled, end: 'lower' | 'upper'): Markish {
  return text(placed, {
    x: end,
    y: 'position',
    text: ({ given }) => tickText(Number(given[end].toPrecision(3))),
    textAnchor: end === 'lower' ? 'end' : 'start',
    dx: end === 'lower' ? -6 : 6,
    fill: COLOURS.muted,
    stroke: 'white',
    strokeWidth: 6,
  });
}

function drawLayout(title: string, scaled: Scaled, layout: (typeof LAYOUTS)[number]): Markup {
  const { placed, reference, domain, ownScales } = scaled;
  const { name, width, longestLabel, ticks } = layout;
  const labels = placed.map((row) => displayText(row.label, longestLabel));
  const estimated = placed.filter((row) => Number.isFinite(row.estimate));
  const marginBottom = ownScales ? 4 : 28;
  const axis = { inset: 10, ticks, tickSize: 0, tickPadding: 8, tickFormat: tickText, label: null };
  const drawn = svg(title, {
    width,
    height: placed.length * ROW_HEIGHT + 4 + marginBottom,
    marginTop: 4,
    marginRight: ownScales ? 0 : 20,
    marginBottom,
    marginLeft: 16 + CHARACTER_WIDTH * Math.max(1, ...labels.map((label) => label.length)),
    x: { domain, ...(ownScales ? { axis: null, inset: 52 } : axis) },
    y: {
      type: 'point',
      domain: placed.map((row) => row.position),
      tickFormat: (position: number) => labels[position],
      tickSize: 0,
      label: null,
    },
    marks: [
      ownScales ? ruleY(placed, { y: 'position', ...GRID }) : gridX({ ...GRID, ticks }),
      ruleX(reference, { stroke: COLOURS.muted, strokeDasharray: '4 3' }),
      ownScales ? [endLabel(scaled, 'lower'), endLabel(scaled, 'upper')] : null,
      ruleY(placed, { y: 'position', x1: 'lower', x2: 'upper', stroke: COLOURS.main, strokeWidth: 2 }),
      dot(estimated, { y: 'position', x: 'estimate', r: 4.5, fill: COLOURS.main, stroke: 'white', strokeWidth: 1 }),
    ],
  });
  return html`<div class="${name}">${drawn}</div>`;
}

export function drawIntervals({ title, rows, reference }: IntervalsFigure): Drawing {
  const scaled = scale(rows.slice(0, MOST_ROWS), reference);
  const scales = scaled.ownScales ? [`each row on its own scale, with the dashed line at ${reference}`] : [];
  return {
    body: html`${LAYOUTS.map((layout) => drawLayout(title, scaled, layout))}`,
    shown: [...firstOf(MOST_ROWS, rows.length, 'estimate'), ...scales],
  };
}

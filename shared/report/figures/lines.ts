/** Small multiples of curves over a common x, such as the traces of chains. */
import { dot, gridY, line, text } from '@observablehq/plot';
import type { LinesFigure } from '../../analyses/figure.js';
import { firstOf, type Markup, quantity } from '../html.js';
import { COLOURS, PALETTE } from '../style.js';
import { type Drawing, extent, GRID, MOST_PANELS, panel, panelGrid, tickText } from './plot.js';

const MOST_SERIES = 20;
const MOST_POINTS = 100;

/** Evenly spaced positions, the first and last among them. */
function thinned(count: number): number[] {
  if (count <= MOST_POINTS) return Array.from({ length: count }, (_, i) => i);
  return Array.from({ length: MOST_POINTS }, (_, i) => Math.round((i * (count - 1)) / (MOST_POINTS - 1)));
}

function drawPanel({ x, xLabel }: LinesFigure, { title, yLabel, series }: LinesFigure['panels'][number]): Markup {
  const positions = thinned(x.length);
  const points = series.slice(0, MOST_SERIES).flatMap((values, curve) =>
    positions.map((at, i) => ({
      curve,
      x: x[at],
      y: Number.isFinite(values[at]) ? values[at] : Number.NaN,
      alone: !Number.isFinite(values[positions[i - 1]]) && !Number.isFinite(values[positions[i + 1]]),
    })),
  );
  const isolated = points.filter((point) => point.alone && !Number.isNaN(point.y));
  const many = series.length > PALETTE.length;
  const xTicks = x.length <= 6 ? x : 5;
  const colour = (point: { curve: number }): string => PALETTE[point.curve % PALETTE.length];
  return panel(title, yLabel, {
    x: { domain: extent(x), ticks: xTicks, tickSize: 3, tickFormat: tickText, label: null },
    y: {
      domain: extent(points.map((point) => point.y)),
      nice: 4,
      ticks: 4,
      tickSize: 0,
      tickFormat: tickText,
      label: null,
    },
    color: { type: 'identity' },
    marks: [
      gridY({ ...GRID, ticks: 4 }),
      line(points, {
        x: 'x',
        y: 'y',
        z: 'curve',
        stroke: colour,
        strokeWidth: many ? 1 : 1.5,
        opacity: many ? 0.65 : 1,
      }),
      isolated.length > 0 ? dot(isolated, { x: 'x', y: 'y', fill: colour, r: 2 }) : null,
      text([xLabel], { frameAnchor: 'bottom', dy: 32, fill: COLOURS.muted }),
    ],
  });
}

export function drawLines(figure: LinesFigure): Drawing {
  const panels = figure.panels.slice(0, MOST_PANELS);
  const mostSeries = Math.max(0, ...panels.map(({ series }) => series.length));
  const points = figure.x.length;
  return {
    body: panelGrid(panels.map((each) => drawPanel(figure, each))),
    shown: [
      ...firstOf(MOST_PANELS, figure.panels.length, 'panel'),
      ...firstOf(MOST_SERIES, mostSeries, 'curve'),
      ...(points > MOST_POINTS
        ? [`${MOST_POINTS} of the ${quantity(points, 'point')} of each curve, evenly spaced`]
        : []),
    ],
  };
}

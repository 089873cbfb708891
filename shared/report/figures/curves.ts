/** Named curves in one plot. When the colours run out, they return with dashes and then with dots. */
import { dot, gridY, line } from '@observablehq/plot';
import type { CurvesFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, html } from '../html.js';
import { COLOURS, PALETTE } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, extent, GRID, tickText } from './plot.js';
import { legend, widePlot } from './wide-plot.js';

const STROKES = [
  { css: 'solid', dashes: undefined },
  { css: 'dashed', dashes: '6 4' },
  { css: 'dotted', dashes: '1 4' },
];
const MOST_SERIES = STROKES.length * PALETTE.length;
const MOST_POINTS = 60;
const LONGEST_TICK = 16;
/** The least distance between slanted labels, in pixels. */
const TICK_SPACING = 14;

export function drawCurves(figure: CurvesFigure): Drawing {
  const ticks = figure.x.slice(0, MOST_POINTS).map((label) => displayText(label, LONGEST_TICK));
  const places = ticks.map((_, place) => place);
  const curves = figure.series.slice(0, MOST_SERIES).map(({ label, values }, index) => ({
    label,
    colour: PALETTE[index % PALETTE.length],
    stroke: STROKES[Math.floor(index / PALETTE.length)],
    points: places.map((x) => ({ x, y: values[x] })),
  }));
  const ringed = figure.marked && curves[figure.marked.series]?.points[figure.marked.point];
  const domain = extent(curves.flatMap(({ points }) => points.map(({ y }) => y)));
  const tickWidth = CHARACTER_WIDTH * Math.max(...ticks.map(({ length }) => length));
  const plot = widePlot(figure, (width) => {
    const room = (width - 80) / ticks.length;
    const slanted = tickWidth > room;
    return {
      ...(slanted && { marginBottom: 38 + 0.65 * tickWidth }),
      x: {
        type: 'point',
        domain: places,
        ticks: places.filter((place) => place % Math.ceil(TICK_SPACING / room) === 0),
        tickFormat: (place) => ticks[place],
        tickRotate: slanted ? -45 : 0,
        tickSize: 3,
        label: null,
      },
      y: { domain, nice: 5, ticks: 5, tickSize: 0, tickFormat: tickText, label: null },
      marks: [
        gridY({ ...GRID, ticks: 5 }),
        curves.map(({ points, colour, stroke }) => [
          line(points, { x: 'x', y: 'y', stroke: colour, strokeWidth: 1.5, strokeDasharray: stroke.dashes }),
          dot(points, { x: 'x', y: 'y', fill: colour, r: 2.5 }),
        ]),
        ringed ? dot([ringed], { x: 'x', y: 'y', r: 7, stroke: COLOURS.ink }) : null,
      ],
    };
  });
  const entries = curves.map(({ label, colour, stroke }) => ({
    label,
    style: `height:.35rem;border-top:3px ${stroke.css} ${colour}`,
  }));
  return {
    body: html`${legend(entries)}${plot}`,
    shown: [...firstOf(MOST_SERIES, figure.series.length, 'curve'), ...firstOf(MOST_POINTS, figure.x.length, 'point')],
  };
}

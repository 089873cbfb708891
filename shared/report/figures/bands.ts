/** Small multiples of an estimate and its interval against a number, with chosen values of that number marked. */
import { areaY, dot, gridY, line, ruleX, ruleY, text } from '@observablehq/plot';
import type { BandsFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, type Markup } from '../html.js';
import { COLOURS } from '../style.js';
import { type Drawing, extent, GRID, MOST_PANELS, panel, panelGrid, tickText } from './plot.js';

const MOST_DOTS = 25;
const MOST_MARKS_LISTED = 2;

function drawPanel(
  { xLabel, reference }: BandsFigure,
  { title, points, marks }: BandsFigure['panels'][number],
): Markup {
  const listed = marks.slice(0, MOST_MARKS_LISTED).map((x) => tickText(Number(x.toPrecision(3))));
  const subtitle =
    marks.length > 0 ? `tips at ${listed.join(', ')}${marks.length > listed.length ? ', …' : ''}` : undefined;
  const heights = points.flatMap(({ estimate, lower, upper }) => [estimate, lower, upper]);
  return panel(title, subtitle, {
    x: { domain: extent(points.map(({ x }) => x)), inset: 6, ticks: 5, tickSize: 3, tickFormat: tickText, label: null },
    y: { domain: extent([reference, ...heights]), nice: 4, ticks: 4, tickSize: 0, tickFormat: tickText, label: null },
    marks: [
      gridY({ ...GRID, ticks: 4 }),
      areaY(points, { x: 'x', y1: 'lower', y2: 'upper', fill: COLOURS.main, fillOpacity: 0.15 }),
      ruleY([reference], { stroke: COLOURS.muted, strokeDasharray: '4 3' }),
      line(points, { x: 'x', y: 'estimate', stroke: COLOURS.main, strokeWidth: 1.75 }),
      points.length <= MOST_DOTS ? dot(points, { x: 'x', y: 'estimate', r: 2.5, fill: COLOURS.main }) : null,
      ruleX(marks, { stroke: COLOURS.contrast, strokeWidth: 1.5 }),
      text([displayText(xLabel, 40)], { frameAnchor: 'bottom', dy: 32, fill: COLOURS.muted }),
    ],
  });
}

export function drawBands(figure: BandsFigure): Drawing {
  return {
    body: panelGrid(figure.panels.slice(0, MOST_PANELS).map((each) => drawPanel(figure, each))),
    shown: firstOf(MOST_PANELS, figure.panels.length, 'panel'),
  };
}

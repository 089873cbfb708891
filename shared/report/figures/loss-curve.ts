/** Loss against a tuning parameter, with a band of one standard error and the winner marked. */
import { areaY, dot, gridY, line, type PlotOptions, ruleX, text } from '@observablehq/plot';
import type { LossCurveFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, html } from '../html.js';
import { COLOURS } from '../style.js';
import { type Drawing, extent, GRID, MOST_PANELS, panel, panelGrid, svg, tickText } from './plot.js';

type Curve = LossCurveFigure['panels'][number];

const MOST_POINTS = 300;
const MOST_DOTS = 40;
const MARGINS = { marginTop: 26, marginRight: 16, marginBottom: 38, marginLeft: 56 };
const LAYOUTS = [
  { name: 'wide', width: 680, height: 320 },
  { name: 'narrow', width: 350, height: 240 },
] as const;

/** A log axis suits values that span a wide range and crowd at its low end. */
function numberAxis(values: readonly number[]): PlotOptions['x'] {
  const [low, high] = extent(values);
  const log = low > 0 && high >= 20 * low && values[(values.length - 1) >> 1] < high / 4;
  if (!log) return { domain: [low, high], ticks: values.length <= 5 ? values : 5, tickFormat: tickText };
  const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
  const powers = Array.from({ length: last - first + 1 }, (_, i) => Number(`1e${first + i}`));
  const ticks = powers.length < 2 ? [low, high] : powers.filter((_, i) => i % Math.ceil(powers.length / 6) === 0);
  return { type: 'log', domain: [low, high], ticks, tickFormat: (value) => tickText(Number(value.toPrecision(3))) };
}

function curveOptions({ parameter, values, loss, se, best }: Curve): PlotOptions {
  const numeric = values.every((value) => typeof value === 'number');
  const all = values.map((value, i) => {
    const margin = se[i] || 0;
    return { x: numeric ? Number(value) : i, y: loss[i], low: loss[i] - margin, high: loss[i] + margin };
  });
  const step = Math.ceil(all.length / MOST_POINTS);
  const points = all.filter((_, i) => i % step === 0 || i === best || i === all.length - 1);
  const winner = best < 0 ? [] : [all[best]];
  const band = { x: 'x', y1: 'low', y2: 'high' };
  const x: PlotOptions['x'] = numeric
    ? numberAxis(values)
    : { type: 'point', domain: all.map((point) => point.x), tickFormat: (i) => displayText(String(values[i]), 12) };
  const domain = extent(points.flatMap(({ low, high }) => [low, high]));
  return {
    x: { ...x, inset: 8, tickSize: 3, label: null },
    y: { domain, nice: 4, ticks: 4, tickSize: 0, tickFormat: tickText, label: null },
    marks: [
      gridY({ ...GRID, ticks: 4 }),
      numeric
        ? [
            areaY(points, { ...band, fill: COLOURS.main, fillOpacity: 0.15 }),
            line(points, { x: 'x', y: 'y', stroke: COLOURS.main, strokeWidth: 1.75 }),
          ]
        : ruleX(points, { ...band, stroke: COLOURS.main, strokeOpacity: 0.2, strokeWidth: 12 }),
      !numeric || points.length <= MOST_DOTS ? dot(points, { x: 'x', y: 'y', r: 2.5, fill: COLOURS.main }) : null,
      ruleX(winner, { x: 'x', stroke: COLOURS.contrast, strokeDasharray: '4 3' }),
      dot(winner, { x: 'x', y: 'y', r: 5, fill: COLOURS.contrast, stroke: 'white' }),
      text([displayText(parameter)], { frameAnchor: 'bottom', dy: 32, fill: COLOURS.muted }),
    ],
  };
}

export function drawLossCurve({ title, lossLabel, panels }: LossCurveFigure): Drawing {
  const thinned = panels.some(({ values }) => values.length > MOST_POINTS)
    ? ['evenly spaced points of a long curve']
    : [];
  const shown = [...firstOf(MOST_PANELS, panels.length, 'panel'), ...thinned];
  if (panels.length > 1) {
    const drawn = panels.slice(0, MOST_PANELS).map((curve) => panel(curve.parameter, lossLabel, curveOptions(curve)));
    return { body: panelGrid(drawn), shown };
  }
  const layouts = LAYOUTS.map(({ name, ...size }) => {
    const options = curveOptions(panels[0]);
    const label = text([lossLabel], { frameAnchor: 'top-left', dx: -40, dy: -24, fill: COLOURS.muted });
    return html`<div class="${name}">${svg(title, { ...size, ...MARGINS, ...options, marks: [options.marks, label] })}</div>`;
  });
  return { body: html`${layouts}`, shown };
}

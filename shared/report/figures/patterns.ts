/** A grid with one line for each column of a table, shaded by the share of cells that are missing. */
import { axisX, axisY, cell } from '@observablehq/plot';
import type { PatternsFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { html } from '../html.js';
import { COLOURS } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, svg } from './plot.js';

const OBSERVED = '#e4ebf3';
/** The shade of the least share above zero, so that one gap among thousands of cells can be seen. */
const FEW = '#f8d9c2';
const LONGEST_LABEL = 26;
const GRID_WIDTH = 720;
const WIDEST_CELL = 52;
const MARGINS = { marginTop: 24, marginRight: 56, marginBottom: 4 };
const LEGEND = html`<div class="legend"><span><i style="background:${OBSERVED}"></i>observed</span>
<span><i style="width:3rem;background:linear-gradient(90deg,${FEW},${COLOURS.contrast})"></i>few to all missing</span></div>`;

function percentage(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  return share > 0.999 && share < 1 ? '>99.9%' : `${(100 * share).toFixed(1)}%`;
}

export function drawPatterns({ title, xLabel, ticks, lines }: PatternsFigure): Drawing {
  const labels = lines.map(({ label }) => displayText(label, LONGEST_LABEL));
  const marginLeft = 14 + CHARACTER_WIDTH * Math.max(xLabel.length + 2, ...labels.map(({ length }) => length));
  const cells = lines.flatMap(({ shares }, y) => shares.map((share, x) => ({ x, y, share })));
  const [observed, missing] = [cells.filter(({ share }) => share === 0), cells.filter(({ share }) => share > 0)];
  const plain = { tickSize: 0, label: null };
  const grid = svg(title, {
    ...MARGINS,
    marginLeft,
    width: marginLeft + Math.min(GRID_WIDTH, WIDEST_CELL * ticks.length) + MARGINS.marginRight,
    height: MARGINS.marginTop + (lines.length > 20 ? 16 : 24) * lines.length + MARGINS.marginBottom,
    x: { domain: ticks.map((_, x) => x), padding: 0 },
    y: { domain: lines.map((_, y) => y), padding: 0 },
    color: { type: 'linear', domain: [0, 1], range: [FEW, COLOURS.contrast] },
    marks: [
      axisX({ ...plain, anchor: 'top', tickFormat: (x: number) => ticks[x] }),
      axisX([0], {
        ...plain,
        anchor: 'top',
        x: null,
        frameAnchor: 'top-left',
        textAnchor: 'end',
        dx: -14,
        fill: COLOURS.muted,
        tickFormat: () => xLabel,
      }),
      axisY({ ...plain, tickFormat: (y: number) => labels[y] }),
      axisY({ ...plain, anchor: 'right', fill: COLOURS.muted, tickFormat: (y: number) => percentage(lines[y].share) }),
      cell(observed, { x: 'x', y: 'y', fill: OBSERVED, inset: 0.5 }),
      cell(missing, { x: 'x', y: 'y', fill: 'share', inset: 0.5 }),
    ],
  });
  return { body: html`${LEGEND}${grid}`, shown: [] };
}

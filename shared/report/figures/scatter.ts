/** Points coloured by group. A group is one path of empty strokes with round ends, a fifth the size of as many circles. */
import { gridX, gridY, type RenderFunction } from '@observablehq/plot';
import type { ScatterFigure } from '../../analyses/figure.js';
import { firstOf, html, quantity } from '../html.js';
import { PALETTE } from '../style.js';
import { type Drawing, extent, GRID, tickText } from './plot.js';
import { legend, widePlot } from './wide-plot.js';

const GROUP_COLOURS = [...PALETTE, '#7cb518', '#7a4419', '#f29cb7', '#12263f'];
/** Smaller dots keep more points than this apart. */
const CROWD = 600;

function dots({ x, y }: ScatterFigure['groups'][number], colour: string, size: number): RenderFunction {
  return (_index, scales, _values, _dimensions, { document }) => {
    const path = document.createElementNS('http://www.w3.org/2000/svg', 'path');
    const d = x.map((value, i) => `M${scales.x?.(value)},${scales.y?.(y[i])}h0`).join('');
    const attributes = { d, stroke: colour, 'stroke-width': size, 'stroke-linecap': 'round', 'stroke-opacity': 0.75 };
    for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, String(value));
    return path;
  };
}

export function drawScatter(figure: ScatterFigure): Drawing {
  const { groups, total } = figure;
  const count = groups.reduce((sum, { x }) => sum + x.length, 0);
  const colourOf = (group: number): string => GROUP_COLOURS[group % GROUP_COLOURS.length];
  const axis = { nice: 5, ticks: 5, tickSize: 0, tickFormat: tickText, label: null };
  const plot = widePlot(figure, (width) => ({
    x: { ...axis, domain: extent(groups.flatMap(({ x }) => x)) },
    y: { ...axis, domain: extent(groups.flatMap(({ y }) => y)) },
    marks: [
      gridX({ ...GRID, ticks: 5 }),
      gridY({ ...GRID, ticks: 5 }),
      groups.map((group, index) => dots(group, colourOf(index), (count > CROWD ? 2 : 4) + Math.round(width / 350))),
    ],
  }));
  const entries = groups
    .slice(0, GROUP_COLOURS.length)
    .map(({ label }, index) => ({ label, style: `width:.7rem;border-radius:50%;background:${colourOf(index)}` }));
  return {
    body: html`${groups.length > 1 ? legend(entries) : ''}${plot}`,
    shown: [
      ...(count < total
        ? [`${quantity(count, 'point')} of ${quantity(total, 'row')}, evenly spaced in each group`]
        : []),
      ...firstOf(GROUP_COLOURS.length, groups.length, 'group').map(
        (part) => `${part} in the legend, since colours repeat`,
      ),
    ],
  };
}

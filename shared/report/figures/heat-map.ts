/** A matrix as coloured cells, with a key. Cells of one shade share a path, so that 10,000 of them stay small. */
import type { HeatMapFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, html, type Markup } from '../html.js';
import { COLOURS } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, extent, tickText } from './plot.js';

const MOST_LINES = 120;
const SHADES = 33;
const LONGEST_LABEL = 20;
const LINE_HEIGHT = 14;
const AREA = { width: 640, height: 560 };
const LARGEST_CELL = { width: 64, height: 36 };
const KEY = { step: 6, height: 46 };
const GAP_COLOUR = '#c4c8ce';
const RAMPS = {
  sequential: ['#f4f9fd', '#7fb2dd', '#123f75'],
  diverging: ['#a8400a', '#f2a672', '#fbfbfb', '#85b4dc', '#17508f'],
} as const;

interface Layout {
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  /** The size of a cell. */
  readonly width: number;
  readonly height: number;
  /** The room for labels to the left of the cells and below them. */
  readonly left: number;
  readonly below: number;
  /** Whether the columns' labels are turned on their side. */
  readonly turned: boolean;
}

interface Colouring {
  readonly domain: readonly [number, number];
  readonly colours: readonly string[];
  /** An index into `colours`, or -1 for a gap. */
  shadeOf(value: number): number;
  isDark(value: number): boolean;
}

function blend(ramp: readonly string[], share: number): string {
  const position = share * (ramp.length - 1);
  const stop = Math.min(ramp.length - 2, Math.floor(position));
  const channels = [1, 3, 5].map((at) => {
    const [from, to] = [ramp[stop], ramp[stop + 1]].map((colour) => Number.parseInt(colour.slice(at, at + 2), 16));
    return Math.round(from + (to - from) * (position - stop));
  });
  return `rgb(${channels.join()})`;
}

export function colouringOf(values: readonly number[], scale: HeatMapFigure['scale']): Colouring {
  const [least, most] = extent(values);
  const reach = Math.max(-least, most);
  const [low, high] = scale === 'diverging' ? [-reach, reach] : [least, most];
  const share = (value: number): number => (value - low) / (high - low);
  return {
    domain: [low, high],
    colours: Array.from({ length: SHADES }, (_, shade) => blend(RAMPS[scale], shade / (SHADES - 1))),
    shadeOf: (value) => (Number.isFinite(value) ? Math.round(share(value) * (SHADES - 1)) : -1),
    isDark: (value) => (scale === 'diverging' ? Math.abs(value / reach) : share(value)) > 0.7,
  };
}

function layoutOf(figure: HeatMapFigure): Layout {
  const [rows, columns] = [figure.rows, figure.columns].map(({ labels }) =>
    labels.slice(0, MOST_LINES).map((label) => displayText(label, LONGEST_LABEL)),
  );
  const room = (labels: readonly string[]): number =>
    CHARACTER_WIDTH * Math.max(1, ...labels.map(({ length }) => length));
  const width = Math.min(LARGEST_CELL.width, Math.floor(AREA.width / columns.length));
  const height = Math.min(LARGEST_CELL.height, Math.floor(AREA.height / rows.length));
  const turned = room(columns) > width;
  const below = 8 + (turned ? room(columns) : LINE_HEIGHT) + (figure.columns.title ? 20 : 0);
  return { rows, columns, width, height, turned, below, left: 10 + room(rows) + (figure.rows.title ? 20 : 0) };
}

function brief(value: number): string {
  return tickText(Number(value.toPrecision(3)));
}

function label(
  x: number,
  y: number,
  text: string,
  { anchor = 'middle', turned = false, fill = COLOURS.ink } = {},
): Markup {
  const transform = `translate(${x},${y})${turned ? ' rotate(-90)' : ''}`;
  return html`<text transform="${transform}" dy=".32em" text-anchor="${anchor}" fill="${fill}">${text}</text>`;
}

function drawCells(values: HeatMapFigure['values'], { width, height }: Layout, colouring: Colouring): Markup {
  const paths = new Map<number, string>();
  const numbers: Markup[] = [];
  for (const [row, cells] of values.entries()) {
    for (const [column, value] of cells.entries()) {
      const shade = colouring.shadeOf(value);
      paths.set(shade, `${paths.get(shade) ?? ''}M${column * width} ${row * height}h${width}v${height}h-${width}z`);
      if (shade < 0 || width < 48 || height < LINE_HEIGHT) continue;
      const fill = colouring.isDark(value) ? 'white' : COLOURS.ink;
      numbers.push(label((column + 0.5) * width, (row + 0.5) * height, brief(value), { fill }));
    }
  }
  const shapes = [...paths].map(
    ([shade, path]) => html`<path fill="${colouring.colours[shade] ?? GAP_COLOUR}" d="${path}"/>`,
  );
  return html`<g shape-rendering="crispEdges">${shapes}</g>${numbers}`;
}

function drawAxes(figure: HeatMapFigure, { rows, columns, width, height, left, below, turned }: Layout): Markup[] {
  const bottom = rows.length * height;
  const fits = (index: number, size: number): boolean => index % Math.ceil(LINE_HEIGHT / size) === 0;
  const columnStyle = { anchor: turned ? 'end' : 'middle', turned };
  const fill = COLOURS.muted;
  return [
    ...rows.flatMap((text, i) => (fits(i, height) ? label(-6, (i + 0.5) * height, text, { anchor: 'end' }) : [])),
    ...columns.flatMap((text, j) =>
      fits(j, width) ? label((j + 0.5) * width, bottom + (turned ? 6 : 12), text, columnStyle) : [],
    ),
    label(8 - left, bottom / 2, displayText(figure.rows.title ?? ''), { turned: true, fill }),
    label((columns.length * width) / 2, bottom + below - 8, displayText(figure.columns.title ?? ''), { fill }),
  ];
}

export function drawKey(valueLabel: string, { colours, domain }: Colouring): Markup {
  const end = SHADES * KEY.step;
  const steps = colours.map(
    (fill, i) => html`<rect x="${i * KEY.step}" y="-44" width="${KEY.step}" height="12" fill="${fill}"/>`,
  );
  return html`<g shape-rendering="crispEdges">${steps}</g>${[
    label(0, -22, brief(domain[0]), { anchor: 'start' }),
    label(end, -22, brief(domain[1]), { anchor: 'end' }),
    label(end + 8, -38, valueLabel, { anchor: 'start', fill: COLOURS.muted }),
  ]}`;
}

function drawMark({ marked }: HeatMapFigure, { rows, columns, width, height }: Layout): Markup {
  if (!marked || marked.row >= rows.length || marked.column >= columns.length) return html``;
  return html`<rect x="${marked.column * width}" y="${marked.row * height}" width="${width}" height="${height}" fill="none" stroke="${COLOURS.contrast}" stroke-width="3"/>`;
}

export function drawHeatMap(figure: HeatMapFigure): Drawing {
  const layout = layoutOf(figure);
  const values = figure.values.slice(0, MOST_LINES).map((cells) => cells.slice(0, MOST_LINES));
  const colouring = colouringOf(values.flat(), figure.scale);
  const valueLabel = displayText(figure.valueLabel);
  const keyWidth = SHADES * KEY.step + CHARACTER_WIDTH * valueLabel.length;
  const width = layout.left + Math.max(layout.columns.length * layout.width, keyWidth) + 10;
  const height = KEY.height + layout.rows.length * layout.height + layout.below;
  const parts = [
    drawKey(valueLabel, colouring),
    drawCells(values, layout, colouring),
    drawAxes(figure, layout),
    drawMark(figure, layout),
  ];
  return {
    body: html`<div role="img" aria-label="${figure.title}"><svg width="${width}" height="${height}" viewBox="${-layout.left} ${-KEY.height} ${width} ${height}" font-size="11.5">${parts}</svg></div>`,
    shown: [
      ...firstOf(MOST_LINES, figure.rows.labels.length, 'row'),
      ...firstOf(MOST_LINES, figure.columns.labels.length, 'column'),
    ],
  };
}

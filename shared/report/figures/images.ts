/** Rows of small images. A row has one diverging scale, and neighbouring pixels of one shade share a stroke. */
import type { ImagesFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { html, type Markup } from '../html.js';
import { COLOURS } from '../style.js';
import { colouringOf, drawKey } from './heat-map.js';
import type { Drawing } from './plot.js';

/** The longer side of an image, and the room around it, in pixels. */
const SIDE = 132;
const GAP = 12;
const ABOVE = 46;
const BELOW = 22;
const LEAST_WIDTH = 340;

function drawPixels(values: readonly number[], width: number, colouring: ReturnType<typeof colouringOf>): Markup[] {
  const shades = values.map(colouring.shadeOf);
  const paths = new Map<number, string>();
  for (let start = 0, end = 1; start < shades.length; start = end++) {
    while (end % width > 0 && shades[end] === shades[start]) end++;
    const stroke = `M${start % width} ${Math.floor(start / width)}h${end - start}`;
    paths.set(shades[start], (paths.get(shades[start]) ?? '') + stroke);
  }
  return [...paths].map(([shade, path]) => html`<path stroke="${colouring.colours[shade]}" d="${path}"/>`);
}

function drawRow({ width, height }: ImagesFigure, { title, images }: ImagesFigure['rows'][number]): Markup {
  const colouring = colouringOf(
    images.flatMap(({ values }) => values),
    'diverging',
  );
  const zoom = SIDE / Math.max(width, height);
  const [across, down] = [Math.round(zoom * width), Math.round(zoom * height)];
  const step = Math.max(across, SIDE / 1.5) + GAP;
  const drawn = images.map(
    ({ label, values }, place) =>
      html`<g transform="translate(${place * step},0)"><g transform="scale(${zoom}) translate(0,.5)" shape-rendering="crispEdges">${drawPixels(values, width, colouring)}</g><rect width="${across}" height="${down}" fill="none" stroke="${COLOURS.rule}"/><text y="${down + 14}" fill="${COLOURS.muted}">${displayText(label)}</text></g>`,
  );
  const size = { x: Math.max(LEAST_WIDTH, images.length * step), y: ABOVE + down + BELOW };
  return html`<div role="img" aria-label="${title}"><svg width="${size.x}" height="${size.y}" viewBox="0 ${-ABOVE} ${size.x} ${size.y}" font-size="11.5">${drawKey(displayText(title), colouring)}${drawn}</svg></div>`;
}

export function drawImages(figure: ImagesFigure): Drawing {
  return { body: html`${figure.rows.map((row) => drawRow(figure, row))}`, shown: [] };
}

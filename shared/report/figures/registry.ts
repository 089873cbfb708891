/** How each kind of figure is drawn. A kind that is added to `Figure` does not compile until it has a line here. */
import type { Figure } from '../../analyses/figure.js';
import { html, type Markup, showing } from '../html.js';
import { drawBands } from './bands.js';
import { drawCurves } from './curves.js';
import { drawDistributions } from './distributions.js';
import { drawGraph } from './graph.js';
import { drawHeatMap } from './heat-map.js';
import { drawImages } from './images.js';
import { drawIntervals } from './intervals.js';
import { drawLines } from './lines.js';
import { drawLossCurve } from './loss-curve.js';
import { drawPatterns } from './patterns.js';
import type { Drawing } from './plot.js';
import { drawScatter } from './scatter.js';

type FigureOf = { [Each in Figure as Each['kind']]: Each };

const DRAWERS: { readonly [Kind in keyof FigureOf]: (figure: FigureOf[Kind]) => Drawing } = {
  bands: drawBands,
  curves: drawCurves,
  scatter: drawScatter,
  distributions: drawDistributions,
  graph: drawGraph,
  heatMap: drawHeatMap,
  images: drawImages,
  intervals: drawIntervals,
  lines: drawLines,
  patterns: drawPatterns,
  lossCurve: drawLossCurve,
};

function draw<Kind extends keyof FigureOf>(kind: Kind, figure: FigureOf[Kind]): Drawing {
  return DRAWERS[kind](figure);
}

export function figureSection(figure: Figure): Markup {
  const { body, shown } = draw(figure.kind, figure);
  return html`<figure><figcaption><h3>${figure.title}</h3><p>${figure.caption}</p></figcaption>
${body}${showing(shown)}</figure>\n`;
}

/** What the figures share: Observable Plot drawing static SVG into a linkedom document, and grids of small panels. */
import { type PlotOptions, plot } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { displayText } from '../format.js';
import { html, Markup } from '../html.js';
import { COLOURS } from '../style.js';

export interface Drawing {
  readonly body: Markup;
  /** What a figure that is too large was cut down to, such as `the first 24 of 300 panels`. */
  readonly shown: readonly string[];
}

export const MOST_PANELS = 24;
const PANEL = { width: 300, height: 170, marginTop: 10, marginRight: 12, marginBottom: 34, marginLeft: 52 };
export const GRID = { stroke: COLOURS.rule, strokeOpacity: 1 };
/** A generous width of one character of a label, in pixels. */
export const CHARACTER_WIDTH = 7;

const { document } = parseHTML('<!doctype html><html></html>');

/** A tick's label: short, and the same in every locale. */
export function tickText(value: number): string {
  const rounded = Number(value.toPrecision(12));
  const extreme = rounded !== 0 && (Math.abs(rounded) >= 1e6 || Math.abs(rounded) < 1e-4);
  return (extreme ? rounded.toExponential().replace('e+', 'e') : String(rounded)).replace(/^-/, '−');
}

/** The least and greatest finite value, moved apart if they are the same. */
export function extent(values: readonly number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const [low, high] = [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-10 * size ? 0 : size / 10 || 1;
  return [low - margin, high + margin];
}

/**
 * One plot, which `description` names to screen readers. Users' text may stand in its labels, which are escaped, but
 * must be kept out of attributes.
 */
export function svg(description: string, options: PlotOptions): Markup {
  const element = plot({ ...options, document, figure: false });
  element.querySelector('style')?.remove();
  element.setAttribute('font-size', '11.5');
  for (const shape of element.querySelectorAll('path')) {
    // A tenth of a pixel is finer than can be seen, and makes the file a third smaller.
    shape.setAttribute('d', (shape.getAttribute('d') ?? '').replace(/(\.\d)\d+/g, '$1'));
  }
  return html`<div role="img" aria-label="${description}">${new Markup(element.outerHTML)}</div>`;
}

export function panel(title: string, subtitle: string | undefined, options: PlotOptions): Markup {
  const heading = html`<h4>${displayText(title)}${subtitle ? html` <span>${subtitle}</span>` : ''}</h4>`;
  return html`<div>${heading}${svg(title, { ...PANEL, ...options })}</div>\n`;
}

export function panelGrid(panels: readonly Markup[]): Markup {
  return html`<div class="panels">${panels}</div>`;
}

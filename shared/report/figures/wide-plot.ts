/** One plot across the page, drawn again for narrow screens, and its legend. */
import { type PlotOptions, text } from '@observablehq/plot';
import { displayText } from '../format.js';
import { html, type Markup } from '../html.js';
import { COLOURS } from '../style.js';
import { svg } from './plot.js';

const MARGINS = { marginTop: 26, marginRight: 16, marginBottom: 38, marginLeft: 64 };
const LAYOUTS = [
  { name: 'wide', width: 680, height: 400 },
  { name: 'narrow', width: 350, height: 300 },
] as const;
const LONGEST_LABEL = 30;

/** `optionsAt` is given the plot's width in pixels. */
export function widePlot(
  { title, xLabel, yLabel }: { title: string; xLabel: string; yLabel: string },
  optionsAt: (width: number) => PlotOptions,
): Markup {
  const layouts = LAYOUTS.map(({ name, ...size }) => {
    const options = optionsAt(size.width);
    const below = (options.marginBottom ?? MARGINS.marginBottom) - 6;
    const labels = [
      text([displayText(xLabel)], { frameAnchor: 'bottom', dy: below, fill: COLOURS.muted }),
      text([displayText(yLabel)], { frameAnchor: 'top-left', dx: -48, dy: -24, fill: COLOURS.muted }),
    ];
    return html`<div class="${name}">${svg(title, { ...size, ...MARGINS, ...options, marks: [options.marks, labels] })}</div>`;
  });
  return html`${layouts}`;
}

/** Each style is the CSS of a swatch. */
export function legend(entries: readonly { label: string; style: string }[]): Markup {
  const items = entries.map(
    ({ label, style }) => html`<span><i style="${style}"></i>${displayText(label, LONGEST_LABEL)}</span>`,
  );
  return html`<div class="legend">${items}</div>`;
}

/** Observed against imputed values: two histograms laid over each other for a number, paired bars for a factor. */
import { barX, gridX, gridY, line, type PlotOptions, rectY, ruleY } from '@observablehq/plot';
import type { DistributionsFigure } from '../../analyses/figure.js';
import { displayText } from '../format.js';
import { firstOf, html, type Markup, quantity } from '../html.js';
import { COLOURS } from '../style.js';
import { CHARACTER_WIDTH, type Drawing, extent, GRID, MOST_PANELS, panel, panelGrid, tickText } from './plot.js';

type Panel = DistributionsFigure['panels'][number];

const MOST_LEVELS = 8;
const LONGEST_LEVEL = 14;
const OBSERVED = '#a9c4e4';
const IMPUTED = COLOURS.contrast;
const LEGEND = html`<div class="legend"><span><i style="background:${OBSERVED}"></i>observed</span>
<span><i style="border:2px solid ${IMPUTED}"></i>imputed</span></div>`;

function shareScale({ observed, imputed }: Panel): PlotOptions['x'] {
  const domain = [0, extent([0, ...observed, ...imputed])[1]];
  return { domain, nice: 4, ticks: 4, tickSize: 0, tickFormat: (share) => `${tickText(100 * share)}%`, label: null };
}

function histograms(shares: Panel, edges: readonly number[]): Markup {
  const bins = shares.observed.map((share, i) => ({ from: edges[i], to: edges[i + 1], share }));
  const outline = edges.flatMap((edge, i) => [i - 1, i].map((bin) => [edge, shares.imputed[bin] ?? 0]));
  return panel(shares.title, undefined, {
    marginBottom: 24,
    x: { domain: extent(edges), ticks: 4, tickSize: 3, tickFormat: tickText, label: null },
    y: shareScale(shares),
    marks: [
      gridY({ ...GRID, ticks: 4 }),
      rectY(bins, { x1: 'from', x2: 'to', y1: 0, y2: 'share', fill: OBSERVED, insetLeft: 0.5, insetRight: 0.5 }),
      ruleY([0], { stroke: COLOURS.muted }),
      line(outline, { stroke: IMPUTED, strokeWidth: 1.75 }),
    ],
  });
}

function bars(shares: Panel, levels: readonly string[]): Markup {
  const kept = levels
    .map((_, level) => ({ level, observed: shares.observed[level], imputed: shares.imputed[level] }))
    .sort((a, b) => b.observed + b.imputed - (a.observed + a.imputed))
    .slice(0, MOST_LEVELS)
    .sort((a, b) => a.level - b.level);
  const label = (level: number): string => displayText(levels[level], LONGEST_LEVEL);
  const cut = kept.length < levels.length ? `the ${kept.length} commonest of ${quantity(levels.length, 'level')}` : '';
  return panel(shares.title, cut, {
    marginBottom: 24,
    marginLeft: Math.max(44, ...kept.map(({ level }) => 10 + CHARACTER_WIDTH * label(level).length)),
    x: shareScale(shares),
    y: {
      type: 'band',
      domain: kept.map(({ level }) => level),
      tickFormat: label,
      tickSize: 0,
      padding: 0.3,
      label: null,
    },
    marks: [
      gridX({ ...GRID, ticks: 4 }),
      barX(kept, { y: 'level', x1: 0, x2: 'observed', fill: OBSERVED }),
      barX(kept, { y: 'level', x1: 0, x2: 'imputed', fill: 'none', stroke: IMPUTED, strokeWidth: 1.75 }),
    ],
  });
}

export function drawDistributions({ panels }: DistributionsFigure): Drawing {
  const drawn = panels
    .slice(0, MOST_PANELS)
    .map((each) => ('edges' in each.bins ? histograms(each, each.bins.edges) : bars(each, each.bins.levels)));
  return { body: html`${LEGEND}${panelGrid(drawn)}`, shown: firstOf(MOST_PANELS, panels.length, 'column') };
}

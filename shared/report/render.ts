/** The report of a result: one HTML file with no scripts that fetches nothing, the same bytes for the same result. */
import type { Figure } from '../analyses/figure.js';
import type { Manifest, TableEntry } from '../protocol/job.js';
import type { TableStack } from '../table/stack.js';
import type { Table } from '../table/table.js';
import { figureSection } from './figures/registry.js';
import { displayText } from './format.js';
import { firstOf, html, Markup, quantity, SELF_CONTAINED, showing } from './html.js';
import { STYLE } from './style.js';
import { tableSection } from './table.js';

export interface ReportInput {
  readonly manifest: Manifest;
  readonly tables: Readonly<Record<string, Table | TableStack>>;
  readonly figures?: readonly Figure[];
}

const HEADLINE_ROWS = 100;
/** But for the first, a longer headline table comes after the figures, which it would push out of sight. */
const LEADING_ROWS = 20;
const PREVIEW_ROWS = 6;
const MOST_WARNINGS = 50;
const LONGEST_OPTION = 2000;

function warningsBox(warnings: readonly string[]): Markup {
  if (warnings.length === 0) return html``;
  return html`<aside class="warnings"><h2>${quantity(warnings.length, 'warning')}</h2>
<ul>${warnings.slice(0, MOST_WARNINGS).map((warning) => html`<li>${warning}</li>\n`)}</ul>
${showing(firstOf(MOST_WARNINGS, warnings.length, 'warning').map((part) => `${part}; result.json has them all`))}</aside>`;
}

function part(title: string, sections: readonly Markup[]): Markup {
  return sections.length > 0 ? html`<h2>${title}</h2>\n${sections}` : html``;
}

function optionText(value: unknown): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text === '[]' || text === '{}' ? 'not set' : displayText(text, LONGEST_OPTION);
}

function jobList({ job, data, engineVersion }: Manifest): Markup {
  const facts: [string, unknown][] = [
    ['analysis', job.analysis],
    ['data', job.data],
    ...Object.entries(job.options).filter(([, value]) => value !== undefined),
    ['seed', job.seed],
    ['data hash', data.hash],
    ['engine', engineVersion],
  ];
  return html`<dl>${facts.map(([name, value]) => html`<dt>${name}</dt><dd><code>${optionText(value)}</code></dd>\n`)}</dl>`;
}

export function renderReport({ manifest, tables, figures = [] }: ReportInput): string {
  const { job, data, headline } = manifest;
  const title = `${job.analysis} on ${job.data.split(/[\\/]/).at(-1)}`;
  const section = (entry: TableEntry): Markup =>
    tableSection(entry, tables[entry.name], headline.includes(entry.name) ? HEADLINE_ROWS : PREVIEW_ROWS);
  const chief = headline.flatMap((name) => manifest.tables.filter((entry) => entry.name === name));
  const leading = chief.filter(({ rows }, place) => place === 0 || figures.length === 0 || rows <= LEADING_ROWS);
  const others = [...new Set([...chief, ...manifest.tables])].filter((entry) => !leading.includes(entry));
  return html`<!doctype html>
<html lang="en">
<head>
${SELF_CONTAINED}
<title>${title} · Lacuna</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><p class="brand">Lacuna report</p><h1>${title}</h1>
<p>${quantity(data.rows, 'row')} × ${quantity(data.columns, 'column')} · seed ${job.seed}</p></header>
<main>
${warningsBox(manifest.warnings)}
${part('Results', leading.map(section))}
${part('Figures', figures.map(figureSection))}
${part(leading.length > 0 ? 'Other tables' : 'Tables', others.map(section))}
${part('Job', [jobList(manifest)])}
</main>
</body>
</html>
`.source;
}

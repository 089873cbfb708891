/** A result table in the report: its first rows and columns, and a link to the whole. */
import type { TableEntry } from '../protocol/job.js';
import { asStack, type TableStack } from '../table/stack.js';
import { type Column, isGap, type Table } from '../table/table.js';
import { displayColumn, displayText, shownColumns } from './format.js';
import { firstOf, html, type Markup, quantity, showing } from './html.js';
import { COLUMNS_ON_PAPER } from './style.js';

const MOST_COLUMNS = 30;

function grid(columns: readonly Column[], rows: number): Markup {
  const texts = columns.map((column) => displayColumn(column, rows));
  const head = columns.map((column) => html`<th scope="col" class="${column.type}">${displayText(column.name)}</th>`);
  const body = Array.from({ length: rows }, (_, row) => {
    const cells = columns.map(
      (column, j) => html`<td class="${column.type}${isGap(column, row) ? ' gap' : ''}">${texts[j][row]}</td>`,
    );
    return html`<tr>${cells}</tr>\n`;
  });
  return html`<table><thead><tr>${head}</tr></thead>\n<tbody>${body}</tbody></table>`;
}

export function tableSection(entry: TableEntry, table: Table | TableStack, mostRows: number): Markup {
  const first = asStack(table).part(0);
  const rows = Math.min(mostRows, first.rowCount);
  const width = first.columns.length;
  const folds = shownColumns(first, MOST_COLUMNS, COLUMNS_ON_PAPER);
  return html`<section>
<div class="heading"><h3>${entry.name}</h3>
<p><a href="${encodeURIComponent(entry.file)}">${entry.file}</a> · ${quantity(entry.rows, 'row')} × ${quantity(width, 'column')}</p></div>
<div class="scroll" tabindex="0" role="region" aria-label="${entry.name}">${folds.map((columns) => grid(columns, rows))}</div>
${showing([...firstOf(rows, entry.rows, 'row'), ...firstOf(MOST_COLUMNS, width, 'column')])}
${folds[0].length > COLUMNS_ON_PAPER ? html`<p class="note paper">Only the first ${COLUMNS_ON_PAPER} columns are printed.</p>` : ''}
</section>\n`;
}

/** Markup that is safe by construction: whatever is put into an `html` template is escaped unless it is markup. */

export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(template.reduce((source, text, i) => source + sourceOf(contents[i - 1]) + text));
}

/** `12,000 rows` */
export function quantity(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** `the first 20 of 153 rows`, as a list that is empty if nothing was left out. */
export function firstOf(shown: number, count: number, noun: string): string[] {
  return shown < count ? [`the first ${shown} of ${quantity(count, noun)}`] : [];
}

/** Says what part of a table or figure is shown, if not all of it. */
export function showing(parts: readonly string[]): Markup {
  return parts.length > 0 ? html`<p class="note">Showing ${parts.join(' and ')}.</p>` : html``;
}

/** The start of the head of a page that runs no scripts and fetches nothing. */
export const SELF_CONTAINED = html`<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`;

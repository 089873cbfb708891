/**
 * Keeps a spreadsheet from evaluating text in a CSV file as a formula, by an apostrophe in front. Text that would pass
 * for guarded gets one more, so the reader can always take one off.
 */
import type { Column, Table } from '../table.js';

const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/;
/** Signed numbers and bare signs, which are common levels, show as they are. */
const HARMLESS = /^(?:[+-]+|[+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)$/i;

export function isFormula(text: string): boolean {
  return FORMULA.test(text) && !HARMLESS.test(text);
}

function looksGuarded(text: string): boolean {
  return text.startsWith("'") && isFormula(text.replace(/^'+/, ''));
}

export function unguarded(text: string): string {
  return looksGuarded(text) ? text.slice(1) : text;
}

/** Guards the tables of one result, and remembers where it had to. */
export class FormulaGuard {
  /** The columns with a formula in their name or levels. */
  readonly columns = new Set<string>();
  /** The parts of a stack share their levels. */
  private readonly seen = new WeakMap<readonly string[], readonly string[]>();

  constructor(private readonly enabled: boolean) {}

  table(table: Table): Table {
    return { ...table, columns: table.columns.map((column) => this.column(column)) };
  }

  private column(column: Column): Column {
    const name = this.text(column.name, column.name);
    if (column.type === 'number') return { ...column, name };
    const levels = this.seen.get(column.levels) ?? column.levels.map((level) => this.text(level, column.name));
    this.seen.set(column.levels, levels);
    return { ...column, name, levels };
  }

  private text(text: string, column: string): string {
    if (!(this.enabled && isFormula(text))) return looksGuarded(text) ? `'${text}` : text;
    this.columns.add(column);
    return `'${text}`;
  }
}

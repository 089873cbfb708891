/**
 * What a format's reader gives: rows of cells. They are spelled as comma-separated text for the one reader that knows
 * gaps, types, title rows and limits, so that a table gives the same columns in whatever format it was saved.
 */
import { InputError } from '../../errors.js';

/** A number that the file holds as a number, in decimal digits with a point. */
export interface Digits {
  readonly digits: string;
}

export type GridCell = string | number | boolean | Digits | null | undefined;

export interface GridRow {
  /** Where a user finds the row, counted in the grid's unit. */
  readonly place: number;
  /** None for a blank row. */
  readonly cells: readonly GridCell[];
}

export interface Grid {
  /** Stands for the grid in messages. */
  readonly name: string;
  readonly unit: 'line' | 'row';
  /** The header is one of them. */
  readonly rows: Iterable<GridRow> | AsyncIterable<GridRow>;
}

const CHUNK_CHARACTERS = 1 << 18;
const DAY_MILLISECONDS = 86_400_000;

/** ISO 8601 text of a moment, in milliseconds since 1970. */
export function momentText(milliseconds: number, part: 'date' | 'time' | 'datetime'): string {
  const moment = new Date(part === 'time' ? milliseconds % DAY_MILLISECONDS : milliseconds);
  if (Number.isNaN(moment.getTime())) return milliseconds < 0 ? '-Inf' : 'Inf';
  const [date, time] = moment
    .toISOString()
    .replace(/(\.000)?Z$/, '')
    .split('T');
  return { date, time, datetime: `${date} ${time}` }[part];
}

/** A large double takes an exponent, since a long run of digits would be read as an identifier. */
function digitsOf(value: number): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', 'Inf');
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

function cellText(cell: GridCell, decimal: string): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  const digits = typeof cell === 'number' ? digitsOf(cell) : cell.digits;
  return decimal === '.' ? digits : digits.replace('.', decimal);
}

export class GridText {
  /** Pairs of a line of the text and its place, wherever the two stop running in step. */
  private readonly steps: [line: number, place: number][] = [[0, 0]];

  constructor(
    private readonly grid: Grid,
    private readonly decimal: string,
    private readonly headerRow?: number,
  ) {}

  /** What the grid itself threw, which names places already. */
  private failure: unknown;

  private async *rows(): AsyncGenerator<GridRow> {
    try {
      yield* this.grid.rows;
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    let text = '';
    let line = 1;
    for await (const { place, cells } of this.rows()) {
      if (this.placeOf(line, this.steps.at(-1)) !== place) this.steps.push([line, place]);
      // Skipped rows are left blank, so that a title of several lines does not move the header.
      const row = line < (this.headerRow ?? 1) ? '' : this.rowText(cells, line === 1);
      line += row.includes('"') ? row.split(/\r\n|\r|\n/).length : 1;
      text += `${row}\n`;
      if (text.length < CHUNK_CHARACTERS) continue;
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(text);
  }

  /** The message, with each line of the text that it names replaced by the place in the user's file. */
  relocate(message: string): string {
    const { name, unit } = this.grid;
    if (!message.startsWith(name)) return message;
    const rest = message.slice(name.length).replace(/"(?:[^"\\]|\\.)*"|\bline (\d+)/g, (match, digits) => {
      if (digits === undefined) return match;
      const line = Number(digits);
      const step = this.steps.filter(([start]) => start <= line).at(-1);
      return `${unit} ${this.placeOf(line, step)}`;
    });
    return name + rest;
  }

  relocateError(error: unknown): unknown {
    return error instanceof InputError && error !== this.failure ? new InputError(this.relocate(error.message)) : error;
  }

  private placeOf(line: number, [start, place] = [0, 0]): number {
    return place + line - start;
  }

  private rowText(cells: readonly GridCell[], isFirst: boolean): string {
    const fields = cells.map((cell) => {
      const text = cellText(cell, this.decimal);
      return isFirst || /[",\r\n]/.test(text) ? `"${text.trim().replaceAll('"', '""')}"` : text;
    });
    // Under a known header, a row of gaps must not pass for a blank line or for a spreadsheet's leftovers.
    const isGaps = this.headerRow !== undefined && fields.length > 0 && fields.every((field) => field.trim() === '');
    return (isGaps ? fields.fill('NA') : fields).join(',');
  }
}

/** The first rows of a file as strings, cut leniently, so that delimiters and header rows can be tried on them. */

const MOST_ROWS = 200;
export const LINE_END = /\r\n?|\n/g;

export interface SampleRow {
  readonly cells: readonly string[];
  readonly line: number;
  /** Where the row begins in the text. */
  readonly offset: number;
  readonly startsWithQuote: boolean;
}

/** A part of a file's start. */
export interface Excerpt {
  readonly text: string;
  readonly offset: number;
  readonly line: number;
  /** Whether the file ends where the text does. */
  readonly whole: boolean;
}

export function filledCount({ cells }: SampleRow): number {
  return cells.filter((cell) => cell !== '').length;
}

export function isComment({ cells, startsWithQuote }: SampleRow): boolean {
  return !startsWithQuote && /^(#|\/\/)/.test(cells[0]) && !/^#N\/A$/i.test(cells[0]);
}

/** Whether a cell is a number, a date or the like, in any country's spelling. */
export function isFigure(cell: string): boolean {
  return /^[-+$]?[.,]?\d[-+\d.,:/ e]*%?$/i.test(cell);
}

/** The rows that hold something. One that the excerpt cuts short is left out, unless it is the first. */
export function sampleRows({ text, offset, line, whole }: Excerpt, delimiter: string): SampleRow[] {
  const ends = `${delimiter}\r\n`;
  const cell = new RegExp(`(?: *"([^"]*(?:""[^"]*)*)" *|([^${ends}]*))([${delimiter}]|\r\n?|\n|$)`, 'y');
  const rows: SampleRow[] = [];
  for (let from = offset, at = line; from < text.length && rows.length < MOST_ROWS; from = cell.lastIndex) {
    const cells: string[] = [];
    let end = delimiter;
    cell.lastIndex = from;
    while (end === delimiter) {
      const [, quoted, bare, after] = cell.exec(text) as RegExpExecArray;
      cells.push(quoted ?? bare.trim());
      end = after;
    }
    const row = { cells, line: at, offset: from, startsWithQuote: text[from] === '"' };
    if (filledCount(row) > 0 && (end !== '' || whole || rows.length === 0)) rows.push(row);
    at += text.slice(from, cell.lastIndex).match(LINE_END)?.length ?? 0;
  }
  return rows;
}

/** The commonest number of cells in a row. Titles come first, so of two as common the later wins. */
export function usualWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  let [usual, most] = [1, 0];
  for (const { cells } of rows.filter((row) => !isComment(row))) {
    const count = (counts.get(cells.length) ?? 0) + 1;
    counts.set(cells.length, count);
    if (count >= most) [usual, most] = [cells.length, count];
  }
  return usual;
}

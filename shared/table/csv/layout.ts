/** Works out from a file's start where its table begins and how its rows are cut. */
import { InputError } from '../../errors.js';
import { counted } from '../../wording.js';
import type { ReadOptions } from '../read-options.js';
import { DELIMITERS, detectDelimiter } from './delimiter.js';
import { findHeader } from './header-row.js';
import { type Excerpt, LINE_END, type SampleRow, sampleRows } from './sample.js';

export interface Layout {
  readonly delimiter: string;
  /** The byte and the line at which the header begins. */
  readonly offset: number;
  readonly line: number;
  /** Whether every row has a cell that the header lacks: a row name first, or nothing after a last delimiter. */
  readonly extraCell?: 'first' | 'last';
}

/** Excel's way to state the delimiter. */
const SEP_LINE = /^"?sep=([,;\t|:~])"?[,;\t]*(\r\n?|\n)/i;

function fromLine(excerpt: Excerpt, line: number, file: string): Excerpt {
  if (line === 1) return excerpt;
  let reached = 1;
  for (const { index, 0: end } of excerpt.text.matchAll(LINE_END)) {
    const offset = index + end.length;
    if (++reached === line && offset < excerpt.text.length) return { ...excerpt, offset, line };
  }
  const place = excerpt.whole ? 'the end' : 'the part that may be skipped';
  throw new InputError(
    `headerRow: line ${line} is past ${place} of ${file}; give the line that holds the column names`,
  );
}

/** R quotes its row names. Bare ones before a comma could also be the sign of an unquoted comma in every row. */
function areRowNames(body: readonly SampleRow[], delimiter: string): boolean {
  if (new Set(body.map(({ cells }) => cells[0])).size < body.length) return false;
  if (body.every((row) => row.startsWithQuote)) return true;
  if (body[0].cells.length === 2 || body.length === 1) return false;
  if (delimiter !== DELIMITERS.comma) return true;
  const hasPoints = body.some(({ cells }) => cells.some((cell) => /^-?\d+\.\d+$/.test(cell)));
  return hasPoints && body.every(({ cells }, index) => cells[0] === String(index + 1));
}

function extraCellOf(
  [header, ...body]: readonly SampleRow[],
  delimiter: string,
  rowNames?: boolean,
): Layout['extraCell'] {
  if (body.length === 0 || body.some(({ cells }) => cells.length !== header.cells.length + 1)) return undefined;
  if (rowNames) return 'first';
  if (body.every(({ cells }) => cells.at(-1) === '')) return 'last';
  return rowNames === undefined && areRowNames(body, delimiter) ? 'first' : undefined;
}

/** `text` has a character for each byte of the file's start, and `whole` says whether that is all of the file. */
export function detectLayout(text: string, whole: boolean, file: string, options: ReadOptions): Layout {
  const stated = SEP_LINE.exec(text);
  const excerpt = fromLine({ text, offset: 0, line: 1, whole }, options.headerRow ?? 1, file);
  const rest = stated && excerpt.line === 1 ? { ...excerpt, offset: stated[0].length, line: 2 } : excerpt;
  const delimiter = options.delimiter ? DELIMITERS[options.delimiter] : (stated?.[1] ?? detectDelimiter(rest, file));
  const rows = sampleRows(rest, delimiter);
  if (rows.length === 0) return { delimiter, offset: rest.offset, line: rest.line };
  const skipped = options.headerRow === undefined ? findHeader(rows) : 0;
  const { offset, line } = rows[skipped];
  const extraCell = extraCellOf(rows.slice(skipped), delimiter, options.rowNames);
  if (skipped > 0) {
    options.onNotice?.(
      `${file}: line ${line} was read as the header, and ${counted(skipped, 'line')} of text above it skipped; if that is wrong, pass --header-row`,
    );
  }
  if (extraCell === 'first' && !options.rowNames) {
    options.onNotice?.(
      `${file}: the header is one cell short, so the first cell of each row was read as its name, as R does`,
    );
  }
  return { delimiter, offset, line, extraCell };
}

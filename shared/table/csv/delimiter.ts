/** Finds the delimiter: the one that cuts the most rows to the same width, and then leaves the cleanest cells. */
import { InputError } from '../../errors.js';
import { type Excerpt, isComment, isFigure, type SampleRow, sampleRows, usualWidth } from './sample.js';

export const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', bar: '|' } as const;

interface Trial {
  readonly name: string;
  readonly delimiter: string;
  readonly rows: readonly SampleRow[];
  /** The rows of the usual width, and a header whose width is one off. */
  readonly fitting: number;
  /** The cells that hold another delimiter, or half of a quotation. */
  readonly untidy: number;
}

function tryDelimiter(excerpt: Excerpt, name: string, delimiter: string): Trial {
  const rows = sampleRows(excerpt, delimiter).filter((row) => !isComment(row));
  const width = usualWidth(rows);
  const fits = ({ cells }: SampleRow, index: number): boolean =>
    cells.length === width || (index === 0 && cells.length > 1 && Math.abs(cells.length - width) === 1);
  const cells = rows.flatMap((row) => row.cells);
  const untidy = cells.filter((cell) => /[,;\t|]|^"|"$/.test(cell) && !isFigure(cell)).length;
  return { name, delimiter, rows, fitting: width > 1 ? rows.filter(fits).length : 0, untidy };
}

/** One name above numbers such as `1,5`, whose commas are then not delimiters. */
function isColumnOfCommaNumbers([header, ...rows]: readonly SampleRow[]): boolean {
  const cut = rows.filter(({ cells }) => cells.length > 1);
  const isNumber = ({ cells }: SampleRow): boolean => /^[-+]?[\d.]+(,\d{3})*,\d+(\.\d+)?%?$/.test(cells.join());
  const numbered = cut.length === rows.length && cut.every(({ cells }, index) => cells[0] === String(index + 1));
  return (
    header?.cells.length === 1 &&
    cut.length > 0 &&
    !numbered &&
    cut.every((row) => !row.startsWithQuote && isNumber(row))
  );
}

export function detectDelimiter(excerpt: Excerpt, file: string): string {
  const trials = Object.entries(DELIMITERS)
    .filter(([, delimiter]) => delimiter === ',' || excerpt.text.includes(delimiter))
    .map(([name, delimiter]) => tryDelimiter(excerpt, name, delimiter));
  if (isColumnOfCommaNumbers(trials[0].rows)) return DELIMITERS.tab;
  const [best, second] = trials.sort((a, b) => b.fitting - a.fitting || a.untidy - b.untidy);
  // With no steady width, the header's delimiter leads to the most telling refusal.
  if (best.fitting === 0) return trials.find(({ rows }) => rows[0]?.cells.length > 1)?.delimiter ?? DELIMITERS.comma;
  if (second?.fitting === best.fitting && second.untidy === best.untidy) {
    throw new InputError(
      `${file}, line ${best.rows[0].line}: a ${best.name} or a ${second.name} could separate the cells; pass --delimiter ${best.name} or --delimiter ${second.name}`,
    );
  }
  const isLoneColumn =
    best.rows[0].cells.length === 1 &&
    best.rows.at(-1)?.cells.length === 1 &&
    !best.rows.some(({ cells }) => cells.some(isFigure));
  return isLoneColumn ? DELIMITERS.comma : best.delimiter;
}

/**
 * Finds the header under titles and comments. Rows are skipped only if they look like titles and the row under them
 * looks like names. Otherwise the first row is the header, and whatever is wrong with it is refused later.
 */
import { Gaps } from './gaps.js';
import { filledCount, isComment, isFigure, type SampleRow, usualWidth } from './sample.js';

const GAPS = new Gaps();

/** The positions at which the lower half of the rows hold something. */
function usedColumns(rows: readonly SampleRow[], width: number): number[] {
  const body = rows.slice(rows.length >> 1).filter(({ cells }) => cells.length === width);
  return Array.from({ length: width }, (_, column) => column).filter((column) =>
    body.some(({ cells }) => cells[column] !== ''),
  );
}

/** Words, or words and rising years. */
function looksLikeNames({ cells }: SampleRow): boolean {
  const figures = cells.filter(isFigure);
  const areYears = figures.every(
    (cell, index) => /^(19|20)\d\d$/.test(cell) && (index === 0 || cell > figures[index - 1]),
  );
  return areYears && figures.length !== 1;
}

/** Whether one of the row's words stands above figures, which a row of data would not. */
function headsFigures(rows: readonly SampleRow[], index: number): boolean {
  const below = rows.slice(index + 1, index + 21);
  return rows[index].cells.some((name, column) => {
    const values = below.map(({ cells }) => cells[column] ?? '').filter((cell) => !GAPS.hasText(cell));
    return !isFigure(name) && !GAPS.hasText(name) && 2 * values.filter(isFigure).length > values.length;
  });
}

/** The index of the header among the rows. */
export function findHeader(rows: readonly SampleRow[]): number {
  const width = usualWidth(rows);
  const used = usedColumns(rows, width);
  // R and pandas leave the first column without a name, and R may leave out its cell too.
  const namesAll = (row: SampleRow): boolean =>
    used.every((column) => column === 0 || Boolean(row.cells[column])) ||
    (row.cells.length === width - 1 && width > 2 && filledCount(row) === width - 1);
  const isRemark = (row: SampleRow, index: number): boolean =>
    isComment(row) &&
    index + 1 < rows.length &&
    (width === 1
      ? row.cells[0].startsWith('# ')
      : !namesAll(row) ||
        isComment(rows[index + 1]) ||
        (looksLikeNames(rows[index + 1]) && headsFigures(rows, index + 1)));
  const isShortTitle = ({ cells }: SampleRow, index: number): boolean =>
    cells.length < width &&
    rows[index + 1]?.cells.length >= width &&
    !rows[index + 1].cells.some(isFigure) &&
    rows[index + 1].cells.every(Boolean) &&
    headsFigures(rows, index + 1);
  const found = rows.findIndex((row, index) => namesAll(row) && !isRemark(row, index) && !isShortTitle(row, index));
  if (found <= 0) return 0;
  const above = rows.slice(0, found);
  if (above.every(isComment)) return found;
  const isTitle = (row: SampleRow): boolean =>
    isComment(row) || row.cells.length < width || 2 * filledCount(row) <= used.length;
  if (!above.every(isTitle) || !looksLikeNames(rows[found]) || found === rows.length - 1) return 0;
  // Two columns of words under one name may as well be one column whose text holds the delimiter.
  const standsApart = rows[found].line > rows[found - 1].line + 1 || rows[0].cells.length === width;
  return width > 2 || standsApart || headsFigures(rows, found) ? found : 0;
}

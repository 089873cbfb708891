/** The largest table that is read. Its columns must fit one buffer, to be hashed and sent to workers. */
import { InputError } from '../../errors.js';

const MOST_GIGABYTES = 8;
const MOST_COLUMNS = 100_000;
const MOST_CELLS = 250_000_000;
/** How far past the limit an estimate from the first rows must be, since later rows may be longer. */
const ESTIMATE_MARGIN = 2;

function tooLarge(file: string, what: string, limit: string): InputError {
  return new InputError(
    `${file}: ${what} more than the limit of ${limit}; keep only the rows and columns that you need`,
  );
}

export function checkBytes(bytes: number, file: string): void {
  if (bytes > MOST_GIGABYTES * 2 ** 30) throw tooLarge(file, 'the file holds', `${MOST_GIGABYTES} GB`);
}

export function checkColumns(columns: number, file: string): void {
  if (columns > MOST_COLUMNS) throw tooLarge(file, 'a row has', `${MOST_COLUMNS.toLocaleString('en')} columns`);
}

export function checkCells(cells: number, file: string): void {
  if (cells > MOST_CELLS) throw tooLarge(file, 'the table has', `${MOST_CELLS.toLocaleString('en')} cells`);
}

export function checkEstimatedCells(cells: number, file: string): void {
  if (cells > ESTIMATE_MARGIN * MOST_CELLS) checkCells(cells, file);
}

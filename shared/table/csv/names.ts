/** Checks the names in a header, whatever the file's format. */
import { InputError } from '../../errors.js';
import { quote } from '../../wording.js';
import type { ReadOptions } from '../read-options.js';
import { cellError } from './batch.js';
import { Gaps } from './gaps.js';
import { readNumber } from './number.js';
import { checkColumns } from './size-limits.js';

/** The column of names that a file gives its rows. */
export const ROW_NAMES = '.row';

/** Numbers can be names, but then they count upwards, as years, wavelengths and positions do. */
function looksLikeData(names: readonly string[], gaps: Gaps): boolean {
  const values = names.filter((name) => !gaps.hasText(name)).map((name) => readNumber(name).value);
  const [rises, falls] = [1, -1].map((sign) => values.slice(1).every((value, i) => sign * (value - values[i]) > 0));
  return !values.some(Number.isNaN) && !rises && !(falls && values.length > 3);
}

/** The names that the columns take. All differ, except the empty ones. */
export function columnNames(header: readonly string[], file: string, line: number, options: ReadOptions): string[] {
  checkColumns(header.length, file);
  if (options.headerRow === undefined && looksLikeData(header, new Gaps(options.na))) {
    throw new InputError(
      `${file}, line ${line}: the header holds numbers, not names; add a line of column names above it, or pass --header-row ${line} if these are the names`,
    );
  }
  const taken = new Set(header);
  const lastNumbers = new Map<string, number>();
  return header.map((name, position) => {
    let number = lastNumbers.get(name) ?? 0;
    if (number > 0 && name !== '' && options.duplicateNames !== 'number') {
      const problem = `${quote(name)} is also the name of column ${header.indexOf(name) + 1}; rename one of them, or pass --duplicate-names number`;
      throw cellError(file, line, position + 1, problem);
    }
    do number++;
    while (number > 1 && taken.has(`${name}_${number}`));
    lastNumbers.set(name, number);
    return number === 1 || name === '' ? name : `${name}_${number}`;
  });
}

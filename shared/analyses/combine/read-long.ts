/** Studies from a long table, with a row for each cell: study, df, a, b, value. */
import { entry, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { columnNamed, type Table } from '../../table/table.js';
import { labelsOf, numbersOf, rowsByLabel } from './labels.js';
import { cellName, type Reading, type Reported, studyError } from './reported.js';

export const CELL_COLUMNS = ['a', 'b', 'value'];
/** A whole triangle of m variables has about m²/2 rows. With far fewer, the matrix is not even laid out. */
const MOST_CELLS_PER_ROW = 100;

/** A study's df may stand on all its rows or on some. */
function dfOf(name: string, rows: readonly number[], dfs: Float64Array): number | undefined {
  const stated = rows.filter((row) => !Number.isNaN(dfs[row]));
  if (stated.length === 0) return undefined;
  const df = dfs[stated[0]];
  const other = stated.find((row) => dfs[row] !== df);
  if (other === undefined) return df;
  throw studyError(name, `df is ${df} in row ${stated[0] + 1} but ${dfs[other]} in row ${other + 1}; give one value`);
}

export function readLong(table: Table, studyColumn: string, exclude: ReadonlySet<string>): Reading {
  const [a, b] = ['a', 'b'].map((name) => labelsOf(columnNamed(table, name, 'data')));
  const values = numbersOf(columnNamed(table, 'value', 'data'));
  const dfColumn = table.columns.find(({ name }) => name === 'df');
  const dfs = dfColumn && numbersOf(dfColumn);
  const pairAt = (row: number): [string, string] => [a.levels[a.codes[row]], b.levels[b.codes[row]]];
  const studies = rowsByLabel(labelsOf(columnNamed(table, studyColumn, 'study'))).map(({ name, rows }): Reported => {
    const places = new Map<string, number>();
    for (const row of rows) {
      for (const variable of pairAt(row)) {
        if (!places.has(variable) && !exclude.has(variable)) places.set(variable, places.size);
      }
    }
    if (places.size > MOST_CELLS_PER_ROW && places.size ** 2 > MOST_CELLS_PER_ROW * rows.length) {
      throw studyError(
        name,
        `the matrix lacks cells: ${rows.length} rows cannot hold every pair of ${places.size} variables`,
      );
    }
    const matrix = makeMatrix(places.size, places.size);
    matrix.data.fill(Number.NaN);
    for (const row of rows) {
      const pair = pairAt(row);
      const [i, j] = [places.get(pair[0]), places.get(pair[1])];
      if (i === undefined || j === undefined || Number.isNaN(values[row])) continue;
      if (!Number.isNaN(entry(matrix, i, j))) {
        const first = rows.findIndex((other) => a.codes[other] === a.codes[row] && b.codes[other] === b.codes[row]);
        const where = `rows ${rows[first] + 1} and ${row + 1}`;
        throw studyError(name, `the cell ${cellName(...pair)} is given twice, in ${where}; remove one`);
      }
      setEntry(matrix, i, j, values[row]);
    }
    return { name, variables: [...places.keys()], df: dfs && dfOf(name, rows, dfs), matrix };
  });
  return { studies, warnings: [] };
}

export function longVariables(table: Table): string[] {
  return ['a', 'b'].flatMap((name) => labelsOf(columnNamed(table, name, 'data')).levels);
}

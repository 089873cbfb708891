/** Finds the imputations in a stacked table: `.imp` numbers them, and `.id` names the original row. */
import { InputError } from '../../errors.js';
import { type Cell, type Column, cellAt, type Table } from '../../table/table.js';
import { counted } from '../../wording.js';

export const IMPUTATION_COLUMN = '.imp';
export const ID_COLUMN = '.id';

type Imputation = [number: number, rows: number[]];

function columnOrNone(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

function notANumber(column: Column, row: number): InputError {
  const cell = cellAt(column, row);
  return new InputError(
    `row ${row + 1}, column ".imp": found ${cell === null ? 'a gap' : JSON.stringify(cell)}; ` +
      'number the imputations from 1, with 0 for the original data',
  );
}

function groupRows(table: Table): Imputation[] {
  const column = columnOrNone(table, IMPUTATION_COLUMN);
  if (!column) {
    throw new InputError(
      'pool needs stacked imputations, with a column ".imp" that numbers them; ' +
        'to impute a table with gaps and pool a model, use mice',
    );
  }
  const groups = new Map<number, number[]>();
  for (let row = 0; row < table.rowCount; row++) {
    const number = Number(cellAt(column, row) ?? Number.NaN);
    if (!Number.isInteger(number) || number < 0) throw notANumber(column, row);
    const rows = groups.get(number) ?? [];
    rows.push(row);
    groups.set(number, rows);
  }
  groups.delete(0);
  return [...groups].sort(([a], [b]) => a - b);
}

function checkIds(column: Column, imputations: readonly Imputation[]): void {
  const [firstNumber, firstRows] = imputations[0];
  const expected = new Set(firstRows.map((row) => cellAt(column, row)));
  for (const [number, rows] of imputations) {
    const seen = new Set<Cell>();
    for (const row of rows) {
      const id = cellAt(column, row);
      if (id === null || seen.has(id) || !expected.has(id)) {
        const where = seen.has(id) ? `twice in imputation ${number}` : `in imputation ${number} but not ${firstNumber}`;
        const problem = id === null ? 'found a gap' : `${JSON.stringify(id)} is ${where}`;
        throw new InputError(`row ${row + 1}, column ".id": ${problem}; every imputation must hold each row once`);
      }
      seen.add(id);
    }
  }
}

/** The rows of each imputation, in order of `.imp`, without the original data. Refuses a malformed stack. */
export function findImputations(table: Table): number[][] {
  const imputations = groupRows(table);
  if (imputations.length < 2) {
    throw new InputError(
      `column ".imp" holds ${counted(imputations.length, 'imputation')}, but pooling needs at least 2; ` +
        'rows with .imp 0 are the original data and do not count',
    );
  }
  const [firstNumber, firstRows] = imputations[0];
  const uneven = imputations.find(([, rows]) => rows.length !== firstRows.length);
  if (uneven) {
    throw new InputError(
      `column ".imp": imputation ${uneven[0]} has ${counted(uneven[1].length, 'row')}, but imputation ` +
        `${firstNumber} has ${firstRows.length}; each must hold the same rows, so check that the file is whole`,
    );
  }
  const ids = columnOrNone(table, ID_COLUMN);
  if (ids) checkIds(ids, imputations);
  return imputations.map(([, rows]) => rows);
}

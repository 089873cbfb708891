/** The quick single imputation on which variables are ranked. */
import { InputError } from '../../errors.js';
import { columnOf, type Matrix, transpose } from '../../numerics/matrix.js';
import { type NumberColumn, numberColumn } from '../../table/table.js';
import { completeRows } from '../normal/conditional.js';
import { standardRows } from '../normal/data.js';
import { fallbackRidge, fitNormal } from '../normal/em.js';

const QUICK_EM = { tolerance: 1e-3, iterations: 40 } as const;

/** Standardised values with a column for each row. A gap gets its mean given the row, under one normal distribution. */
export function quickCompletion(columns: readonly NumberColumn[], rowCount: number): Matrix {
  const rows = standardRows(columns, rowCount);
  if (!rows.values.data.some(Number.isNaN)) return rows.values;
  const completed = completeRows(rows, fitNormal(rows, { ...QUICK_EM, ridge: fallbackRidge(columns.length) }).normal);
  if (!completed) throw new InputError('select: the columns are collinear; exclude those that others determine');
  const filled = transpose(completed);
  return standardRows(
    columns.map(({ name }, j) => numberColumn(name, columnOf(filled, j))),
    rowCount,
  ).values;
}

/** The gaps of a matrix, and the values of any method for them. */
import { messageOf } from '../../errors.js';
import { entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import type { Point } from '../tuning/parameter.js';
import type { Cells, Imputer, Incomplete, PathContext } from './imputer.js';

export type Path = NonNullable<Imputer['path']>;

/** The cells of the given rows, which are in order, that pass the test. */
export function cellsWhere(rows: Int32Array, width: number, test: (row: number, column: number) => boolean): Cells {
  const [foundRows, foundColumns]: number[][] = [[], []];
  for (const row of rows) {
    for (let column = 0; column < width; column++) {
      if (!test(row, column)) continue;
      foundRows.push(row);
      foundColumns.push(column);
    }
  }
  return { rows: Int32Array.from(foundRows), columns: Int32Array.from(foundColumns) };
}

export function gapCells(x: Matrix, rows: Int32Array = sequence(x.rows)): Cells {
  return cellsWhere(rows, x.columns, (row, column) => Number.isNaN(entry(x, row, column)));
}

export function valuesAt(x: Matrix, { rows, columns }: Cells): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < values.length; i++) values[i] = entry(x, rows[i], columns[i]);
  return values;
}

/** A copy of `x` with the values in the cells. */
export function withValues(x: Matrix, { rows, columns }: Cells, values: Float64Array): Matrix {
  const copy = makeMatrix(x.rows, x.columns, x.data.slice());
  for (let i = 0; i < values.length; i++) setEntry(copy, rows[i], columns[i], values[i]);
  return copy;
}

/** A path that shares nothing among its points. */
export function pointByPoint(complete: (data: Incomplete, point: Point, context: PathContext) => Matrix): Path {
  return {
    parameters: [],
    predict(data, points, cells, context, emit): void {
      points.forEach((point, index) => {
        try {
          emit(index, valuesAt(complete(data, point, context), cells));
        } catch (error) {
          emit(index, error instanceof Error ? error : new Error(messageOf(error)));
        }
      });
    },
  };
}

export function pathOf(imputer: Imputer): Path {
  return (
    imputer.path ??
    pointByPoint((data, point, context) => imputer.apply(imputer.fit(data, point, context), data.x, context))
  );
}

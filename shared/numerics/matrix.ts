/** Dense matrices as plain data, so that tasks can pass them. */
import { floats } from './floats.js';

/** Column-major, like a table: cell (i, j) is `data[i + j * rows]`. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/** Zeros, or a matrix over the given data, such as `scratch.floats(rows * columns)`. */
export function makeMatrix(rows: number, columns: number, data: Float64Array = floats(rows * columns)): Matrix {
  if (data.length !== rows * columns) throw new RangeError(`${data.length} values do not fill ${rows} × ${columns}`);
  return { rows, columns, data };
}

export function identity(size: number): Matrix {
  const matrix = makeMatrix(size, size);
  for (let i = 0; i < size; i++) setEntry(matrix, i, i, 1);
  return matrix;
}

export function entry(matrix: Matrix, row: number, column: number): number {
  return matrix.data[row + column * matrix.rows];
}

export function setEntry(matrix: Matrix, row: number, column: number, value: number): void {
  matrix.data[row + column * matrix.rows] = value;
}

/** A view, not a copy. */
export function columnOf(matrix: Matrix, column: number): Float64Array {
  return matrix.data.subarray(column * matrix.rows, (column + 1) * matrix.rows);
}

/** A view of the first `count` columns. */
export function leadingColumns(matrix: Matrix, count: number): Matrix {
  return makeMatrix(matrix.rows, count, matrix.data.subarray(0, matrix.rows * count));
}

export function diagonalOf(matrix: Matrix): Float64Array {
  const diagonal = floats(matrix.rows);
  for (let i = 0; i < diagonal.length; i++) diagonal[i] = entry(matrix, i, i);
  return diagonal;
}

/** Adds one amount, or one for each row, in place. */
export function addToDiagonal(matrix: Matrix, amounts: number | ArrayLike<number>): void {
  for (let i = 0; i < matrix.rows; i++) {
    matrix.data[i + i * matrix.rows] += typeof amounts === 'number' ? amounts : amounts[i];
  }
}

export function transpose(matrix: Matrix): Matrix {
  const result = makeMatrix(matrix.columns, matrix.rows);
  for (let j = 0; j < matrix.columns; j++) {
    for (let i = 0; i < matrix.rows; i++) setEntry(result, j, i, entry(matrix, i, j));
  }
  return result;
}

/** The given rows and columns, in the given order. */
export function submatrix(matrix: Matrix, rows: ArrayLike<number>, columns: ArrayLike<number>): Matrix {
  const result = makeMatrix(rows.length, columns.length);
  for (let j = 0; j < columns.length; j++) {
    for (let i = 0; i < rows.length; i++) setEntry(result, i, j, entry(matrix, rows[i], columns[j]));
  }
  return result;
}

/** Writes `block` into the matrix, with its first cell at (row, column). */
export function setBlock(matrix: Matrix, row: number, column: number, block: Matrix): void {
  for (let j = 0; j < block.columns; j++) matrix.data.set(columnOf(block, j), row + (column + j) * matrix.rows);
}

/** Copies the lower triangle over the upper, in place. */
export function mirrorLower(matrix: Matrix): void {
  for (let j = 1; j < matrix.columns; j++) {
    for (let i = 0; i < j; i++) setEntry(matrix, i, j, entry(matrix, j, i));
  }
}

/** A copy of the first `factors.length` columns, each times its factor. */
export function scaleColumns({ rows, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const result = makeMatrix(rows, factors.length);
  for (let j = 0; j < factors.length; j++) {
    for (let i = j * rows; i < (j + 1) * rows; i++) result.data[i] = factors[j] * data[i];
  }
  return result;
}

/** Between the matrices that users pass and get, and those of `numerics`. */
import { createRequire } from 'node:module';
import type { Matrix as MlMatrix } from 'ml-matrix';
import { InputError } from '../shared/errors.js';
import { columnOf, entry, type Matrix, makeMatrix, setEntry, transpose } from '../shared/numerics/matrix.js';

/** Nested arrays of rows, or a `Matrix` of ml-matrix. */
export type MatrixLike<Cell = number> = readonly ArrayLike<Cell>[] | { to2DArray(): number[][] };

interface CellRule {
  readonly allows: (value: number) => boolean;
  readonly wanted: string;
}

export const FINITE: CellRule = { allows: Number.isFinite, wanted: 'a finite number' };
const FINITE_OR_GAP: CellRule = {
  allows: (value) => Math.abs(value) !== Number.POSITIVE_INFINITY,
  wanted: 'a finite number, or null or NaN for a gap',
};

export function isList(given: unknown): given is ArrayLike<unknown> {
  return Array.isArray(given) || (ArrayBuffer.isView(given) && 'length' in given);
}

/** Undefined unless it is a list of lists. */
export function rowsOf(given: unknown): readonly ArrayLike<unknown>[] | undefined {
  const convert = given instanceof Object && 'to2DArray' in given ? given.to2DArray : undefined;
  const rows: unknown = typeof convert === 'function' ? convert.call(given) : given;
  return Array.isArray(rows) && Array.from(rows).every(isList) ? rows : undefined;
}

/** A copy, with NaN for null. Messages name the argument, and count rows and columns from 1. */
function readMatrix(name: string, given: MatrixLike<number | null>, { allows, wanted }: CellRule): Matrix {
  const rows = rowsOf(given);
  if (!rows?.[0]?.length) {
    throw new InputError(`${name}: give an array of rows of numbers, or a Matrix of ml-matrix, with at least one cell`);
  }
  const matrix = makeMatrix(rows.length, rows[0].length);
  rows.forEach((row, i) => {
    if (row.length !== matrix.columns) {
      throw new InputError(
        `${name}: row ${i + 1} has length ${row.length}, and row 1 has ${matrix.columns}; make them equal`,
      );
    }
    for (let j = 0; j < row.length; j++) {
      const cell = row[j] ?? Number.NaN;
      if (typeof cell !== 'number' || !allows(cell)) {
        const found = typeof cell === 'number' ? row[j] : `of type ${typeof cell}`;
        throw new InputError(`${name}: the cell in row ${i + 1}, column ${j + 1} is ${found}; give ${wanted}`);
      }
      setEntry(matrix, i, j, cell);
    }
  });
  return matrix;
}

/** The columns of the argument `data`, with NaN in their gaps. */
export function readColumns(data: MatrixLike<number | null>): Float64Array[] {
  const matrix = readMatrix('data', data, FINITE_OR_GAP);
  return Array.from({ length: matrix.columns }, (_, j) => columnOf(matrix, j));
}

/** The triangles may differ by rounding. */
export function readSymmetric(name: string, given: MatrixLike, rule: CellRule): Matrix {
  const matrix = readMatrix(name, given, rule);
  if (matrix.rows !== matrix.columns) {
    throw new InputError(`${name}: it is ${matrix.rows} × ${matrix.columns}; give a square matrix`);
  }
  for (let j = 0; j < matrix.rows; j++) {
    for (let i = 0; i < j; i++) {
      const [upper, lower] = [entry(matrix, i, j), entry(matrix, j, i)];
      const spread = Math.sqrt(Math.abs(entry(matrix, i, i))) * Math.sqrt(Math.abs(entry(matrix, j, j)));
      const size = Math.max(Math.min(Math.abs(upper), Math.abs(lower)), Number.isFinite(spread) ? spread : 0);
      if (Math.abs(upper - lower) > 1e-8 * size) {
        throw new InputError(`${name}: it is asymmetric in row ${i + 1}, column ${j + 1}; fill both triangles alike`);
      }
    }
  }
  return matrix;
}

/** `source` is the argument to blame for an overflow. */
export function toMlMatrix(matrix: Matrix, source: string): MlMatrix {
  if (!matrix.data.every(Number.isFinite)) {
    throw new InputError(`${source}: the values are too extreme for a finite result; change their units`);
  }
  // Loaded on first use, so that importing the library stays quick for those who only run jobs.
  const loaded = createRequire(import.meta.url)('ml-matrix') as { Matrix: typeof MlMatrix };
  return loaded.Matrix.from1DArray(matrix.rows, matrix.columns, transpose(matrix).data);
}

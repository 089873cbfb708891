/**
 * The observed cells of a matrix as a sparse matrix S, row by row in scratch memory, and its products with thin dense
 * matrices. Those are held transposed, k × rows or k × columns, so that what belongs to one row or column is contiguous.
 */
import { makeCases, selectFeatures } from './cases.js';
import { kernels } from './kernels.js';
import { type Matrix, submatrix } from './matrix.js';
import { type Scratch, withScratch } from './scratch.js';
import { sequence } from './vector.js';

export interface Sparse {
  readonly rows: number;
  readonly columns: number;
  /** Row i has the cells from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** Each cell's column. */
  readonly places: Int32Array;
  readonly values: Float64Array;
}

/** The cells that are not NaN. */
export function observedCells({ rows, columns, data }: Matrix, scratch: Scratch): Sparse {
  let count = 0;
  for (let cell = 0; cell < data.length; cell++) count += Number(!Number.isNaN(data[cell]));
  const starts = new Int32Array(rows + 1);
  const places = scratch.integers(count);
  const values = scratch.floats(count);
  for (let i = 0, next = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      if (Number.isNaN(data[i + j * rows])) continue;
      places[next] = j;
      values[next++] = data[i + j * rows];
    }
    starts[i + 1] = next;
  }
  return { rows, columns, starts, places, values };
}

const padded = (thin: Matrix, scratch: Scratch): Matrix => selectFeatures(thin, sequence(thin.rows), scratch);

/** Runs a kernel on each row's cells, with the whole of `byColumn` and that row's part of `byRow`. */
function eachRow(kernel: typeof kernels.gatherRow, sparse: Sparse, byRow: Matrix, byColumn: Matrix): void {
  const { starts } = sparse;
  const width = byRow.rows;
  const [all, own] = [byColumn.data.byteOffset, byRow.data.byteOffset];
  const [places, values] = [sparse.places.byteOffset, sparse.values.byteOffset];
  for (let i = 0; i < sparse.rows; i++) {
    kernel(all, width, places + 4 * starts[i], starts[i + 1] - starts[i], values + 8 * starts[i], own + 8 * i * width);
  }
}

/** (SBᵀ)ᵀ for B of k × columns; with `transposed`, BS for B of k × rows. */
export function sparseProduct(sparse: Sparse, thin: Matrix, { transposed = false } = {}): Matrix {
  return withScratch((scratch) => {
    const result = makeCases(thin.rows, transposed ? sparse.columns : sparse.rows, scratch);
    if (transposed) eachRow(kernels.scatterRow, sparse, padded(thin, scratch), result);
    else eachRow(kernels.gatherRow, sparse, result, padded(thin, scratch));
    return submatrix(result, sequence(thin.rows), sequence(result.columns));
  });
}

/** Overwrites the values with the same cells of AᵀB, for A of k × rows and B of k × columns. */
export function sampleProduct(sparse: Sparse, a: Matrix, b: Matrix): void {
  const score: typeof kernels.gatherRow = (x, width, places, count, values, row) =>
    kernels.scoreCases(x, width, places, count, row, values);
  withScratch((scratch) => eachRow(score, sparse, padded(a, scratch), padded(b, scratch)));
}

/** y = keep · y + factor · x, on the values of two matrices with the same cells. */
export function mixValues(y: Sparse, keep: number, factor: number, x: Sparse): void {
  kernels.setScaled(y.values.byteOffset, keep, y.values.byteOffset, y.values.length);
  kernels.addScaled(y.values.byteOffset, factor, x.values.byteOffset, y.values.length);
}

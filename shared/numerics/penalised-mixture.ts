/** Distances and sparse means for Gaussian clusters that are given by their precision matrices. */
import { kernels } from './kernels.js';
import { type Matrix, makeMatrix, setBlock, transpose } from './matrix.js';
import { multiplyVector } from './product.js';
import { type Scratch, withScratch } from './scratch.js';

const BLOCK = 8;
const MAX_SWEEPS = 1000;
const SETTLED_STEP = 1e-7;

/** The columns of `values` as the rows of a matrix in scratch, padded with zeros to whole blocks. */
export function holdPoints(values: Matrix, scratch: Scratch): Matrix {
  const count = Math.ceil(values.columns / BLOCK) * BLOCK;
  const points = makeMatrix(count, values.rows, scratch.floats(count * values.rows));
  setBlock(points, 0, 0, transpose(values));
  return points;
}

/** ‖Lᵀ(x − mean)‖² for each row x of what `holdPoints` made, with L lower triangular. */
export function whitenedSquares(points: Matrix, lower: Matrix, mean: Float64Array): Float64Array {
  const centre = multiplyVector(lower, mean, { transposeA: true });
  return withScratch((scratch) => {
    const squares = scratch.floats(points.rows);
    const [cells, root, shift] = [points.data, lower.data, centre].map((values) => scratch.hold(values).byteOffset);
    kernels.whitenedSquares(cells, points.rows, points.columns, root, shift, squares.byteOffset);
    return squares.slice();
  });
}

/** Minimises ½(μ − m)ᵀΨ(μ − m) + bound · ‖μ‖₁ by coordinate descent from `start`. Every sweep lowers it. */
export function sparseMean(precision: Matrix, m: Float64Array, bound: number, start: Float64Array): Float64Array {
  const shift = m.map((value, j) => value - start[j]);
  return withScratch((scratch) => {
    const mean = scratch.floats(m.length);
    mean.set(start);
    const [matrix, slopes] = [precision.data, multiplyVector(precision, shift)].map(
      (values) => scratch.hold(values).byteOffset,
    );
    for (let sweep = 0, moved = 1; sweep < MAX_SWEEPS && moved > SETTLED_STEP; sweep++) {
      moved = kernels.sweepSparseMean(matrix, m.length, bound, mean.byteOffset, slopes);
    }
    return mean.slice();
  });
}

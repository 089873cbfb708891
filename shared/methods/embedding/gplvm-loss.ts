/**
 * The loss of GPLVM, F = log det K + tr(K⁻¹G), and its gradient, where Kᵢⱼ = s · exp(−‖xᵢ − xⱼ‖² / 2) + v · [i = j].
 *
 * In few dimensions the smooth part of K has low numerical rank m. It is LLᵀ = CC₀⁻¹Cᵀ to within a small share of v,
 * where C is its columns at m pivots and C₀ is C's rows at those. So an evaluation takes O(n²m), not O(n³):
 * with A = vI + LᵀL and B = LA⁻¹, K⁻¹ = (I − BLᵀ) / v and log det K = (n − m) log v + log det A.
 * dF = tr(W dK) for W = K⁻¹ − K⁻¹GK⁻¹, and with P = CC₀⁻¹ the smooth part gives 2 tr(PᵀW dC) − tr(PᵀWP dC₀).
 */
import { cholesky, inverse, logDeterminant, solveLower } from '../../numerics/cholesky.js';
import {
  addToDiagonal,
  columnOf,
  diagonalOf,
  entry,
  identity,
  type Matrix,
  makeMatrix,
  setEntry,
  submatrix,
} from '../../numerics/matrix.js';
import { squaredDistance } from '../../numerics/pair-forces.js';
import { type PivotedCholesky, pivotedCholesky } from '../../numerics/pivoted-cholesky.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { addScaled, dot, sequence } from '../../numerics/vector.js';

export interface Gram {
  readonly trace: number;
  times(thin: Matrix): Matrix;
}

export interface GplvmLoss {
  readonly loss: number;
  readonly byPoints: Matrix;
  readonly byLogSignal: number;
  readonly byLogNoise: number;
  /** tr(K⁻¹LLᵀ), the number of directions in which the signal outweighs the noise. */
  readonly freedom: number;
}

/** No entry of the smooth part is out by more than this share of the noise. */
const ACCURACY = 1e-6;

const traceOf = (matrix: Matrix): number => diagonalOf(matrix).reduce((sum, value) => sum + value, 0);

/** ∂F/∂C, from WL. */
function slopeByColumns({ factor, pivots }: PivotedCholesky, wl: Matrix): Matrix {
  const rank = pivots.length;
  const lower = submatrix(factor, pivots, sequence(rank));
  const undo = makeMatrix(rank, rank, solveLower({ lower, dropped: [] }, identity(rank).data));
  const slope = multiply(wl, undo, { factor: 2 });
  const inner = multiply(undo, multiply(factor, slope, { transposeA: true }), { transposeA: true, factor: 0.5 });
  for (let b = 0; b < rank; b++) {
    for (let a = 0; a < rank; a++) setEntry(slope, pivots[a], b, entry(slope, pivots[a], b) - entry(inner, a, b));
  }
  return slope;
}

function slopeByPoints(points: Matrix, { columns, pivots }: PivotedCholesky, slope: Matrix): Matrix {
  const result = makeMatrix(points.rows, points.columns);
  for (let axis = 0; axis < points.columns; axis++) {
    const [x, sums] = [columnOf(points, axis), columnOf(result, axis)];
    pivots.forEach((pivot, a) => {
      const [slopes, kernel] = [columnOf(slope, a), columnOf(columns, a)];
      let total = 0;
      for (let i = 0; i < x.length; i++) {
        const term = slopes[i] * kernel[i] * (x[pivot] - x[i]);
        sums[i] += term;
        total += term;
      }
      sums[pivot] -= total;
    });
  }
  return result;
}

/** Undefined where the signal is lost beside the noise, or the noise beside the signal. */
export function gplvmLoss(gram: Gram, points: Matrix, signal: number, noise: number): GplvmLoss | undefined {
  const { rows } = points;
  if (!(signal > ACCURACY * noise && signal * ACCURACY < noise)) return undefined;
  const kernelAt = (pivot: number): Float64Array => {
    const column = new Float64Array(rows);
    for (let i = 0; i < rows; i++) column[i] = signal * Math.exp(-squaredDistance(points, i, pivot) / 2);
    return column;
  };
  const smooth = pivotedCholesky(new Float64Array(rows).fill(signal), kernelAt, ACCURACY * noise);
  const { factor } = smooth;
  const a = crossProduct(factor);
  addToDiagonal(a, noise);
  const root = cholesky(a);
  if (!root) return undefined;
  const aInverse = inverse(root);
  const b = multiply(factor, aInverse);
  const gb = gram.times(b);
  const lgb = multiply(factor, gb, { transposeA: true });
  const misfit = (gram.trace - traceOf(lgb)) / noise;
  // WL = B − (GB − BLᵀGB) / v
  const wl = multiply(b, lgb, { factor: 1 / noise });
  addScaled(wl.data, 1, b.data);
  addScaled(wl.data, -1 / noise, gb.data);
  const byLogSignal = dot(factor.data, wl.data);
  return {
    loss: (rows - factor.columns) * Math.log(noise) + logDeterminant(root) + misfit,
    byPoints: slopeByPoints(points, smooth, slopeByColumns(smooth, wl)),
    byLogSignal,
    // The two slopes sum to tr(WK).
    byLogNoise: rows - misfit - byLogSignal,
    freedom: factor.columns - noise * traceOf(aInverse),
  };
}

/**
 * Soft-impute (Mazumder, Hastie and Tibshirani 2010): the Z that minimises ½ Σ (xᵢⱼ − zᵢⱼ)² + λ‖Z‖*, where the sum is
 * over observed cells and ‖Z‖* is the sum of singular values. At the minimum the residual R is λ(UVᵀ + E), with E
 * orthogonal to U and V and ‖E‖₂ ≤ 1. The descent meets the first condition, and a Lanczos search of the directions
 * that it does not follow checks the second, so the rank is whatever λ calls for.
 */
import { leadingEigen } from '../../numerics/leading-eigen.js';
import { type Matrix, makeMatrix, setBlock, transpose } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { withScratch } from '../../numerics/scratch.js';
import { sparseProduct } from '../../numerics/sparse.js';
import { Descent } from './descent.js';
import type { Completion } from './factors.js';
import { zeroFilledSvd } from './zero-filled.js';

export interface SoftOptions {
  /** The bound on the proximal gradient, as a share of ‖λUVᵀ‖ = λ√rank. */
  readonly tolerance: number;
  readonly maxIterations?: number;
}

const FIRST_DIRECTIONS = 8;
/** A far smaller λ is reached through rough fits at this ratio, which keeps the rank low on the way. */
const APPROACH_RATIO = 0.5;
const APPROACH: SoftOptions = { tolerance: 0.05, maxIterations: 20 };
const MOST_APPROACHES = 30;
const SEARCH = { tolerance: 0.03, maxIterations: 50 };

/** Adds the direction in which R is largest among those not followed, if R exceeds `bound` there. */
function widen(descent: Descent, bound: number): boolean {
  const { directions, residual } = descent;
  if (directions.columns >= Math.min(residual.rows, residual.columns)) return false;
  const outside = (block: Matrix): Matrix => {
    const into = makeMatrix(block.rows, block.columns, block.data.slice());
    return multiply(directions, multiply(directions, block, { transposeA: true }), { factor: -1, into });
  };
  const apply = (block: Matrix): Matrix => {
    const images = sparseProduct(residual, transpose(outside(block)));
    return outside(transpose(sparseProduct(residual, images, { transposed: true })));
  };
  const { values, vectors } = leadingEigen({ size: residual.columns, apply }, 1, SEARCH);
  if (values[0] <= bound * bound) return false;
  descent.directions = makeMatrix(directions.rows, directions.columns + 1);
  setBlock(descent.directions, 0, 0, directions);
  setBlock(descent.directions, 0, directions.columns, vectors);
  return true;
}

function minimise(descent: Descent, lambda: number, options: SoftOptions): Completion {
  const { tolerance, maxIterations = 3000 } = options;
  const { rows, columns, values } = descent.residual;
  const isDone = (gradient: number): boolean =>
    gradient <= tolerance * lambda * Math.sqrt(descent.factors.values.length) &&
    (options === APPROACH || !widen(descent, lambda * (1 + tolerance)));
  // A typical move has this much more length in all than on the observed cells.
  const stepSize = (rows * columns) / Math.max(1, values.length);
  const outcome = descent.run({ lambda, stepSize, maxIterations, isDone });
  return { ...descent.factors, ...outcome };
}

/** Fits each λ > 0, the largest first and each from the last, and hands over the fit with its place in `lambdas`. */
export function softImputePath(
  x: Matrix,
  lambdas: readonly number[],
  options: SoftOptions,
  emit: (place: number, fit: Completion) => void,
): void {
  const start = zeroFilledSvd(x, FIRST_DIRECTIONS);
  withScratch((scratch) => {
    const descent = new Descent(x, start.right, scratch);
    let reached = start.values[0];
    for (const place of [...lambdas.keys()].sort((a, b) => lambdas[b] - lambdas[a])) {
      for (let step = 0; step < MOST_APPROACHES && APPROACH_RATIO * reached > lambdas[place]; step++) {
        reached *= APPROACH_RATIO;
        minimise(descent, reached, APPROACH);
      }
      reached = Math.min(reached, lambdas[place]);
      emit(place, minimise(descent, lambdas[place], options));
    }
  });
}

export function softImpute(x: Matrix, lambda: number, options: SoftOptions): Completion {
  const fits: Completion[] = [];
  softImputePath(x, [lambda], options, (_, fit) => fits.push(fit));
  return fits[0];
}

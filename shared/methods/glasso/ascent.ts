/**
 * Block coordinate ascent on the graphical lasso's dual: maximise log det W subject to w_ii = s_ii and
 * |w_ij − s_ij| ≤ λ_ij. Each column's update is a lasso. The primal has a minimiser exactly when some such W is positive
 * definite, and the ascent needs one to start from.
 */
import { cholesky, inverse } from '../../numerics/cholesky.js';
import type { GlassoBlock, InversePair } from '../../numerics/glasso-block.js';
import { addToDiagonal, makeMatrix } from '../../numerics/matrix.js';

export interface Limits {
  readonly tolerance: number;
  readonly iterations: number;
}

export interface BlockFit extends InversePair {
  readonly logDeterminant: number;
  readonly converged: boolean;
  readonly iterations: number;
}

/** How exactly the lassos are solved: in the first sweep, and then as a share of the last sweep's change. */
interface Care {
  readonly first: number;
  readonly share: number;
}

const QUICK: Care = { first: 0.02, share: 0.03 };
const EXACT: Care = { first: 1e-9, share: 1e-7 };
/** The ridge is given up as irremovable when W has no eigenvalue to spare above this. */
const SMALLEST_STEP = 1e-9;
const MAX_RIDGE_ROUNDS = 200;
const SWEEPS_PER_RIDGE = 5;

/** Sweeps from a positive definite W. Undefined if W does not stay so. */
function ascend(block: GlassoBlock, limits: Limits, care: Care): BlockFit | undefined {
  let accuracy = care.first;
  // A check costs about half a sweep, so it waits until the change foretells success.
  let residualPerChange = 0.5;
  for (let iterations = 1; iterations <= limits.iterations; iterations++) {
    const change = block.sweep(accuracy);
    if (change < 0) return undefined;
    accuracy = Math.min(accuracy, care.share * change);
    if (change * residualPerChange > limits.tolerance) continue;
    const residual = block.certify();
    const logDeterminant = residual <= limits.tolerance ? block.logDeterminant(block.answer.precision) : undefined;
    if (logDeterminant !== undefined) return { ...block.answer, logDeterminant, converged: true, iterations };
    residualPerChange = change > 0 && Number.isFinite(residual) ? Math.min(residual / change, 10) : 0;
  }
  return unfinished(block, limits.iterations);
}

/** The sparse precision so far if it is positive definite, or else the inverse of W. */
function unfinished(block: GlassoBlock, iterations: number): BlockFit | undefined {
  const factor = cholesky(block.w);
  if (!factor) return undefined;
  block.certify();
  const isDefinite = block.logDeterminant(block.answer.precision) !== undefined;
  const precision = isDefinite ? block.answer.precision : inverse(factor);
  const logDeterminant = block.logDeterminant(precision);
  if (logDeterminant === undefined) return undefined;
  return { precision, covariance: block.w, logDeterminant, converged: false, iterations };
}

/**
 * Finds a positive definite W within the constraints, when S is singular or indefinite. A ridge on the diagonal makes
 * one; sweeps then raise its small eigenvalues, which lets some of the ridge go, until none is left or none can go.
 */
function findStart(block: GlassoBlock): boolean {
  const canSpare = (amount: number): boolean => {
    const lowered = makeMatrix(block.size, block.size, block.w.data.slice());
    addToDiagonal(lowered, -amount);
    return block.logDeterminant(lowered) !== undefined;
  };
  block.startCold(0);
  if (canSpare(SMALLEST_STEP)) return true;
  // Powers of two keep the sums on the diagonal exact.
  let ridge = 1;
  while (ridge < Number.MAX_SAFE_INTEGER && !canSpare(-ridge / 2)) ridge *= 2;
  block.startCold(ridge);
  for (let round = 0; round < MAX_RIDGE_ROUNDS && ridge > 0; round++) {
    for (let sweep = 0; sweep < SWEEPS_PER_RIDGE; sweep++) if (block.sweep(EXACT.first) < 0) return false;
    let step = ridge;
    while (step >= SMALLEST_STEP && !canSpare(1.5 * step)) step = 2 ** (Math.ceil(Math.log2(step)) - 1);
    if (step < SMALLEST_STEP) return false;
    addToDiagonal(block.w, -step);
    ridge -= step;
  }
  return ridge === 0;
}

/** Undefined when there is no minimiser, to working precision. The fit's matrices may lie in the block's scratch. */
export function solveBlock(block: GlassoBlock, limits: Limits, start?: InversePair): BlockFit | undefined {
  if (start) block.startFrom(start);
  const isWarm = start !== undefined && block.logDeterminant(block.w) !== undefined;
  if (!isWarm && !findStart(block)) return undefined;
  return ascend(block, limits, QUICK) ?? (findStart(block) ? ascend(block, limits, EXACT) : undefined);
}

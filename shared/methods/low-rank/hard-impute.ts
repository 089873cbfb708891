/**
 * Iterative SVD imputation (Hastie and others 1999): a Z of the given rank that minimises Σ (xᵢⱼ − zᵢⱼ)² over the
 * observed cells. The problem is not convex, so every rank starts from gaps of zero, whatever other ranks are tried.
 */
import type { Matrix } from '../../numerics/matrix.js';
import { withScratch } from '../../numerics/scratch.js';
import { dot } from '../../numerics/vector.js';
import { Descent } from './descent.js';
import type { Completion } from './factors.js';
import { zeroFilledSvd } from './zero-filled.js';

/** It stops when a step changes Z by less than `tolerance` of its norm. */
export function hardImpute(x: Matrix, rank: number, { tolerance = 1e-6, maxIterations = 500 } = {}): Completion {
  const { right } = zeroFilledSvd(x, rank);
  return withScratch((scratch) => {
    const descent = new Descent(x, right, scratch);
    const isDone = (change: number): boolean =>
      change <= tolerance * Math.sqrt(dot(descent.factors.values, descent.factors.values));
    const outcome = descent.run({ lambda: 0, rank, stepSize: 1, maxIterations, isDone });
    return { ...descent.factors, ...outcome };
  });
}

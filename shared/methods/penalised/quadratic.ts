/**
 * Minimises a quadratic plus Σ thresholdⱼ·|βⱼ|. Coordinate descent finds which coefficients are zero and the signs of
 * the rest; a Cholesky solve then gives the exact minimum for those signs, which descent alone nears only slowly when
 * features are correlated.
 */
import { rankRevealingCholesky, solve } from '../../numerics/cholesky.js';
import { columnOf, entry, type Matrix, submatrix } from '../../numerics/matrix.js';
import { withScratch } from '../../numerics/scratch.js';
import { addScaled, sequence } from '../../numerics/vector.js';

const MAX_ROUNDS = 200;
const SWEEPS_PER_ROUND = 8;
const RANK_TOLERANCE = 1e-14;

export interface Quadratic {
  /** Positive definite. */
  readonly hessian: Matrix;
  /** The quadratic's gradient at `beta`. */
  readonly gradient: Float64Array;
  readonly beta: Float64Array;
  readonly thresholds: Float64Array;
}

/** How far a coefficient is from the Karush-Kuhn-Tucker condition for a minimum. */
export function violation(beta: number, gradient: number, threshold: number): number {
  return beta === 0 ? Math.max(0, Math.abs(gradient) - threshold) : Math.abs(gradient + Math.sign(beta) * threshold);
}

function move({ hessian, gradient, beta }: Quadratic, j: number, value: number): void {
  if (value === beta[j]) return;
  addScaled(gradient, value - beta[j], columnOf(hessian, j));
  beta[j] = value;
}

function sweep(problem: Quadratic): void {
  const { hessian, gradient, beta, thresholds } = problem;
  for (let j = 0; j < beta.length; j++) {
    const curvature = entry(hessian, j, j);
    const pull = curvature * beta[j] - gradient[j];
    move(problem, j, Math.abs(pull) > thresholds[j] ? (pull - Math.sign(pull) * thresholds[j]) / curvature : 0);
  }
}

/** Moves towards the minimum for the present signs. Returns false if it had to stop where a coefficient reached zero. */
function solveForSigns(problem: Quadratic): boolean {
  const { hessian, gradient, beta, thresholds } = problem;
  const active = sequence(beta.length).filter((j) => beta[j] !== 0 || thresholds[j] === 0);
  const downhill = Float64Array.from(active, (j) => -gradient[j] - Math.sign(beta[j]) * thresholds[j]);
  const step = solve(rankRevealingCholesky(submatrix(hessian, active, active), RANK_TOLERANCE), downhill);
  const reach = step.map((change, a) => {
    const j = active[a];
    return thresholds[j] > 0 && change * beta[j] < 0 ? -beta[j] / change : Number.POSITIVE_INFINITY;
  });
  const length = reach.reduce((shortest, value) => Math.min(shortest, value), 1);
  for (const [a, j] of active.entries()) move(problem, j, reach[a] === length ? 0 : beta[j] + length * step[a]);
  return length === 1;
}

/** The minimum, to within each coefficient's tolerance, or else the lowest point reached: the caller checks. */
export function minimiseQuadratic(start: Quadratic, tolerances: Float64Array): Float64Array {
  return withScratch((scratch) => {
    const { thresholds } = start;
    const [beta, gradient] = [start.beta.slice(), scratch.copy(start.gradient)];
    const hessian = { ...start.hessian, data: scratch.hold(start.hessian.data) };
    const problem = { hessian, gradient, beta, thresholds };
    const isSolved = (): boolean => beta.every((b, j) => violation(b, gradient[j], thresholds[j]) <= tolerances[j]);
    for (let round = 0; round < MAX_ROUNDS && !isSolved(); round++) {
      for (let pass = 0; pass < SWEEPS_PER_ROUND; pass++) sweep(problem);
      for (let left = beta.length; left > 0; left--) if (isSolved() || solveForSigns(problem)) break;
    }
    return beta;
  });
}

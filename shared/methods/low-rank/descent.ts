/**
 * Accelerated proximal gradient descent on ½‖R‖² + λ‖Z‖*, with a bound on the rank if one is given. R is X − Z on the
 * observed cells and zero elsewhere. A step shrinks the singular values of Y + tR(Y) by tλ, where Y is Z carried on by
 * Nesterov's momentum. With t = 1 and Y = Z, that is to fill the gaps from Z and take the SVD. A step that raises the
 * objective is thrown away, and the momentum starts again (O'Donoghue and Candès 2015).
 */
import type { Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import type { Scratch } from '../../numerics/scratch.js';
import { mixValues, observedCells, type Sparse, sampleProduct } from '../../numerics/sparse.js';
import { dot } from '../../numerics/vector.js';
import { type Factors, squaredDistance, zeroFactors } from './factors.js';
import { resize, shrink } from './shrink.js';

export interface Goal {
  readonly lambda: number;
  readonly rank?: number;
  /** The first t. It falls towards 1, which is always safe, when the objective curves too much for it. */
  readonly stepSize: number;
  readonly maxIterations: number;
  /** Whether to stop, given a bound on ‖Z − Y‖/t for the step just taken. It is zero only at a stationary point. */
  isDone(gradient: number): boolean;
}

/** Directions followed beyond the rank, so that a value that rises above the threshold is seen. */
const SPARE_DIRECTIONS = 4;
const SPARE_SHARE = 0.1;
/** Momentum is stable while t times the curvature is below 4/3. */
const MOST_CURVATURE = 1.2;

/** It keeps its state from one goal to the next, which is the warm start, and is valid as long as its scratch is. */
export class Descent {
  factors: Factors;
  residual: Sparse;
  /** The right singular vectors that the next step starts from, as columns. */
  directions: Matrix;
  private readonly observed: Sparse;
  private previous: Factors;
  /** R at `previous` between steps, and workspace within one. */
  private other: Sparse;
  private readonly random = new Random(0, 'low rank');

  constructor(x: Matrix, directions: Matrix, scratch: Scratch) {
    this.observed = observedCells(x, scratch);
    this.residual = { ...this.observed, values: scratch.copy(this.observed.values) };
    this.other = { ...this.observed, values: scratch.copy(this.observed.values) };
    this.factors = zeroFactors(x.rows, x.columns);
    this.previous = this.factors;
    this.directions = directions;
  }

  run(goal: Goal): { iterations: number; converged: boolean } {
    let { stepSize } = goal;
    let objective = objectiveOf(this.factors, this.residual, goal);
    let [streak, lastMove] = [0, 0];
    for (let iterations = 1; iterations <= goal.maxIterations; iterations++) {
      const momentum = streak / (streak + 3);
      const next = this.propose(goal, stepSize, momentum);
      const nextObjective = objectiveOf(next, this.other, goal);
      if (nextObjective > objective && (streak > 0 || stepSize > 1)) {
        if (streak === 0) stepSize = Math.max(1, stepSize / 2);
        streak = 0;
        continue;
      }
      const move = Math.sqrt(squaredDistance(next, this.factors));
      const gradient = (move + momentum * lastMove) / stepSize;
      if (stepSize > 1) stepSize = this.stableStep(stepSize, move);
      [this.previous, this.factors] = [this.factors, next];
      [this.other, this.residual] = [this.residual, this.other];
      [objective, lastMove, streak] = [nextObjective, move, streak + 1];
      if (goal.isDone(gradient)) return { iterations, converged: true };
    }
    return { iterations: goal.maxIterations, converged: false };
  }

  /** The next Z. Its residual is left in `other`. */
  private propose({ lambda, rank = Infinity }: Goal, stepSize: number, momentum: number): Factors {
    mixValues(this.other, -stepSize * momentum, stepSize * (1 + momentum), this.residual);
    const terms = [
      { weight: 1 + momentum, factors: this.factors },
      { weight: -momentum, factors: this.previous },
    ];
    const { factors, directions } = shrink({ sparse: this.other, terms }, this.directions, (value, place) =>
      place < rank ? value - stepSize * lambda : 0,
    );
    const found = factors.values.length;
    const spare = Math.max(SPARE_DIRECTIONS, found * (found === this.directions.columns ? 0.5 : SPARE_SHARE));
    // The kernels work on four directions at a time.
    const width = Math.min(4 * Math.ceil((found + spare) / 4), this.observed.rows, this.observed.columns);
    this.directions = resize(directions, width, this.random);
    sampleProduct(this.other, factors.scores, factors.loadings);
    mixValues(this.other, -1, 1, this.observed);
    return factors;
  }

  /** The curvature along a move is the share of its squared length that lies on observed cells. */
  private stableStep(stepSize: number, move: number): number {
    const curvature = squaredGap(this.other.values, this.residual.values) / (move * move);
    return stepSize * curvature > MOST_CURVATURE ? Math.max(1, 1 / curvature) : stepSize;
  }
}

function objectiveOf({ values }: Factors, residual: Sparse, { lambda }: Goal): number {
  return dot(residual.values, residual.values) / 2 + lambda * values.reduce((sum, value) => sum + value, 0);
}

function squaredGap(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - y[i]) * (x[i] - y[i]);
  return sum;
}

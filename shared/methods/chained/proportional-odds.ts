/**
 * The posterior of a proportional odds model (McCullagh 1980): P(class ≤ k) = F(θₖ − xᵀβ), with F logistic.
 * A point holds the cuts θ and then the slopes β. With a = θₖ − xᵀβ and b = θₖ₋₁ − xᵀβ, a row of class k has
 * likelihood F(a) − F(b) = F(a) · F(−b) · (1 − exp(θₖ₋₁ − θₖ)), whose factors lose no digits in the tails.
 */
import { caseProducts, caseSum, scoreCases } from '../../numerics/cases.js';
import { type Cholesky, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { addToDiagonal, type Matrix, makeMatrix, setBlock, setEntry, submatrix } from '../../numerics/matrix.js';
import { withScratch } from '../../numerics/scratch.js';
import { softmax } from '../../numerics/softmax.js';
import { addScaled, take } from '../../numerics/vector.js';
import { priorPrecision } from './logit-prior.js';
import { climb } from './newton.js';
import type { IterativeFit, Problem } from './problem.js';

/** Of a slope, for a standardised number or an indicator. It keeps the slopes finite under perfect separation. */
const PRIOR_SD = 5;

/** The rows of one class beside one of its two cuts. */
interface Side {
  readonly cut: number;
  /** 1 if the cut is above the class, and −1 if it is below. */
  readonly sign: number;
  readonly rows: Int32Array;
  /** Each row's probability of lying on the wrong side of the cut. */
  readonly misses: Float64Array;
}

interface Model {
  readonly design: Matrix;
  readonly features: Int32Array;
  /** The number of rows in each class. */
  readonly counts: readonly number[];
  readonly sides: readonly Side[];
  readonly precision: Float64Array;
}

function evaluate({ design, features, counts, sides, precision }: Model, point: Float64Array): number {
  const slopes = point.subarray(counts.length - 1);
  let sum = point.reduce((total, value, j) => total - 0.5 * precision[j] * value * value, 0);
  for (const { cut, sign, rows, misses } of sides) {
    scoreCases(design, rows, features, slopes, misses);
    for (let i = 0; i < misses.length; i++) misses[i] = sign * (misses[i] - point[cut]);
    sum -= softmax(makeMatrix(misses.length, 1, misses));
  }
  for (let k = 1; k < counts.length - 1; k++) sum += counts[k] * Math.log(-Math.expm1(point[k - 1] - point[k]));
  return sum;
}

function gradientOf({ design, features, counts, sides, precision }: Model, point: Float64Array): Float64Array {
  const gradient = point.map((value, j) => -precision[j] * value);
  for (const { cut, sign, rows, misses } of sides) {
    const sums = caseSum(design, rows, misses);
    gradient[cut] += sign * misses.reduce((total, miss) => total + miss, 0);
    addScaled(gradient.subarray(counts.length - 1), -sign, take(sums, features));
  }
  for (let k = 1; k < counts.length - 1; k++) {
    const push = counts[k] / Math.expm1(point[k] - point[k - 1]);
    gradient[k] += push;
    gradient[k - 1] -= push;
  }
  return gradient;
}

function informationOf({ design, features, counts, sides, precision }: Model, point: Float64Array): Cholesky {
  const cuts = counts.length - 1;
  const information = makeMatrix(point.length, point.length);
  const diagonal = precision.slice();
  const products = makeMatrix(design.rows, design.rows);
  const mixed = Array.from({ length: cuts }, () => new Float64Array(features.length));
  for (const { cut, rows, misses } of sides) {
    const weights = misses.map((miss) => miss * (1 - miss));
    caseProducts(design, rows, { weights, into: products });
    addScaled(mixed[cut], -1, take(caseSum(design, rows, weights), features));
    diagonal[cut] += weights.reduce((total, weight) => total + weight, 0);
  }
  for (let k = 1; k < cuts; k++) {
    const odds = 1 / Math.expm1(point[k] - point[k - 1]);
    const stiffness = counts[k] * odds * (1 + odds);
    setEntry(information, k, k - 1, -stiffness);
    diagonal[k] += stiffness;
    diagonal[k - 1] += stiffness;
  }
  for (const [cut, sums] of mixed.entries()) setBlock(information, cuts, cut, makeMatrix(features.length, 1, sums));
  setBlock(information, cuts, cuts, submatrix(products, features, features));
  addToDiagonal(information, diagonal);
  return rankRevealingCholesky(information, Number.EPSILON);
}

/** No slopes, and the cuts that give each class its share. */
function startingPoint(counts: readonly number[], rowCount: number, length: number): Float64Array {
  const point = new Float64Array(length);
  for (let k = 0, below = 0; k < counts.length - 1; k++) {
    below += counts[k];
    point[k] = Math.log(below / (rowCount - below));
  }
  return point;
}

/** `members` holds the observed rows of each class, from the lowest. None is empty. */
export function fitProportionalOdds(problem: Problem, members: readonly Int32Array[]): IterativeFit {
  const counts = members.map((rows) => rows.length);
  const cuts = counts.length - 1;
  const slopePrecision = priorPrecision(problem, 2).subarray(1);
  const precision = new Float64Array(cuts + slopePrecision.length);
  precision.set(
    slopePrecision.map((value) => Math.max(value, 1 / (PRIOR_SD * PRIOR_SD))),
    cuts,
  );
  return withScratch((scratch) => {
    const sides = members
      .flatMap((rows, k) => [
        { cut: k - 1, sign: -1, rows },
        { cut: k, sign: 1, rows },
      ])
      .filter(({ cut }) => cut >= 0 && cut < cuts)
      .map((side) => ({ ...side, rows: scratch.hold(side.rows), misses: scratch.floats(side.rows.length) }));
    const model = { design: problem.design, features: problem.predictors.subarray(1), counts, sides, precision };
    const posterior = {
      evaluate: (point: Float64Array) => evaluate(model, point),
      gradient: (point: Float64Array) => gradientOf(model, point),
      information: (point: Float64Array) => informationOf(model, point),
    };
    const start = problem.start?.estimate.slice() ?? startingPoint(counts, problem.observed.length, precision.length);
    return climb(posterior, start, problem.start?.information);
  });
}

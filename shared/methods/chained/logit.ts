/**
 * The posterior mode of a multinomial logit, by Newton's method with step halving. Class 0 is the reference, and the
 * coefficients are one column for each other class. A weak normal prior keeps them finite under perfect separation.
 * Block (a, b) of the information is Σ pₐ(δₐᵦ − pᵦ)xxᵀ, plus the prior precision on its diagonal.
 */
import { caseProducts, caseSum, scoreCases } from '../../numerics/cases.js';
import { type Cholesky, rankRevealingCholesky, solve, solveUpper } from '../../numerics/cholesky.js';
import { addToDiagonal, columnOf, type Matrix, makeMatrix, setBlock, submatrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { addScaled, dot, take } from '../../numerics/vector.js';
import type { Classes } from './classes.js';
import type { Problem } from './problem.js';

interface LogitFit {
  readonly estimate: Float64Array;
  readonly information: Cholesky;
  readonly converged: boolean;
}

const INTERCEPT_PRIOR_SD = 10;
/** For a standardised number or an indicator. */
const SLOPE_PRIOR_SD = 2.5;
/** In a crowded problem, the prior variance of the log odds, which all the slopes share. */
const CROWDED_PRIOR_VARIANCE = 4;
const MAX_STEPS = 50;
const MAX_HALVINGS = 30;
/** The squared length of a step, in posterior deviations. The error after it is of the order of its square. */
const LAST_STEP = 0.1;

interface Model {
  readonly problem: Problem;
  readonly labels: Int32Array;
  readonly precision: Float64Array;
  /** For each class but the reference, its probability in each observed row. */
  readonly probabilities: readonly Float64Array[];
  readonly weights: Float64Array;
}

/** Fills `scores[k]` with the log odds of class k + 1 in the given rows. */
function scoreClasses(
  problem: Problem,
  rows: Int32Array,
  coefficients: Float64Array,
  scores: readonly Float64Array[],
): void {
  const byClass = makeMatrix(problem.predictors.length, scores.length, coefficients);
  for (const [k, target] of scores.entries())
    scoreCases(problem.design, rows, problem.predictors, columnOf(byClass, k), target);
}

function priorPrecision({ predictors, crowded }: Problem, classCount: number): Float64Array {
  const slope = Math.max(SLOPE_PRIOR_SD ** -2, crowded ? predictors.length / CROWDED_PRIOR_VARIANCE : 0);
  const precision = new Float64Array(predictors.length * (classCount - 1));
  return precision.map((_, j) => (j % predictors.length === 0 ? INTERCEPT_PRIOR_SD ** -2 : slope));
}

/** The log posterior. It leaves the model's probabilities at these coefficients. */
function evaluate({ problem, labels, precision, probabilities }: Model, coefficients: Float64Array): number {
  scoreClasses(problem, problem.observed, coefficients, probabilities);
  let sum = 0;
  for (let i = 0; i < labels.length; i++) {
    let largest = 0;
    for (let k = 0; k < probabilities.length; k++) largest = Math.max(largest, probabilities[k][i]);
    sum += (labels[i] > 0 ? probabilities[labels[i] - 1][i] : 0) - largest;
    let total = Math.exp(-largest);
    for (let k = 0; k < probabilities.length; k++)
      total += probabilities[k][i] = Math.exp(probabilities[k][i] - largest);
    for (let k = 0; k < probabilities.length; k++) probabilities[k][i] /= total;
    sum -= Math.log(total);
  }
  return coefficients.reduce((total, value, j) => total - 0.5 * precision[j] * value * value, sum);
}

function gradientOf(
  { problem, labels, precision, probabilities, weights }: Model,
  coefficients: Float64Array,
): Float64Array {
  const gradient = makeMatrix(problem.predictors.length, probabilities.length);
  for (const [k, chance] of probabilities.entries()) {
    for (let i = 0; i < weights.length; i++) weights[i] = Number(labels[i] === k + 1) - chance[i];
    columnOf(gradient, k).set(take(caseSum(problem.design, problem.observed, weights), problem.predictors));
  }
  return gradient.data.map((value, j) => value - precision[j] * coefficients[j]);
}

/** Only the lower triangle is filled. */
function informationOf({ problem, precision, probabilities, weights }: Model): Matrix {
  const { design, observed, predictors } = problem;
  const information = makeMatrix(precision.length, precision.length);
  for (const [a, first] of probabilities.entries()) {
    for (const [b, second] of probabilities.slice(0, a + 1).entries()) {
      for (let i = 0; i < weights.length; i++) weights[i] = first[i] * (a === b ? 1 - second[i] : second[i]);
      const products = caseProducts(design, observed, { weights, factor: a === b ? 1 : -1 });
      setBlock(information, a * predictors.length, b * predictors.length, submatrix(products, predictors, predictors));
    }
  }
  addToDiagonal(information, precision);
  return information;
}

/** Moves `estimate` along the step, or as large a part of it as raises the log posterior, which it returns. */
function advance(model: Model, estimate: Float64Array, step: Float64Array, height: number): number {
  addScaled(estimate, 1, step);
  let reached = evaluate(model, estimate);
  for (let halvings = 1; !(reached >= height) && halvings <= MAX_HALVINGS; halvings++) {
    addScaled(estimate, -(2 ** -halvings), step);
    reached = evaluate(model, estimate);
  }
  return reached;
}

function climb(model: Model, estimate: Float64Array): LogitFit {
  let height = evaluate(model, estimate);
  for (let steps = 1; ; steps++) {
    const gradient = gradientOf(model, estimate);
    const information = rankRevealingCholesky(informationOf(model), Number.EPSILON);
    const step = solve(information, gradient);
    if (dot(step, gradient) < LAST_STEP) {
      addScaled(estimate, 1, step);
      return { estimate, information, converged: true };
    }
    if (steps === MAX_STEPS) return { estimate, information, converged: false };
    height = advance(model, estimate, step, height);
  }
}

export function fitLogit(problem: Problem, { labels, values }: Classes): LogitFit {
  return withScratch((scratch) => {
    const precision = priorPrecision(problem, values.length);
    const probabilities = values.slice(1).map(() => scratch.floats(labels.length));
    const model = { problem, labels, precision, probabilities, weights: scratch.floats(labels.length) };
    return climb(model, problem.start?.slice() ?? new Float64Array(precision.length));
  });
}

/** The recipients' log odds of each class but the reference, under coefficients drawn from N(mode, information⁻¹). */
export function drawLogOdds(
  problem: Problem,
  classes: Classes,
  random: Random,
): LogitFit & { logOdds: Float64Array[] } {
  const fit = fitLogit(problem, classes);
  const coefficients = solveUpper(fit.information, random.normals(fit.estimate.length));
  addScaled(coefficients, 1, fit.estimate);
  const logOdds = classes.values.slice(1).map(() => new Float64Array(problem.recipients.length));
  scoreClasses(problem, problem.recipients, coefficients, logOdds);
  return { ...fit, logOdds };
}

/**
 * The posterior of a multinomial logit: its mode by Newton's method with step halving, and draws from the normal
 * approximation there. Class 0 is the reference, and the coefficients are one column for each other class.
 * Block (a, b) of the information is Σ w pₐ(δₐᵦ − pᵦ)xxᵀ, plus the prior precision on its diagonal.
 */
import { caseProducts, caseSum, scoreCases } from '../../numerics/cases.js';
import { type Cholesky, rankRevealingCholesky, solveUpper } from '../../numerics/cholesky.js';
import {
  addToDiagonal,
  columnOf,
  type Matrix,
  makeMatrix,
  setBlock,
  setEntry,
  submatrix,
} from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { softmax } from '../../numerics/softmax.js';
import { addScaled, dot, take } from '../../numerics/vector.js';
import type { Classes } from './classes.js';
import { priorPrecision, pseudoObservations, type Sample } from './logit-prior.js';
import { climb } from './newton.js';
import type { IterativeFit, Problem } from './problem.js';

/** A sample with its workspace. */
interface Part extends Sample {
  /** Column k holds each row's probability of class k + 1. */
  readonly probabilities: Matrix;
  readonly terms: Float64Array;
}

interface Model {
  readonly features: Int32Array;
  readonly parts: readonly Part[];
  readonly precision: Float64Array;
}

/** Fills column k of `scores` with the log odds of class k + 1. */
function scoreClasses(
  design: Matrix,
  rows: Int32Array,
  features: Int32Array,
  coefficients: Float64Array,
  scores: Matrix,
): void {
  const byClass = makeMatrix(features.length, scores.columns, coefficients);
  for (let k = 0; k < scores.columns; k++)
    scoreCases(design, rows, features, columnOf(byClass, k), columnOf(scores, k));
}

/** The log posterior. It leaves the model's probabilities at these coefficients. */
function evaluate({ features, parts, precision }: Model, coefficients: Float64Array): number {
  let sum = coefficients.reduce((total, value, j) => total - 0.5 * precision[j] * value * value, 0);
  for (const { design, rows, weight, shares, probabilities } of parts) {
    scoreClasses(design, rows, features, coefficients, probabilities);
    sum += weight * (dot(shares.data, probabilities.data) - softmax(probabilities));
  }
  return sum;
}

function gradientOf({ features, parts, precision }: Model, coefficients: Float64Array): Float64Array {
  const gradient = coefficients.map((value, j) => -precision[j] * value);
  for (const { design, rows, weight, shares, probabilities, terms } of parts) {
    const byClass = makeMatrix(features.length, shares.columns, gradient);
    for (let k = 0; k < shares.columns; k++) {
      terms.set(columnOf(shares, k));
      addScaled(terms, -1, columnOf(probabilities, k));
      addScaled(columnOf(byClass, k), weight, take(caseSum(design, rows, terms), features));
    }
  }
  return gradient;
}

function informationBlock({ features, parts }: Model, a: number, b: number): Matrix {
  const into = makeMatrix(parts[0].design.rows, parts[0].design.rows);
  for (const { design, rows, weight, probabilities, terms } of parts) {
    const [first, second] = [columnOf(probabilities, a), columnOf(probabilities, b)];
    if (a === b) for (let i = 0; i < terms.length; i++) terms[i] = first[i] * (1 - first[i]);
    else for (let i = 0; i < terms.length; i++) terms[i] = first[i] * second[i];
    caseProducts(design, rows, { weights: terms, factor: a === b ? weight : -weight, into });
  }
  return submatrix(into, features, features);
}

function informationOf(model: Model): Cholesky {
  const { features, precision } = model;
  const information = makeMatrix(precision.length, precision.length);
  for (let a = 0; a < precision.length / features.length; a++) {
    for (let b = 0; b <= a; b++)
      setBlock(information, a * features.length, b * features.length, informationBlock(model, a, b));
  }
  addToDiagonal(information, precision);
  return rankRevealingCholesky(information, Number.EPSILON);
}

export function fitLogit(problem: Problem, { labels, values }: Classes): IterativeFit {
  return withScratch((scratch) => {
    const cells = (rows: number): Matrix =>
      makeMatrix(rows, values.length - 1, scratch.floats(rows * (values.length - 1)));
    const shares = cells(labels.length);
    for (let i = 0; i < labels.length; i++) if (labels[i] > 0) setEntry(shares, i, labels[i] - 1, 1);
    const samples = [
      { design: problem.design, rows: problem.observed, weight: 1, shares },
      pseudoObservations(problem, values.length, scratch),
    ];
    const parts = samples.map((sample) => ({
      ...sample,
      probabilities: cells(sample.rows.length),
      terms: scratch.floats(sample.rows.length),
    }));
    const precision = priorPrecision(problem, values.length);
    const { estimate = new Float64Array(precision.length), information } = problem.start ?? {};
    const model = { features: problem.predictors, parts, precision };
    const posterior = {
      evaluate: (point: Float64Array) => evaluate(model, point),
      gradient: (point: Float64Array) => gradientOf(model, point),
      information: () => informationOf(model),
    };
    return climb(posterior, estimate.slice(), information);
  });
}

/** Gives rows' log odds of each class but the reference, under coefficients drawn from N(mode, information⁻¹). */
export function drawLogOdds(
  problem: Problem,
  classes: Classes,
  random: Random,
): { logOddsOf: (design: Matrix, rows: Int32Array) => Matrix; fit: IterativeFit } {
  const fit = fitLogit(problem, classes);
  const features = problem.predictors.slice();
  const coefficients = solveUpper(fit.information, random.normals(fit.estimate.length));
  addScaled(coefficients, 1, fit.estimate);
  const logOddsOf = (design: Matrix, rows: Int32Array): Matrix => {
    const logOdds = makeMatrix(rows.length, classes.values.length - 1);
    scoreClasses(design, rows, features, coefficients, logOdds);
    return logOdds;
  };
  return { logOddsOf, fit };
}

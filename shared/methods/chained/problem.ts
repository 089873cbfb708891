/** The one signature of an imputation method: given a column's observed values and its predictors, draw its gaps. */
import type { Cholesky } from '../../numerics/cholesky.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';

/** The column's observed values: numbers, or a factor's codes. */
export interface Outcome {
  /** One for each observed row. */
  readonly values: Float64Array;
  /** The feature that holds (value − centre) / scale, for a number or a factor of two levels. */
  readonly feature: number;
  readonly centre: number;
  readonly scale: number;
}

export interface IterativeFit {
  readonly estimate: Float64Array;
  readonly information: Cholesky;
  readonly converged: boolean;
}

export interface Problem {
  /** The current completed data as features (see `numerics/cases.ts`). Numbers are standardised. */
  readonly design: Matrix;
  /** The features to predict from. The first is the intercept. */
  readonly predictors: Int32Array;
  /** The rows to learn from, and the rows to draw for. */
  readonly observed: Int32Array;
  readonly recipients: Int32Array;
  readonly outcome: Outcome;
  /** The observed rows are too few for the predictors, so the coefficients need a strong prior. */
  readonly crowded: boolean;
  /** The `fit` of the round before. */
  readonly start?: IterativeFit;
  /** The sum of xxᵀ over the observed rows, for all features. The sampler has it for much less than it costs to compute. */
  products(): Matrix;
}

export interface Draw {
  /** One for each recipient, coded as the outcome is. */
  readonly values: Float64Array;
  /** The next round starts from it. */
  readonly fit?: IterativeFit;
  /** Features that were left out because the others determine them. */
  readonly dropped?: readonly number[];
}

export type ImputationMethod = (problem: Problem, random: Random) => Draw;

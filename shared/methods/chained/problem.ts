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

/** In the column's own units. Both ends are allowed, and either may be infinite. */
export type Bounds = readonly [low: number, high: number];

export interface Clusters {
  /** The cluster of each row of the design, from 0 to `count` − 1; −1 for a row whose cluster is unknown. */
  readonly codes: Int32Array;
  readonly count: number;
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
  /** Draws are truncated to these. A method that draws observed values needs one within them. */
  readonly bounds?: Bounds;
  /** For the two-level method. */
  readonly clusters?: Clusters;
  /** The `fit` of the round before. */
  readonly start?: IterativeFit;
  /** The sum of xxᵀ over the observed rows, for all features. The sampler has it for much less than it costs to compute. */
  products(): Matrix;
}

/**
 * Draws a value for each of `rows` under fixed parameters. `design` comes from `makeCases`, with the features of the
 * problem's design. A row's value depends only on that row and the stream. A row of a cluster that the problem did not
 * have gets a fresh random effect.
 */
export type RowSampler = (design: Matrix, rows: Int32Array, random: Random, clusters?: Clusters) => Float64Array;

export interface Draw {
  /** One for each recipient, coded as the outcome is. */
  readonly values: Float64Array;
  /** The next round starts from it. */
  readonly fit?: IterativeFit;
  /** Features that were left out because the others determine them. */
  readonly dropped?: readonly number[];
  /** Draws again under the same parameters. Call it while the problem's scratch lasts; its result outlives that. */
  sampler(): RowSampler;
}

export type ImputationMethod = (problem: Problem, random: Random) => Draw;

/** The draw of a method that treats the recipients as it would any other rows. */
export function drawWith(sample: RowSampler, { design, recipients, clusters }: Problem, random: Random): Draw {
  return { values: sample(design, recipients, random, clusters), sampler: () => sample };
}

/** The contract of a supervised learner, built in or from a plug-in. */
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import type { Parameter, ParameterValue, Point } from '../tuning/parameter.js';

export interface Examples {
  /** Rows × features, with no gaps. Factors are indicator columns. */
  readonly x: Matrix;
  /** The target, or the index of its class. A training fold may lack a class. */
  readonly y: Float64Array;
  /** The number of classes; 0 for regression. */
  readonly classes: number;
}

/** What a fit may use besides its data. */
export interface FitContext {
  /** The same for every point of a fold, so that a point's result does not depend on the rest of the grid. */
  readonly random: Random;
  /** Reports a fit that did not converge, or a fallback, in a whole sentence. */
  warn(warning: string): void;
}

/** A prediction is rows × 1 for regression, and rows × classes of probabilities otherwise. A model is plain data. */
export interface Learner<Model = unknown> {
  readonly name: string;
  readonly targets: readonly ('number' | 'factor')[];
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** The values to try for each parameter that the grid leaves out. */
  defaults(examples: Examples): Readonly<Record<string, readonly ParameterValue[]>>;
  /** Throws if the point does not suit the data, as when k exceeds the rows. */
  fit(examples: Examples, point: Point, context: FitContext): Model;
  /** A row's prediction does not depend on the other rows. */
  predict(model: Model, x: Matrix): Matrix;
  /** Shares work among points that differ only in `parameters`, as one neighbour search serves every k. */
  readonly path?: {
    readonly parameters: readonly string[];
    /** Calls `emit` once for each point, in any order, with its prediction for `x` or the reason why it has none. */
    predict(
      examples: Examples,
      points: readonly Point[],
      x: Matrix,
      context: FitContext,
      emit: (point: number, prediction: Matrix | Error) => void,
    ): void;
  };
  /** The intercepts and then a row for each feature; one column for regression or two classes, else one for each class. */
  coefficients?(model: Model): Matrix;
  /** One value for each feature. */
  importance?(model: Model): Float64Array;
}

/** The contract of a single-imputation method. */
import type { Matrix } from '../../numerics/matrix.js';
import type { FitContext } from '../learners/learner.js';
import type { Parameter, ParameterValue, Point } from '../tuning/parameter.js';

/**
 * Data with gaps. The caller has scaled it, or chosen not to, so a method takes the numbers as they are, and never
 * changes them. Every column has an observed cell, but may be constant. A row may be empty, and a level may not occur.
 */
export interface Incomplete {
  /** Rows × columns. A gap is NaN, and a factor's cell is the index of its level. */
  readonly x: Matrix;
  /** Each column's number of levels; 0 for a column of numbers. */
  readonly levels: readonly number[];
  /** For warnings, and for random streams that do not depend on the order of the columns. */
  readonly names: readonly string[];
}

/** Cell i is (`rows[i]`, `columns[i]`). Cells are sorted by row, then by column. */
export interface Cells {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export interface PathContext extends FitContext {
  /** Set when the values are only scored against hidden cells, for which a rougher fit may do. */
  readonly tuning?: boolean;
}

export type Candidates = Readonly<Record<string, readonly ParameterValue[]>>;

/** Equal warnings from several blocks or folds are shown once, so a warning names columns and counts no rows. */
export interface Imputer<Model = unknown> {
  readonly name: string;
  /** Each becomes an option of `impute` under the same name, which takes one value or a list. */
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** Whether the fills lack the scatter of real values, as any best guess does. */
  readonly understatesVariance: boolean;
  /** If set, the registry hands the method each factor as 0/1 columns, and fills a gap with the level that scores most. */
  readonly numbersOnly?: boolean;
  /** A parameter whose default values rise in cost, so that `impute` tries them in order only while the loss falls. */
  readonly climbing?: string;
  /** The values to try for each parameter that `given` leaves out; a single value where no tuning is wanted. */
  defaults(data: Incomplete, given: Candidates): Candidates;
  /** A model is plain data. Throws `InputError` if the point does not suit the data. */
  fit(data: Incomplete, point: Point, context: FitContext): Model;
  /** A copy of `x` with its gaps filled, in any column. A row's result does not depend on the other rows. */
  apply(model: Model, x: Matrix, context: FitContext): Matrix;
  /** Fills gaps of the data itself, both to tune and to complete. Without it, `fit` and `apply` do so, point by point. */
  readonly path?: {
    /** The points of one call differ only in these, as one neighbour search serves every k. */
    readonly parameters: readonly string[];
    /**
     * Calls `emit` once for each point, in any order, with a value for each of `cells` or the reason why it has none.
     * The cells are some or all of the gaps of `data`.
     */
    predict(
      data: Incomplete,
      points: readonly Point[],
      cells: Cells,
      context: PathContext,
      emit: (point: number, values: Float64Array | Error) => void,
    ): void;
    /**
     * For a method whose work is in proportion to the rows asked for: how many such rows make a task of about a second.
     * Each block of rows is then a call of its own. On one thread, blocks receive the same `data` object, so a `WeakMap`
     * can keep what they share.
     */
    blockRows?(rows: number, columns: number): number;
  };
}

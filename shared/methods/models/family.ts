/** What a family of regression models provides. Each is fitted in an orthonormal basis Q of the design's columns. */
import { InputError } from '../../errors.js';
import type { Matrix } from '../../numerics/matrix.js';
import { numbersOf } from '../../table/formula/evaluate.js';
import type { Column } from '../../table/table.js';
import { quote } from '../../wording.js';

export interface BasisFit {
  readonly coefficients: Float64Array;
  readonly covariance: Matrix;
  readonly logLikelihood: number;
  /** The step that an iterative fit would take next. It stays large when the maximum lies at infinity. */
  readonly nextStep?: Float64Array;
  /** The sum of squared residuals, from least squares only. */
  readonly residualSquares?: number;
  readonly warnings: readonly string[];
}

export interface Family {
  /** Whether the response is `Surv(time, status)`. Such a model has no intercept. */
  readonly survival: boolean;
  /** The response's columns as numbers, with NaN for gaps. Refuses values that the family cannot model. */
  readResponse(columns: readonly Column[]): Float64Array[];
  /** Those of the rows that enter the likelihood, in the order that `fit` needs. By default, all of them. */
  arrange?(response: readonly Float64Array[], rows: readonly number[]): number[];
  /** The count from which the coefficients are subtracted to give the degrees of freedom. By default, the rows. */
  sampleSize?(response: readonly Float64Array[]): number;
  fit(basis: Matrix, response: readonly Float64Array[]): BasisFit;
  /** The greatest log-likelihood with these linear predictors, over any variance and, if `shift`, an added constant. */
  profile(etas: Float64Array, response: readonly Float64Array[], shift: boolean): number;
}

export function numericResponse(column: Column, remedy: string): Float64Array {
  const values = numbersOf(column);
  if (!values) throw new InputError(`model: the response ${quote(column.name)} holds text, not numbers; ${remedy}`);
  return values;
}

export function requireEach(name: string, values: Float64Array, valid: (value: number) => boolean, rule: string): void {
  const row = values.findIndex((value) => !Number.isNaN(value) && !valid(value));
  if (row >= 0) throw new InputError(`model: the response ${quote(name)} is ${values[row]} in row ${row + 1}; ${rule}`);
}

/** 1 for an event and 0 for none, from 0 and 1, FALSE and TRUE, or a factor whose second level is the event. */
export function binaryResponse(column: Column, rule: string): Float64Array {
  if (column.type === 'number') {
    requireEach(column.name, column.values, (value) => value === 0 || value === 1, rule);
    return column.values;
  }
  const truths = numbersOf(column);
  if (truths) return truths;
  if (column.levels.length !== 2) {
    throw new InputError(
      `model: the response ${quote(column.name)} must have two levels, not ${column.levels.length}; ` +
        `name the event with a condition, such as ${column.name} == ${quote(column.levels[0])}`,
    );
  }
  return Float64Array.from(column.codes, (code) => (code < 0 ? Number.NaN : code));
}

/**
 * Number columns made ready for a normal model. Each is centred and scaled by its observed values, so that a timestamp
 * beside a small number costs no precision, and tolerances mean the same in every column.
 */
import { entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import type { NumberColumn } from '../../table/table.js';
import { groupByPattern, type Patterns } from '../patterns.js';

export interface Normal {
  readonly mean: Float64Array;
  readonly covariance: Matrix;
}

export interface IncompleteRows {
  /** One column for each row of the table, with NaN in its gaps. */
  readonly values: Matrix;
  readonly patterns: Patterns;
}

/** A cell of the table is its column's centre plus its scale times the value here. */
export interface Units {
  readonly centres: Float64Array;
  readonly scales: Float64Array;
}

export interface StandardRows extends IncompleteRows, Units {}

export interface FiniteMoments {
  readonly count: number;
  readonly least: number;
  readonly most: number;
  readonly mean: number;
  /** The standard deviation, with divisor `count`. */
  readonly spread: number;
}

/** Of the finite values; NaN if there are none. They are summed as shares of their range, which cannot overflow. */
export function finiteMoments(values: Float64Array): FiniteMoments {
  let [count, least, most] = [0, Number.NaN, Number.NaN];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    count++;
    if (!(values[i] >= least)) least = values[i];
    if (!(values[i] <= most)) most = values[i];
  }
  const [middle, unit] = [least / 2 + most / 2, most / 2 - least / 2 || 1];
  let [sum, squares] = [0, 0];
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) sum += (values[i] - middle) / unit;
  for (let i = 0; i < values.length; i++) {
    const deviation = (values[i] - middle) / unit - sum / count;
    if (Number.isFinite(deviation)) squares += deviation * deviation;
  }
  return { count, least, most, mean: middle + unit * (sum / count), spread: unit * Math.sqrt(squares / count) };
}

/** The columns hold no infinite value, and each has an observed one: `usableColumns` sees to both. */
export function standardRows(columns: readonly NumberColumn[], rowCount: number): StandardRows {
  const moments = columns.map((column) => finiteMoments(column.values));
  const centres = Float64Array.from(moments, ({ mean }) => mean);
  const scales = Float64Array.from(moments, ({ spread }) => spread || 1);
  return rowsInUnits(columns, rowCount, { centres, scales });
}

/** Rows in the units of others, such as those that a model was fitted to. */
export function rowsInUnits(
  columns: readonly NumberColumn[],
  rowCount: number,
  { centres, scales }: Units,
): StandardRows {
  const values = makeMatrix(columns.length, rowCount);
  columns.forEach((column, j) => {
    for (let row = 0; row < rowCount; row++) setEntry(values, j, row, (column.values[row] - centres[j]) / scales[j]);
  });
  return { values, patterns: groupByPattern(columns, rowCount), centres, scales };
}

/** A model of the standard rows, in the table's units. */
export function inTableUnits({ centres, scales }: StandardRows, normal: Normal): Normal {
  const covariance = makeMatrix(scales.length, scales.length);
  for (let j = 0; j < scales.length; j++) {
    for (let i = 0; i < scales.length; i++) {
      setEntry(covariance, i, j, entry(normal.covariance, i, j) * (scales[i] * scales[j]));
    }
  }
  return { mean: normal.mean.map((value, j) => centres[j] + scales[j] * value), covariance };
}

/** Add this to a log-likelihood of the standard rows for that of the table. */
export function logLikelihoodShift({ values, scales }: StandardRows): number {
  let shift = 0;
  for (let j = 0; j < values.rows; j++) {
    let observed = 0;
    for (let row = 0; row < values.columns; row++) if (!Number.isNaN(entry(values, j, row))) observed++;
    shift -= observed * Math.log(scales[j]);
  }
  return shift;
}

/** A Gaussian mixture as plain data, and the rows that it is fitted to. */
import { type Cholesky, rankRevealingCholesky } from '../../numerics/cholesky.js';
import type { Matrix } from '../../numerics/matrix.js';
import { remembered } from '../../remembered.js';
import type { NumberColumn } from '../../table/table.js';
import { finiteMoments, type IncompleteRows, rowsInUnits, type StandardRows } from '../normal/data.js';
import { absentIn, patternCount, rowsOf } from '../patterns.js';

/** In the units of the rows. `inTableUnits` converts a cluster's mean and covariance. */
export interface Mixture {
  readonly proportions: Float64Array;
  readonly means: readonly Float64Array[];
  readonly covariances: readonly Matrix[];
  /** Under MNARz, each cluster's chance that a cell of `columns` is a gap. */
  readonly gaps?: GapRates;
  /** The orientation that the clusters of EVE and VVE share, from which the next M-step starts. */
  readonly axes?: Matrix;
}

export interface GapRates {
  readonly columns: readonly number[];
  readonly rates: Float64Array;
}

/** What an E-step expects of each cluster's complete rows: the mixture that has no constraints. */
export type Moments = Omit<Mixture, 'axes'>;

export interface Expectation extends Moments {
  /** Of the mixture that was given, in the units of the rows. */
  readonly logLikelihood: number;
  /** The sum of the logs of each row's largest probability. */
  readonly certainty: number;
}

/** The test for collapse, the E-step and the next M-step all read a covariance's factor. */
export const factorOf = remembered((covariance: Matrix): Cholesky => rankRevealingCholesky(covariance));

/** Centred, and on one common scale, since most models change their meaning when columns are scaled apart. */
export function mixtureRows(columns: readonly NumberColumn[], rowCount: number): StandardRows {
  const moments = columns.map(({ values }) => finiteMoments(values));
  const logSpread = moments.reduce((sum, { spread }) => sum + Math.log(spread || 1), 0) / moments.length;
  const centres = Float64Array.from(moments, ({ mean }) => mean);
  return rowsInUnits(columns, rowCount, { centres, scales: centres.map(() => Math.exp(logSpread)) });
}

/** Each row's number of gaps in the given columns. */
export function gapCounts({ values, patterns }: IncompleteRows, columns: readonly number[]): Float64Array {
  const counts = new Float64Array(values.columns);
  const counted = new Uint8Array(values.rows);
  for (const column of columns) counted[column] = 1;
  for (let pattern = 0; pattern < patternCount(patterns); pattern++) {
    const count = absentIn(patterns, pattern).reduce((sum, column) => sum + counted[column], 0);
    if (count > 0) for (const row of rowsOf(patterns, pattern)) counts[row] = count;
  }
  return counts;
}

/** Rates stay this far from 0 and 1, so that every row is possible in every cluster. */
export function boundedRate(rate: number): number {
  return Math.min(1 - 1e-10, Math.max(1e-10, rate));
}

/**
 * SVD imputation: each row's observed cells are regressed on the leading right singular vectors, which come from the
 * complete rows, or from all rows by filling and decomposing in turn.
 */
import { InputError } from '../../errors.js';
import { type Matrix, submatrix, transpose } from '../../numerics/matrix.js';
import { truncatedSvd } from '../../numerics/svd.js';
import { sequence } from '../../numerics/vector.js';
import type { FitContext } from '../learners/learner.js';
import { type Completion, type Components, completeRows, fittedAt, RANK_TOLERANCE } from '../low-rank/factors.js';
import { hardImpute } from '../low-rank/hard-impute.js';
import { gapCells, pointByPoint, withValues } from './cells.js';
import type { PathContext } from './imputer.js';
import { observedPerRow, withMeansInEmptyRows } from './low-rank.js';

const RANKS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50];
/** A default rank leaves at least this many observed cells for each free parameter. */
const CELLS_PER_PARAMETER = 1.5;
/** Enough to compare the losses of several ranks. */
const TUNING = { tolerance: 1e-3, maxIterations: 100 };

function completeRowsOf(x: Matrix): Int32Array {
  const counts = observedPerRow(x);
  return sequence(x.rows).filter((row) => counts[row] === x.columns);
}

function defaultRanks(x: Matrix, onlyComplete: boolean): number[] {
  const cells = observedPerRow(x).reduce((sum, count) => sum + count, 0);
  const most = Math.min(x.columns, onlyComplete ? completeRowsOf(x).length : x.rows) - 1;
  const fits = (rank: number): boolean => CELLS_PER_PARAMETER * rank * (x.rows + x.columns - rank) <= cells;
  return RANKS.filter((rank) => rank === 1 || (rank <= most && fits(rank)));
}

function fromCompleteRows(x: Matrix, rank: number, { warn }: FitContext): Components {
  const rows = completeRowsOf(x);
  if (rows.length < rank) {
    throw new InputError(
      `rank: ${rank} needs as many complete rows, and there are ${rows.length}; lower it, or set basis to "all"`,
    );
  }
  const svd = truncatedSvd(submatrix(x, rows, sequence(x.columns)), rank);
  if (!svd.converged) warn(`The SVD of the complete rows did not converge at rank ${rank}; try another rank.`);
  const values = svd.values.filter((value) => value > RANK_TOLERANCE * svd.values[0]);
  return { values, loadings: transpose(submatrix(svd.right, sequence(x.columns), sequence(values.length))) };
}

function fromAllRows(x: Matrix, rank: number, { warn, tuning }: PathContext): Completion {
  const fit = hardImpute(x, rank, tuning ? TUNING : {});
  if (!fit.converged) {
    warn(
      `SVD imputation of rank ${rank} did not converge in ${fit.iterations} iterations; try a lower rank, or softimpute.`,
    );
  }
  return fit;
}

function warnOfThinRows(x: Matrix, rank: number, context: FitContext): void {
  if (!observedPerRow(x).some((count) => count > 0 && count < rank)) return;
  context.warn(`Rows with fewer than ${rank} observed cells do not determine a fit of that rank; try softimpute.`);
}

function regressRows(model: Components, x: Matrix, context: FitContext): Matrix {
  warnOfThinRows(x, model.values.length, context);
  return completeRows(model, 0, x);
}

function checkRank(x: Matrix, rank: number): number {
  const side = Math.min(x.rows, x.columns);
  if (rank < side) return rank;
  const remedy = side > 1 ? `use at most ${side - 1}` : 'use another method';
  throw new InputError(
    `rank: ${rank} fits any ${x.rows} × ${x.columns} matrix exactly, so says nothing of its gaps; ${remedy}`,
  );
}

export const svdImputer = withMeansInEmptyRows<Components>({
  name: 'svd',
  parameters: {
    rank: { type: 'integer', min: 1, simpler: 'smaller', description: 'the number of singular vectors' },
    basis: { type: 'choice', choices: ['all', 'complete'], description: 'the rows that give the singular vectors' },
  },
  understatesVariance: true,
  numbersOnly: true,
  climbing: 'rank',
  defaults: ({ x }, { basis = ['all'], rank }) => ({ basis, rank: rank ?? defaultRanks(x, !basis.includes('all')) }),
  fit({ x }, point, context): Components {
    const find = point.basis === 'complete' ? fromCompleteRows : fromAllRows;
    const { values, loadings } = find(x, checkRank(x, Number(point.rank)), context);
    return { values, loadings };
  },
  apply: regressRows,
  path: pointByPoint(({ x }, point, context) => {
    const rank = checkRank(x, Number(point.rank));
    if (point.basis === 'complete') return regressRows(fromCompleteRows(x, rank, context), x, context);
    const gaps = gapCells(x);
    warnOfThinRows(x, rank, context);
    return withValues(x, gaps, fittedAt(fromAllRows(x, rank, context), gaps.rows, gaps.columns));
  }),
});

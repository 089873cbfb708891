/**
 * Nearest-neighbour imputation (Tutz and Ramzan, 2015). A gap gets the weighted mean, or for a factor the weighted vote,
 * of the k nearest rows that have its column, or of all of them if there are fewer. With none, it gets the column's mean
 * or commonest level. One search serves every k, kernel and bandwidth.
 */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { mean } from '../../numerics/vector.js';
import { quote, quoteList } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import { takesBandwidth } from '../neighbours/bandwidth.js';
import { visitDonors } from '../neighbours/donors.js';
import { Ballot, defaultCounts, NEIGHBOUR_PARAMETERS, searchDepth, weightingOf } from '../neighbours/weights.js';
import type { Point } from '../tuning/parameter.js';
import { gapCells, withValues } from './cells.js';
import type { Candidates, Cells, Imputer, Incomplete } from './imputer.js';
import { observedMoments, typicalValues } from './mean.js';

/** In units of the columns' typical standard deviation. The larger suit the tricube kernel, which ends at its bandwidth. */
const DEFAULT_BANDWIDTHS = [0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 4];
/** The differences that a thread screens in about half a second. */
const BLOCK_WORK = 1.25e9;
/** Each block prepares the table for search anew, which fewer rows would not repay. */
const LEAST_BLOCK_ROWS = 2000;

interface KnnModel {
  readonly data: Incomplete;
  readonly point: Point;
}

function noDonorWarning({ names, levels }: Incomplete, column: number): string {
  const fill = levels[column] > 0 ? 'commonest level' : 'mean';
  return `Some rows share no observed column with any row that has ${quote(names[column])}, so they got its ${fill}.`;
}

function narrowWarning({ names }: Incomplete, columns: ReadonlySet<number>): string {
  const named = quoteList(names.filter((_, column) => columns.has(column)));
  return `Some gaps in ${named} have no neighbour within the bandwidth, so they got the nearest row's value.`;
}

/** For each point, a value for each of the cells of `x`. The points have the same distance. */
function fill(
  data: Incomplete,
  points: readonly Point[],
  x: Matrix,
  cells: Cells,
  context: FitContext,
): Float64Array[] {
  const weightings = points.map(weightingOf);
  const depth = Math.min(searchDepth(weightings), data.x.rows);
  const search = { depth, q: Number(points[0].q ?? 2), correlation: Number(points[0].correlation ?? 0) };
  const ballot = new Ballot(depth);
  const typical = typicalValues(data);
  const fills = points.map(() => new Float64Array(cells.rows.length));
  const [noDonor, narrow] = [new Set<number>(), new Set<number>()];
  visitDonors(data, x, cells, search, (cell, { rows, distances }, values) => {
    const column = cells.columns[cell];
    if (rows.length === 0) {
      noDonor.add(column);
      for (const filled of fills) filled[cell] = typical[column];
      return;
    }
    for (let point = 0; point < fills.length; point++) {
      if (!ballot.weigh(distances, weightings[point])) narrow.add(column);
      fills[point][cell] = data.levels[column] > 0 ? ballot.winner(values, rows) : ballot.mean(values, rows);
    }
  });
  for (const column of noDonor) context.warn(noDonorWarning(data, column));
  if (narrow.size > 0) context.warn(narrowWarning(data, narrow));
  return fills;
}

function defaults({ x, levels }: Incomplete, given: Candidates): Candidates {
  const k = defaultCounts(x.rows);
  if (!takesBandwidth(given.kernel)) return { k };
  const spreads = levels.map((count, j) => (count > 0 ? 1 : observedMoments(columnOf(x, j)).spread));
  const unit = Math.sqrt(mean(spreads.map((spread) => spread * spread)));
  return { k, bandwidth: DEFAULT_BANDWIDTHS.map((share) => Number((share * unit).toPrecision(2))) };
}

export const knnImputer: Imputer<KnnModel> = {
  name: 'knn',
  parameters: {
    ...NEIGHBOUR_PARAMETERS,
    correlation: {
      type: 'number',
      min: 0,
      simpler: 'smaller',
      description: 'weights each column by this power of its correlation with the column being filled; 0 for none',
    },
  },
  understatesVariance: true,
  defaults,
  fit: (data, point) => ({ data, point }),

  apply({ data, point }, x, context): Matrix {
    const cells = gapCells(x);
    return withValues(x, cells, fill(data, [point], x, cells, context)[0]);
  },

  path: {
    parameters: ['k', 'kernel', 'bandwidth'],
    predict(data, points, cells, context, emit): void {
      for (const [point, values] of fill(data, points, data.x, cells, context).entries()) emit(point, values);
    },
    blockRows: (rows, columns) => Math.max(LEAST_BLOCK_ROWS, Math.ceil(BLOCK_WORK / (rows * columns))),
  },
};

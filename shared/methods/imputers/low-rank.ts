/** What the `svd` and `softimpute` methods share. */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { quoteList } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import { gapCells, pathOf, valuesAt, withValues } from './cells.js';
import type { Cells, Imputer, Incomplete } from './imputer.js';
import { typicalValues } from './mean.js';

/** The number of observed cells in each row. */
export function observedPerRow(x: Matrix): Int32Array {
  const counts = new Int32Array(x.rows);
  for (let column = 0; column < x.columns; column++) {
    const values = columnOf(x, column);
    for (let row = 0; row < x.rows; row++) counts[row] += Number(!Number.isNaN(values[row]));
  }
  return counts;
}

export interface Fallback {
  readonly means: Float64Array;
  readonly names: readonly string[];
}

function fallbackOf(data: Incomplete): Fallback {
  return { means: typicalValues(data), names: data.names };
}

/** A function that puts the columns' means into the values of those cells whose row of `x` is empty. */
function mender(
  { means, names }: Fallback,
  x: Matrix,
  { rows, columns }: Cells,
  { warn }: FitContext,
): (values: Float64Array) => Float64Array {
  const counts = observedPerRow(x);
  if (!rows.some((row) => counts[row] === 0)) return (values) => values;
  warn(
    `Rows with no observed cell have nothing to fit, so they got the mean or commonest level of ${quoteList([...new Set(names)])}.`,
  );
  return (values) => values.map((value, i) => (counts[rows[i]] === 0 ? means[columns[i]] : value));
}

/** A low-rank fit of a row with no observed cell is zero, which is a fair guess only if the columns are centred. */
export function withMeansInEmptyRows<Model>(imputer: Imputer<Model>): Imputer<Model & Fallback> {
  const path = pathOf(imputer);
  return {
    ...imputer,
    fit: (data, point, context) => ({ ...imputer.fit(data, point, context), ...fallbackOf(data) }),
    apply(model, x, context): Matrix {
      const cells = gapCells(x);
      const mend = mender(model, x, cells, context);
      return withValues(x, cells, mend(valuesAt(imputer.apply(model, x, context), cells)));
    },
    path: {
      ...path,
      predict(data, points, cells, context, emit): void {
        const mend = mender(fallbackOf(data), data.x, cells, context);
        path.predict(data, points, cells, context, (point, values) =>
          emit(point, values instanceof Error ? values : mend(values)),
        );
      },
    },
  };
}

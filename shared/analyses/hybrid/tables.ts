/** The tables that describe a fit. */
import type { Components } from '../../methods/hybrid/components.js';
import type { SourceFunctions } from '../../methods/hybrid/hybrid.js';
import { losses } from '../../methods/tuning/losses.js';
import { columnOf, entry, type Matrix, submatrix } from '../../numerics/matrix.js';
import { sequence, take, variance } from '../../numerics/vector.js';
import { INTERCEPT } from '../../table/formula/design.js';
import { fromRows, type Row } from '../../table/records.js';
import type { Table } from '../../table/table.js';
import { componentName, type Model } from './model.js';
import type { Outcome } from './target.js';

type Response = NonNullable<Model['response']>;

export function eigenvaluesTable({ values, total }: Components): Table {
  return fromRows(Array.from(values, (value, m) => ({ component: m + 1, value, share: value / total })));
}

export function sourcesTable({ sources, projection }: Model): Table {
  return fromRows(
    sources.map(({ name, shape, columns }, j) => {
      const { subjects, axes, share } = projection.bases[j];
      const kind = ['plain', 'curve'][shape.length] ?? 'image';
      return { source: name, kind, columns: columns.length, rows: subjects, scores: axes.columns, variance: share };
    }),
  );
}

export function loadingsTable({ sources, map }: Model, functions: readonly SourceFunctions[]): Table {
  const hasGrid = sources.some(({ grid }) => grid);
  const rows = sources.flatMap(({ name, columns, grid }, j) =>
    [...sequence(map.columns)].flatMap((m) =>
      columns.map((column, t) => ({
        source: name,
        column,
        ...(hasGrid && { point: grid?.[t] }),
        component: m + 1,
        loading: entry(functions[j].loadings, t, m),
        weight: entry(functions[j].weights, t, m),
      })),
    ),
  );
  return fromRows(rows);
}

/** With two classes, the one linear predictor is that of the second. */
function byClass({ classes, fit }: Response, rowsOf: (predictor: number) => Row[]): Table {
  const owners = classes.slice(-fit.coefficients.columns);
  return fromRows(
    owners.length > 0 ? owners.flatMap((name, k) => rowsOf(k).map((row) => ({ class: name, ...row }))) : rowsOf(0),
  );
}

export function regressionTable(response: Response): Table {
  return byClass(response, (k) =>
    Array.from(columnOf(response.fit.coefficients, k), (estimate, m) => ({
      term: m === 0 ? INTERCEPT : componentName(m - 1),
      estimate,
    })),
  );
}

export function coefficientsTable(
  { sources, projection }: Model,
  response: Response,
  functions: readonly SourceFunctions[],
): Table {
  return byClass(response, (k) =>
    sources.flatMap(({ name, columns }, j) =>
      columns.map((column, t) => {
        const value = entry(functions[j].coefficients, t, k);
        return { source: name, column, estimate: value * projection.bases[j].weights[t], function: value };
      }),
    ),
  );
}

/** How well the model fits the training subjects who have a target. */
export function trainingFit({ y, classes }: Outcome, subjects: Int32Array, prediction: Matrix): Row {
  const rows = subjects.filter((row) => !Number.isNaN(y[row]));
  const [known, fitted] = [take(y, rows), submatrix(prediction, rows, sequence(prediction.columns))];
  const loss = losses[classes.length > 0 ? 'misclassification' : 'squared'].sum(known, fitted) ?? Number.NaN;
  return classes.length > 0
    ? { labelled: rows.length, accuracy: 1 - loss / rows.length }
    : { labelled: rows.length, r2: 1 - loss / ((rows.length - 1) * variance(known)) };
}

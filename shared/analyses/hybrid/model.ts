/** A fitted model as plain data, and what it says of any subjects. */
import { type Projection, projectSubjects } from '../../methods/hybrid/hybrid.js';
import { type LinearModel, predictLinear } from '../../methods/penalised/path.js';
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, makeTable, numberColumn, type Table } from '../../table/table.js';
import { predictionsTable } from '../cv/pipeline.js';
import { cellsOf, fillGaps } from './cells.js';
import type { Layout, Source } from './sources.js';

export interface Model {
  readonly id: string | null;
  readonly sources: readonly Source[];
  readonly projection: Projection;
  /** From the sources' scores to the components. */
  readonly map: Matrix;
  /** Null without a target. `classes` is empty for regression. */
  readonly response: { readonly classes: readonly string[]; readonly fit: LinearModel } | null;
}

export const componentName = (index: number): string => `component${index + 1}`;

/** Subjects × the scores of all sources. */
export function projected(table: Table, layout: Layout, projection: Projection, subjects: Int32Array): Matrix {
  const cells = cellsOf(table, layout, subjects).map((block, j) =>
    fillGaps(layout.sources[j], block, projection.bases[j].centre),
  );
  return projectSubjects(projection, cells);
}

export interface Results {
  readonly scores: Matrix;
  readonly prediction: Matrix | null;
}

export function resultsOf(table: Table, layout: Layout, { projection, map, response }: Model): Results {
  const scores = multiply(projected(table, layout, projection, sequence(table.rowCount)), map);
  return { scores, prediction: response && predictLinear(response.fit, scores) };
}

/** The identifier, or else the row's number. */
export function labelColumn(table: Table, { id }: Model): Column {
  return table.columns.find(({ name }) => name === id) ?? numberColumn('row', sequence(table.rowCount, 1));
}

export function scoresTable(table: Table, model: Model, scores: Matrix): Table {
  const components = Array.from(sequence(scores.columns), (m) =>
    numberColumn(componentName(m), columnOf(scores, m).slice()),
  );
  return makeTable([labelColumn(table, model), ...components]);
}

/** The table's columns that are in no source, and the prediction. */
export function predictedTable(
  table: Table,
  { sources, places }: Layout,
  classes: readonly string[],
  prediction: Matrix,
  warn: (warning: string) => void,
): Table {
  const predictors = sources.flatMap(({ columns }, j) =>
    places[j] === 'data' ? columns.map((name) => ({ name })) : [],
  );
  return predictionsTable({ classes, steps: { predictors } }, table, prediction, warn);
}

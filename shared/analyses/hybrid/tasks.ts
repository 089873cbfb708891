/** The tasks of `hybrid`: a survey of the gaps, one task for each fold's whole grid, and the final fit. */
import { InputError } from '../../errors.js';
import { findComponents } from '../../methods/hybrid/components.js';
import {
  fitModel,
  type Preparation,
  type Prepared,
  predictSubjects,
  prepareSources,
  sourceFunctions,
} from '../../methods/hybrid/hybrid.js';
import type { Target, Warn } from '../../methods/hybrid/response.js';
import { type LossName, losses } from '../../methods/tuning/losses.js';
import { columnOf } from '../../numerics/matrix.js';
import { take } from '../../numerics/vector.js';
import { fromRows, type Row } from '../../table/records.js';
import { makeTable, type Table } from '../../table/table.js';
import { defineTask } from '../define.js';
import type { Figure } from '../figure.js';
import { scatterFigure } from '../scatter-figure.js';
import { cellsOf, fillGaps, quadratureOf, surveyOf } from './cells.js';
import { loadingFigure } from './figures.js';
import { labelColumn, type Model, predictedTable, projected, type Results, resultsOf, scoresTable } from './model.js';
import type { Layout } from './sources.js';
import {
  coefficientsTable,
  eigenvaluesTable,
  loadingsTable,
  regressionTable,
  sourcesTable,
  trainingFit,
} from './tables.js';
import type { Outcome, Split } from './target.js';

interface Training {
  readonly layout: Layout;
  readonly preparation: Preparation;
  readonly training: Int32Array;
}

function prepare(table: Table, { layout, preparation, training }: Training, warn: Warn): Prepared {
  const sources = cellsOf(table, layout, training).map((cells, j) => {
    const source = layout.sources[j];
    return { name: source.name, values: fillGaps(source, cells), weights: quadratureOf(source) };
  });
  return prepareSources(sources, preparation, warn);
}

const targetOf = ({ y, classes }: Outcome, rows: Int32Array): Target => ({ y: take(y, rows), classes: classes.length });

/** A refusal in one fold fails the grid points that it concerns, and no others. */
function orReason<Value>(attempt: () => Value): Value | string {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

export const surveyTask = defineTask('hybrid.survey', (table, { layout }: { layout: Layout }) =>
  surveyOf(table, layout),
);

interface FoldInput extends Training, Split {
  readonly outcome: Outcome;
  readonly alphas: readonly number[];
  readonly counts: readonly number[];
  readonly loss: LossName;
}

export interface FoldOutput {
  /** For each α and then each count: the summed loss, null if the fold does not define it, or why the fit failed. */
  readonly sums: readonly (number | string | null)[];
  readonly warnings: readonly string[];
}

export const foldTask = defineTask('hybrid.fold', (table, input: FoldInput): FoldOutput => {
  const { layout, outcome, alphas, counts, training, test, loss } = input;
  const warnings = new Set<string>();
  const warn = (warning: string): void => void warnings.add(warning);
  const prepared = orReason(() => prepare(table, input, warn));
  if (typeof prepared === 'string') return { sums: alphas.flatMap(() => counts.map(() => prepared)), warnings: [] };
  const heldOut = projected(table, layout, prepared.projection, test);
  const [target, truth] = [targetOf(outcome, training), take(outcome.y, test)];
  const most = counts.reduce((a, b) => Math.max(a, b));
  const sums = alphas.flatMap((alpha) => {
    const components = findComponents(prepared.blocks, alpha, most);
    return counts.map((count) =>
      orReason(() => {
        const model = fitModel(prepared.projection, components, count, target, warn);
        return losses[loss].sum(truth, predictSubjects(model, heldOut).predictions);
      }),
    );
  });
  return { sums, warnings: [...warnings] };
});

interface FitInput extends Training {
  readonly outcome: Outcome | null;
  readonly id: string | null;
  readonly alpha: number;
  readonly count: number;
  /** Whether the count is the default, which gives way if the sources have fewer components. */
  readonly atMost: boolean;
  /** Further cells of the summary. */
  readonly scalars: Row;
}

interface Fit {
  readonly model: Model;
  readonly tables: Readonly<Record<string, Table>>;
  readonly figures: readonly Figure[];
  readonly warnings: readonly string[];
}

function scoreFigures({ scores }: Results, outcome: Outcome | null): Figure[] {
  if (scores.columns < 2) return [];
  const labels = outcome?.classes ?? [];
  const groups = outcome && labels.length > 0 && { labels, codes: outcome.y.map((k) => (Number.isNaN(k) ? -1 : k)) };
  const text = { title: 'Scores', caption: 'Each point is a subject.', xLabel: 'component 1', yLabel: 'component 2' };
  return [scatterFigure({ x: columnOf(scores, 0), y: columnOf(scores, 1), ...(groups && { groups }) }, text)];
}

export const fitTask = defineTask('hybrid.fit', (table, input: FitInput): Fit => {
  const { layout, outcome, id, alpha, count, atMost, training, scalars } = input;
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const { projection, blocks, complete } = prepare(table, input, warn);
  const components = findComponents(blocks, alpha, count);
  const kept = atMost ? components.values.length : count;
  // Without a target, a constant stands in, and its fit is dropped.
  const target = outcome ? targetOf(outcome, training) : { y: new Float64Array(training.length), classes: 0 };
  const fitted = fitModel(projection, components, kept, target, warn);
  const response = outcome && { classes: outcome.classes, fit: fitted.response };
  const model = { id, sources: layout.sources, projection, map: fitted.map, response };
  const functions = sourceFunctions(fitted, components);
  const results = resultsOf(table, layout, model);
  const { scores, prediction } = results;
  const quality = outcome && prediction && trainingFit(outcome, training, prediction);
  const tables = {
    summary: fromRows([{ alpha, components: kept, rows: training.length, complete, ...quality, ...scalars }]),
    sources: sourcesTable(model),
    eigenvalues: eigenvaluesTable(components),
    scores: scoresTable(table, model, scores),
    loadings: loadingsTable(model, functions),
    ...(response &&
      prediction && {
        regression: regressionTable(response),
        coefficients: coefficientsTable(model, response, functions),
        fitted: predictedTable(makeTable([labelColumn(table, model)]), layout, response.classes, prediction, warn),
      }),
  };
  const loadings = layout.sources.map((source, j) => loadingFigure(source, functions[j].loadings));
  return { model, tables, figures: [...loadings, ...scoreFigures(results, outcome)], warnings };
});

/** A learner with its steps, fitted to all rows. It is plain data, and `predictionOf` needs nothing else. */

import type { FitContext } from '../../methods/learners/learner.js';
import { applySteps, type FittedSteps, fitSteps, type StepSettings } from '../../methods/steps/steps.js';
import { likeliestClass } from '../../methods/tuning/losses.js';
import type { Point } from '../../methods/tuning/parameter.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { type Column, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { checkedPrediction, learnerNamed } from './learners.js';
import { type Problem, predictorsAt } from './problem.js';

export interface Pipeline {
  readonly learner: string;
  readonly point: Point;
  readonly target: string;
  /** Empty for regression. */
  readonly classes: readonly string[];
  readonly steps: FittedSteps;
  readonly model: unknown;
}

export function fitPipeline(
  table: Table,
  problem: Problem,
  settings: StepSettings,
  point: Point,
  context: FitContext,
): Pipeline {
  const { learner, target, classes, y } = problem;
  const { steps, x } = fitSteps(predictorsAt(table, problem), settings, context);
  const random = context.random.derive('learner');
  const model = learnerNamed(learner).fit({ x, y, classes: classes.length }, point, { ...context, random });
  return { learner, point, target, classes, steps, model };
}

/** Rows × 1 for regression, and rows × classes of probabilities otherwise. */
export function predictionOf({ learner, classes, steps, model }: Pipeline, table: Table, context: FitContext): Matrix {
  if (table.rowCount === 0) return makeMatrix(0, Math.max(1, classes.length));
  const prediction = learnerNamed(learner).predict(model, applySteps(steps, table, context));
  return checkedPrediction(prediction, table.rowCount, classes.length);
}

/** What a table of predictions needs to know of a model. */
interface Predicting {
  readonly classes: readonly string[];
  readonly steps: { readonly predictors: readonly { readonly name: string }[] };
}

function predictionColumns({ classes }: Predicting, prediction: Matrix): Column[] {
  if (classes.length === 0) return [numberColumn('prediction', prediction.data)];
  return [
    factorColumn(
      'prediction',
      Array.from({ length: prediction.rows }, (_, row) => classes[likeliestClass(prediction, row)]),
    ),
    ...classes.map((name, level) => numberColumn(`probability_${name}`, columnOf(prediction, level).slice())),
  ];
}

/** A row for each of the table's: its columns that are not predictors, `prediction`, and each class's probability. */
export function predictionsTable(
  pipeline: Predicting,
  table: Table,
  prediction: Matrix,
  warn: FitContext['warn'],
): Table {
  const predicted = predictionColumns(pipeline, prediction);
  const predictors = new Set(pipeline.steps.predictors.map(({ name }) => name));
  const carried = table.columns.filter(({ name }) => !predictors.has(name));
  const replaced = carried.filter(({ name }) => predicted.some((column) => column.name === name));
  for (const { name } of replaced) {
    warn(`The predictions table has its own ${quote(name)}, so it leaves out yours; rename yours to keep it.`);
  }
  return makeTable([...carried.filter((column) => !replaced.includes(column)), ...predicted]);
}

/** Refits the winner to all rows, describes it, and predicts a second table. */
import { featureNames } from '../../methods/steps/coding.js';
import { inOriginalUnits, type StepSettings } from '../../methods/steps/steps.js';
import type { Point } from '../../methods/tuning/parameter.js';
import type { Matrix } from '../../numerics/matrix.js';
import { INTERCEPT } from '../../table/formula/design.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { defineTask } from '../define.js';
import { learnerNamed } from './learners.js';
import { fitPipeline, type Pipeline, predictionOf, predictionsTable } from './pipeline.js';
import type { Problem } from './problem.js';
import { storablePipeline } from './saving.js';

interface RefitInput {
  readonly problem: Problem;
  readonly steps: StepSettings;
  readonly point: Point;
  readonly fresh: Table | null;
  readonly save: boolean;
}

export interface Refit {
  readonly tables: Readonly<Record<string, Table>>;
  readonly warnings: readonly string[];
  /** Only if it is to be saved. */
  readonly pipeline?: Pipeline;
}

/** With two classes the coefficients are those of the second. */
function coefficientsTable({ steps, classes }: Pipeline, coefficients: Matrix): Table {
  const { columns, data } = inOriginalUnits(steps, coefficients);
  const terms = [INTERCEPT, ...featureNames(steps.predictors)];
  const owners = classes.slice(-columns).flatMap((name) => terms.map(() => name));
  return makeTable([
    ...(classes.length > 0 ? [factorColumn('class', owners)] : []),
    factorColumn(
      'term',
      Array.from(data, (_, i) => terms[i % terms.length]),
    ),
    numberColumn('estimate', data),
  ]);
}

/** The most important first. */
function importanceTable({ steps }: Pipeline, importance: Float64Array): Table {
  const terms = steps.projection
    ? Array.from(importance, (_, j) => `projection${j + 1}`)
    : featureNames(steps.predictors);
  const order = Array.from(importance.keys()).sort((a, b) => importance[b] - importance[a]);
  return makeTable([
    factorColumn(
      'term',
      order.map((j) => terms[j]),
    ),
    numberColumn(
      'importance',
      order.map((j) => importance[j]),
    ),
  ]);
}

export const refitTask = defineTask('cv.refit', (table, input: RefitInput, root): Refit => {
  const { problem, steps, point, fresh, save } = input;
  const warnings = new Set<string>();
  const warn = (warning: string): void => void warnings.add(warning);
  const pipeline = fitPipeline(table, problem, steps, point, { random: root.derive('refit'), warn });
  const learner = learnerNamed(problem.learner);
  const coefficients = learner.coefficients?.(pipeline.model);
  const importance = learner.importance?.(pipeline.model);
  const prediction = fresh && predictionOf(pipeline, fresh, { random: root.derive('predict'), warn });
  const tables = {
    ...(coefficients && { coefficients: coefficientsTable(pipeline, coefficients) }),
    ...(importance && { importance: importanceTable(pipeline, importance) }),
    ...(prediction && { predictions: predictionsTable(pipeline, fresh, prediction, warn) }),
  };
  return { tables, warnings: [...warnings], ...(save && { pipeline: storablePipeline(pipeline) }) };
});

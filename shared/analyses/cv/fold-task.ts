/** Scores some points of the grid on one fold. It returns sums, so that the plan never holds a prediction. */
import { messageOf } from '../../errors.js';
import type { Examples, FitContext, Learner } from '../../methods/learners/learner.js';
import { applySteps, fitSteps, type StepSettings } from '../../methods/steps/steps.js';
import { splitRows } from '../../methods/tuning/folds.js';
import { type LossName, losses } from '../../methods/tuning/losses.js';
import type { Point } from '../../methods/tuning/parameter.js';
import { type Matrix, makeMatrix, setBlock, submatrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { sequence, take } from '../../numerics/vector.js';
import type { Table } from '../../table/table.js';
import { defineTask } from '../define.js';
import { checkedPrediction, learnerNamed } from './learners.js';
import { type Problem, predictorsAt } from './problem.js';

export interface FoldInput {
  readonly problem: Problem;
  readonly assignment: Int32Array;
  readonly repeat: number;
  readonly fold: number;
  readonly steps: StepSettings;
  readonly points: readonly Point[];
  readonly loss: LossName;
  readonly trainingError: boolean;
}

/** The summed loss on the test rows and, on request, the training rows; null where it is undefined. Or why the point failed. */
export type Outcome = readonly [test: number | null, training: number | null] | string;

export interface FoldOutput {
  readonly outcomes: readonly Outcome[];
  readonly warnings: readonly string[];
}

interface Prepared {
  readonly examples: Examples;
  /** The test rows, and under them the training rows if their loss is wanted. */
  readonly x: Matrix;
  readonly testY: Float64Array;
  readonly warnings: readonly string[];
}

function stacked(top: Matrix, bottom: Matrix): Matrix {
  const both = makeMatrix(top.rows + bottom.rows, top.columns);
  setBlock(both, 0, 0, top);
  setBlock(both, top.rows, 0, bottom);
  return both;
}

function prepare(table: Table, input: FoldInput, random: Random): Prepared {
  const { problem, assignment, fold } = input;
  const { training, test } = splitRows(assignment, fold);
  const warnings = new Set<string>();
  const warn = (warning: string): void => void warnings.add(warning);
  const { steps, x } = fitSteps(predictorsAt(table, problem, training), input.steps, { random, warn });
  const testX = applySteps(steps, predictorsAt(table, problem, test), { random: random.derive('test'), warn });
  return {
    examples: { x, y: take(problem.y, training), classes: problem.classes.length },
    x: input.trainingError ? stacked(testX, x) : testX,
    testY: take(problem.y, test),
    warnings: [...warnings],
  };
}

/** The fold that this thread prepared last. The plan sends a fold's tasks one after another. */
const lastPrepared = new WeakMap<Problem, { key: readonly unknown[]; prepared: Prepared }>();

function preparedOnce(table: Table, input: FoldInput, random: Random): Prepared {
  // The draw stands for the seed, the repeat and the fold.
  const draw = random.derive('identity').uniform();
  const key = [table, input.assignment, draw, input.trainingError, JSON.stringify(input.steps)];
  const last = lastPrepared.get(input.problem);
  if (last?.key.every((part, i) => part === key[i])) return last.prepared;
  const prepared = prepare(table, input, random);
  lastPrepared.set(input.problem, { key, prepared });
  return prepared;
}

function outcomeOf(prediction: Matrix, { examples, x, testY }: Prepared, loss: LossName): Outcome {
  checkedPrediction(prediction, x.rows, examples.classes);
  const { sum } = losses[loss];
  if (x.rows === testY.length) return [sum(testY, prediction), null];
  const part = (y: Float64Array, first: number): number | null =>
    sum(y, submatrix(prediction, sequence(y.length, first), sequence(prediction.columns)));
  return [part(testY, 0), part(examples.y, testY.length)];
}

function orReason<Value>(compute: () => Value): Value | string {
  try {
    return compute();
  } catch (error) {
    return messageOf(error) || 'the fit failed';
  }
}

function scorePoints(
  learner: Learner,
  prepared: Prepared,
  { points, loss }: FoldInput,
  context: () => FitContext,
): Outcome[] {
  const { examples, x } = prepared;
  const outcomes = new Map<number, Outcome>();
  // If a path breaks off, its remaining points are fitted singly, so that one point's fault does not spread.
  orReason(() =>
    learner.path?.predict(examples, points, x, context(), (index, prediction) => {
      outcomes.set(
        index,
        prediction instanceof Error ? prediction.message : orReason(() => outcomeOf(prediction, prepared, loss)),
      );
    }),
  );
  const singly = (point: Point): Outcome =>
    outcomeOf(learner.predict(learner.fit(examples, point, context()), x), prepared, loss);
  return points.map((point, index) => outcomes.get(index) ?? orReason(() => singly(point)));
}

export const foldTask = defineTask('cv.fold', (table, input: FoldInput, root): FoldOutput => {
  const random = root.derive('fold', input.repeat, input.fold);
  const prepared = orReason(() => preparedOnce(table, input, random));
  if (typeof prepared === 'string') return { outcomes: input.points.map(() => prepared), warnings: [] };
  const warnings = new Set(prepared.warnings);
  const context = (): FitContext => ({
    random: random.derive('learner'),
    warn: (warning) => void warnings.add(warning),
  });
  const outcomes = scorePoints(learnerNamed(input.problem.learner), prepared, input, context);
  return { outcomes, warnings: [...warnings] };
});

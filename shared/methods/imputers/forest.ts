/**
 * Iterative forest imputation (Stekhoven and Bühlmann, 2012). Gaps start at their column's mean or commonest level.
 * Each round refills the columns, fewest gaps first, from a forest grown on the other columns. The rounds stop when
 * the fills change no less than they did in the round before, whose fills are kept.
 */
import { InputError } from '../../errors.js';
import { columnOf, type Matrix, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { sequence, take } from '../../numerics/vector.js';
import type { Examples, FitContext } from '../learners/learner.js';
import {
  type Forest,
  type ForestOptions,
  fitForest,
  forestDefaults,
  predictBySize,
  predictForest,
} from '../trees/forest.js';
import type { Point } from '../tuning/parameter.js';
import { pointByPoint } from './cells.js';
import type { Imputer, Incomplete } from './imputer.js';
import { meanImputer, observedMoments, typicalValues } from './mean.js';

const MAX_ROUNDS = 10;
const TREES = 100;

/** How one column is predicted. */
interface Recipe {
  readonly column: number;
  readonly predictors: readonly number[];
  /** For each predictor that is a factor, the number that stands for each level. */
  readonly scores: readonly (Float64Array | undefined)[];
}

interface ForestImputation {
  readonly typical: Float64Array;
  readonly rounds: number;
  readonly steps: readonly { readonly recipe: Recipe; readonly forest: Forest }[];
}

function rowsWhere(x: Matrix, column: number, isGap: boolean): Int32Array {
  const values = columnOf(x, column);
  return sequence(x.rows).filter((row) => Number.isNaN(values[row]) === isGap);
}

/** Ties go by name, so that the order of the columns does not matter. */
function visitingOrder({ x, names }: Incomplete): number[] {
  const gaps = names.map((_, column) => rowsWhere(x, column, true).length);
  return [...names.keys()].sort((a, b) => gaps[a] - gaps[b] || (names[a] < names[b] ? -1 : 1));
}

/** The target's mean at each level. In that order, one threshold can part the levels best for numbers or two classes. */
function levelScores(codes: Float64Array, levels: number, y: Float64Array): Float64Array {
  const [sums, counts] = [new Float64Array(levels), new Float64Array(levels)];
  codes.forEach((code, row) => {
    sums[code] += y[row];
    counts[code]++;
  });
  const { centre } = observedMoments(y);
  return sums.map((sum, level) => (counts[level] > 0 ? sum / counts[level] : centre));
}

function featuresOf({ predictors, scores }: Recipe, filled: Matrix, rows: Int32Array): Matrix {
  const features = submatrix(filled, rows, predictors);
  scores.forEach((score, j) => {
    if (score) columnOf(features, j).set(take(score, columnOf(features, j)));
  });
  return features;
}

interface Training {
  readonly recipe: Recipe;
  readonly examples: Examples;
  readonly options: ForestOptions;
}

function trainingFor(
  { x, levels }: Incomplete,
  filled: Matrix,
  order: readonly number[],
  column: number,
  point: Point,
): Training {
  const rows = rowsWhere(x, column, false);
  const y = take(columnOf(x, column), rows);
  const predictors = order.filter((other) => other !== column);
  // A mean of several classes' indices would merge levels that differ, so for such a target levels keep their order.
  const scores = predictors.map((j) =>
    levels[j] > 0 && levels[column] <= 2 ? levelScores(take(columnOf(filled, j), rows), levels[j], y) : undefined,
  );
  const recipe = { column, predictors, scores };
  const examples = { x: featuresOf(recipe, filled, rows), y, classes: levels[column] };
  return { recipe, examples, options: { ...forestDefaults(examples), trees: TREES, ...point } };
}

/** Writes each row's mean, or its likeliest level. */
function fill(values: Float64Array, rows: Int32Array, prediction: Matrix, isFactor: boolean): void {
  const columns = Array.from(sequence(prediction.columns), (k) => columnOf(prediction, k));
  rows.forEach((row, i) => {
    const likeliest = columns.reduce((best, chances, k) => (chances[i] > columns[best][i] ? k : best), 0);
    values[row] = isFactor ? likeliest : columns[0][i];
  });
}

/** The squared change of the numbers, in units of each column's deviation, and the count of levels that changed. */
function changeOf({ x, levels }: Incomplete, order: readonly number[], before: Matrix, after: Matrix): number[] {
  let [numbers, factors] = [0, 0];
  for (const column of order) {
    const old = columnOf(before, column);
    const { spread } = observedMoments(columnOf(x, column));
    columnOf(after, column).forEach((value, row) => {
      const shift = (value - old[row]) / spread;
      if (levels[column] === 0) numbers += shift * shift;
      else factors += Number(shift !== 0);
    });
  }
  return [numbers, factors];
}

function iterate(data: Incomplete, point: Point, context: FitContext): { filled: Matrix; rounds: number } {
  const { x, levels, names } = data;
  if (x.columns < 2) throw new InputError('method: forest needs at least two usable columns; use mean');
  const order = visitingOrder(data);
  const incomplete = order.filter((column) => columnOf(x, column).some(Number.isNaN));
  let filled = meanImputer.apply(typicalValues(data), x, context);
  let lastChange = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const next = makeMatrix(x.rows, x.columns, filled.data.slice());
    for (const column of incomplete) {
      const { recipe, examples, options } = trainingFor(data, next, order, column, point);
      const gaps = rowsWhere(x, column, true);
      const random = context.random.derive(names[column], round);
      const [prediction] = predictBySize(examples, options, [options.trees], featuresOf(recipe, next, gaps), random);
      fill(columnOf(next, column), gaps, prediction, levels[column] > 0);
    }
    if (incomplete.length <= 1) return { filled: next, rounds: 1 };
    const change = changeOf(data, order, filled, next);
    if (change.every((amount, kind) => amount >= lastChange[kind])) return { filled, rounds: round - 1 };
    [filled, lastChange] = [next, change];
  }
  context.warn(`The forests' fills had not settled after ${MAX_ROUNDS} rounds; those of the last round were kept.`);
  return { filled, rounds: MAX_ROUNDS };
}

export const forestImputer: Imputer<ForestImputation> = {
  name: 'forest',
  parameters: {
    trees: { type: 'integer', min: 1, simpler: 'smaller', description: 'trees in each forest' },
    mtry: { type: 'integer', min: 1, simpler: 'smaller', description: 'columns tried at each split of a tree' },
  },
  understatesVariance: true,
  defaults: ({ x }) => ({ trees: [TREES], mtry: [Math.max(1, Math.floor(Math.sqrt(x.columns - 1)))] }),
  fit(data, point, context): ForestImputation {
    const { filled, rounds } = iterate(data, point, context);
    const order = visitingOrder(data);
    const steps = order.map((column) => {
      const { recipe, examples, options } = trainingFor(data, filled, order, column, point);
      return { recipe, forest: fitForest(examples, options, context.random.derive(data.names[column], 'final')) };
    });
    return { typical: typicalValues(data), rounds: Math.max(2, rounds), steps };
  },
  apply({ typical, rounds, steps }, x, context): Matrix {
    const filled = meanImputer.apply(typical, x, context);
    for (let round = 0; round < rounds; round++) {
      for (const { recipe, forest } of steps) {
        const gaps = rowsWhere(x, recipe.column, true);
        const prediction = predictForest(forest, featuresOf(recipe, filled, gaps));
        fill(columnOf(filled, recipe.column), gaps, prediction, forest.classes > 0);
      }
    }
    return filled;
  },
  path: pointByPoint((data, point, context) => iterate(data, point, context).filled),
};

/** The losses of a prediction, which is rows × 1 for regression and rows × classes of probabilities otherwise. */
import { columnOf, entry, type Matrix } from '../../numerics/matrix.js';
import { countBelow } from '../../numerics/sort.js';
import { mean } from '../../numerics/vector.js';

export const LOSS_NAMES = ['squared', 'absolute', 'misclassification', 'log', 'auc'] as const;
export type LossName = (typeof LOSS_NAMES)[number];

interface Loss {
  readonly label: string;
  readonly target: 'number' | 'factor';
  /** The loss summed over the rows, or null if these rows do not define it. */
  sum(y: Float64Array, prediction: Matrix): number | null;
}

/** Keeps one confident mistake from making the log loss infinite. */
const LEAST_PROBABILITY = 1e-15;

/** The first of the most probable classes. */
export function likeliestClass(prediction: Matrix, row: number): number {
  let best = 0;
  for (let level = 1; level < prediction.columns; level++) {
    if (entry(prediction, row, level) > entry(prediction, row, best)) best = level;
  }
  return best;
}

function summed(loss: (target: number, prediction: Matrix, row: number) => number): Loss['sum'] {
  return (y, prediction) => {
    let sum = 0;
    for (let row = 0; row < y.length; row++) sum += loss(y[row], prediction, row);
    return sum;
  };
}

/** The chance that a row of the class outscores a row of another, with ties as half. NaN if either kind is absent. */
function areaUnderCurve(y: Float64Array, scores: Float64Array, level: number): number {
  const others = scores.filter((_, row) => y[row] !== level).sort();
  const own = scores.filter((_, row) => y[row] === level);
  const wins = own.reduce((sum, score) => sum + countBelow(others, score) + countBelow(others, score, true), 0);
  return wins / (2 * own.length * others.length);
}

/** With more than two classes, the mean of each class's area against the rest. */
function summedAreaAbove(y: Float64Array, prediction: Matrix): number | null {
  const levels = prediction.columns === 2 ? [1] : Array.from({ length: prediction.columns }, (_, level) => level);
  const areas = levels.map((level) => areaUnderCurve(y, columnOf(prediction, level), level)).filter(Number.isFinite);
  return areas.length === 0 ? null : y.length * (1 - mean(areas));
}

export const losses: Readonly<Record<LossName, Loss>> = {
  squared: {
    label: 'mean squared error',
    target: 'number',
    sum: summed((target, { data }, row) => (target - data[row]) * (target - data[row])),
  },
  absolute: {
    label: 'mean absolute error',
    target: 'number',
    sum: summed((target, { data }, row) => Math.abs(target - data[row])),
  },
  misclassification: {
    label: 'misclassification rate',
    target: 'factor',
    sum: summed((target, prediction, row) => Number(likeliestClass(prediction, row) !== target)),
  },
  log: {
    label: 'log loss',
    target: 'factor',
    sum: summed((target, prediction, row) => -Math.log(Math.max(LEAST_PROBABILITY, entry(prediction, row, target)))),
  },
  auc: { label: '1 − AUC', target: 'factor', sum: summedAreaAbove },
};

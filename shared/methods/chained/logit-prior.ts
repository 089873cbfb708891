/**
 * The weak prior that keeps a logit finite under perfect separation. It has two parts.
 *
 * Pseudo-observations (White, Daniel and Royston 2010): for each predictor, two rows half a standard deviation either
 * side of the mean, shared equally by the classes. Together they weigh one row for each coefficient of a class, up to
 * a cap, since more would overstate a rare class. A wide normal prior then covers what they do not reach.
 */
import { makeCases } from '../../numerics/cases.js';
import { columnOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import type { Scratch } from '../../numerics/scratch.js';
import { sequence } from '../../numerics/vector.js';
import type { Problem } from './problem.js';

/** Rows of equal weight. */
export interface Sample {
  readonly design: Matrix;
  readonly rows: Int32Array;
  readonly weight: number;
  /** Column k holds the share of each row that belongs to class k + 1. */
  readonly shares: Matrix;
}

const MOST_PSEUDO_WEIGHT = 8;
/** For the intercept, a standardised number or an indicator. */
const PRIOR_SD = 30;
/** In a crowded problem, the prior variance of the log odds, which all the slopes share. */
const CROWDED_PRIOR_VARIANCE = 4;

export function pseudoObservations(problem: Problem, classCount: number, scratch: Scratch): Sample {
  const { predictors, observed } = problem;
  const products = problem.products();
  const means = columnOf(products, predictors[0]).map((sum) => sum / observed.length);
  const count = 2 * (predictors.length - 1);
  const design = makeCases(problem.design.rows, count, scratch);
  for (let row = 0; row < count; row++) {
    const feature = predictors[1 + (row >> 1)];
    const variance = entry(products, feature, feature) / observed.length - means[feature] * means[feature];
    // A predictor that is constant in the observed rows, such as a level seen only beside gaps, takes a unit step.
    columnOf(design, row).set(means);
    setEntry(design, feature, row, means[feature] + ((row % 2) - 0.5) * (variance > 1e-9 ? Math.sqrt(variance) : 1));
  }
  const shares = makeMatrix(count, classCount - 1);
  shares.data.fill(1 / classCount);
  return {
    design,
    rows: sequence(count),
    weight: Math.min(predictors.length, MOST_PSEUDO_WEIGHT) / Math.max(1, count),
    shares,
  };
}

/** One for each coefficient. */
export function priorPrecision({ predictors, crowded }: Problem, classCount: number): Float64Array {
  const weak = 1 / (PRIOR_SD * PRIOR_SD);
  const slope = crowded ? predictors.length / CROWDED_PRIOR_VARIANCE : weak;
  return new Float64Array(predictors.length * (classCount - 1)).map((_, j) =>
    j % predictors.length === 0 ? weak : slope,
  );
}

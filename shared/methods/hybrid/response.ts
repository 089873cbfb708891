/** Least squares, or multinomial logistic regression, of a target on the components. */
import { InputError } from '../../errors.js';
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { type Matrix, submatrix } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { sequence, take } from '../../numerics/vector.js';
import type { Examples } from '../learners/learner.js';
import { withIntercept } from '../penalised/classes.js';
import { fitPath, type LinearModel } from '../penalised/path.js';

export type Warn = (warning: string) => void;

export interface Target {
  /** Each subject's value, or the index of its class; NaN for a subject without one. */
  readonly y: Float64Array;
  /** The number of classes; 0 for regression. */
  readonly classes: number;
}

function fitAt(examples: Examples, lambda: number, warn: Warn): LinearModel {
  const results: (LinearModel | InputError)[] = [];
  fitPath(examples, [lambda], 0, warn, (_, result) => results.push(result));
  if (results[0] instanceof InputError) throw results[0];
  return results[0];
}

/** Separated classes have no finite fit, and get a standard normal prior on each slope: a ridge of 1/n. */
export function fitResponse(scores: Matrix, { y, classes }: Target, warn: Warn): LinearModel {
  const rows = sequence(y.length).filter((i) => !Number.isNaN(y[i]));
  if (rows.length <= scores.columns) {
    throw new InputError(
      `components: ${scores.columns} need more than the ${rows.length} training subjects who have a target; use fewer`,
    );
  }
  const examples = { x: submatrix(scores, rows, sequence(scores.columns)), y: take(y, rows), classes };
  if (classes === 0) return fitAt(examples, 0, warn);
  const troubles: string[] = [];
  const free = fitAt(examples, 0, (trouble) => troubles.push(trouble));
  if (troubles.length === 0) return free;
  const isDependent = rankRevealingCholesky(crossProduct(withIntercept(examples.x))).dropped.length > 0;
  const cause = isDependent
    ? 'The components are collinear among the subjects who have a target'
    : 'The components separate the classes, or nearly';
  warn(`${cause}, so a ridge penalty keeps the coefficients finite.`);
  return fitAt(examples, 1 / rows.length, warn);
}

/** Penalised regression for numbers or classes, along a path of penalties in which each fit starts from the last. */
import { InputError } from '../../errors.js';
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { columnOf, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { mean } from '../../numerics/vector.js';
import type { Examples } from '../learners/learner.js';
import { classesFamily, probabilitiesOf, withIntercept } from './classes.js';
import { centredDesign, type Design, rowSpaceDesign } from './design.js';
import type { Family } from './family.js';
import { minimise, type Penalty } from './minimise.js';
import { squaresFamily } from './squares.js';

const GRID_SIZE = 30;

export interface LinearModel {
  /** The intercepts and then a row for each feature; one column for regression or two classes, else one for each class. */
  readonly coefficients: Matrix;
  readonly classes: number;
}

type Warn = (warning: string) => void;

/** Fits the classes that occur. One that does not gets an intercept of −∞, and so no probability. */
function familyOf(design: Design, { y, classes }: Examples, scratch: Scratch): Family {
  if (classes === 0) return squaresFamily(design, y);
  const counts = new Array<number>(classes).fill(0);
  for (const label of y) counts[label]++;
  const present = counts.flatMap((count, k) => (count > 0 ? [k] : []));
  if (present.length < 2) throw new InputError('the training rows hold only one class; use stratified or fewer folds');
  const labels = y.map((label) => present.indexOf(label));
  const family = classesFamily(design, labels, counts.filter(Boolean), scratch);
  if (present.length === classes) return family;
  const coefficients = (beta: Float64Array): Matrix => {
    const fitted = family.coefficients(beta);
    const all = makeMatrix(fitted.rows, classes);
    for (let k = 0; k < classes; k++) if (counts[k] === 0) setEntry(all, 0, k, Number.NEGATIVE_INFINITY);
    for (const [place, k] of present.slice(-fitted.columns).entries()) columnOf(all, k).set(columnOf(fitted, place));
    return all;
  };
  return { ...family, coefficients };
}

/** Without a penalty, features that depend on earlier ones have no unique coefficients, and are left at zero. */
function independentDesign(design: Design, warn: Warn): Design {
  const { rows, columns } = design.z;
  if (columns >= rows) {
    throw new InputError(
      `${rows} rows cannot determine ${columns + 1} coefficients; use a penalty, with lambda above 0`,
    );
  }
  const { dropped } = rankRevealingCholesky(crossProduct(design.z));
  if (dropped.length > 0) warn('Features that are constant or depend on earlier ones were given coefficients of 0.');
  return { ...design, spreads: design.spreads.map((spread, j) => (dropped.includes(j) ? 0 : spread)) };
}

/** Calls `emit` for each λ, from the largest down, with its place in the list and its model or why it has none. */
export function fitPath(
  examples: Examples,
  lambdas: readonly number[],
  alpha: number,
  warn: Warn,
  emit: (index: number, model: LinearModel | InputError) => void,
): void {
  withScratch((scratch) => {
    const centred = centredDesign(examples.x, scratch);
    const design = alpha === 0 && centred.z.columns > centred.z.rows ? rowSpaceDesign(centred, scratch) : centred;
    const penalised = familyOf(design, examples, scratch);
    let start = penalised.start;
    const modelAt = (penalty: Penalty): LinearModel => {
      const isFree = penalty.lambda === 0;
      const family = isFree ? familyOf(independentDesign(centred, warn), examples, scratch) : penalised;
      const { beta, converged } = minimise(family, penalty, isFree ? family.start : start);
      if (isFree && family.isSeparated(beta)) {
        warn('With lambda 0 some fitted probabilities are 0 or 1: the classes may be separated. Use a larger lambda.');
      } else if (!converged) warn(`The fit with lambda ${penalty.lambda} did not converge.`);
      start = beta;
      return { coefficients: family.coefficients(beta), classes: examples.classes };
    };
    for (const [index, lambda] of [...lambdas.entries()].sort((a, b) => b[1] - a[1])) {
      emit(
        index,
        orRefusal(() => modelAt({ lambda, alpha })),
      );
    }
  });
}

function orRefusal(work: () => LinearModel): LinearModel | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Rows × 1 of means, or rows × classes of probabilities. */
export function predictLinear({ coefficients, classes }: LinearModel, x: Matrix): Matrix {
  const scores = multiply(withIntercept(x), coefficients);
  return classes === 0 ? scores : probabilitiesOf(scores);
}

/**
 * Values of λ, evenly spaced in the logarithm and rounded to three digits. They fall from where the first slope leaves
 * zero, by a factor of 10⁴, or 10² for wide data. Ridge has no such point: its values span the features' variance.
 */
export function defaultLambdas(examples: Examples, alpha: number): number[] {
  const [largest, decades] = withScratch((scratch) => {
    const design = centredDesign(examples.x, scratch);
    if (alpha === 0) return [1000 * mean(design.spreads.map((spread) => spread * spread)), 7];
    const family = familyOf(design, examples, scratch);
    const { gradient } = family.evaluate(family.start);
    const steepest = gradient.reduce((most, slope, j) => Math.max(most, family.penalised[j] * Math.abs(slope)), 0);
    return [steepest / alpha, design.z.columns < design.z.rows ? 4 : 2];
  });
  if (!(largest > 0)) return [1];
  const lambdaAt = (step: number): number => largest * Math.exp((-Math.LN10 * decades * step) / (GRID_SIZE - 1));
  return Array.from({ length: GRID_SIZE }, (_, step) => Number(lambdaAt(step).toPrecision(3)));
}

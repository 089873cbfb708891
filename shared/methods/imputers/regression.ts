/**
 * Regression imputation, ŷ = β̂₀ + xᵀβ̂, and its stochastic form, which adds N(0, σ̂²) noise. β̂ is the least-squares fit
 * on the rows where y is observed. Gaps start at their column's mean, and each round refits and refills the columns in
 * turn. A factor's levels are regressed as 0/1 features. The model is the list of these steps, which new rows replay.
 */
import { rankRevealingCholesky, solve } from '../../numerics/cholesky.js';
import { addToDiagonal, columnOf, entry, type Matrix, makeMatrix, setEntry, submatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { dot, sequence } from '../../numerics/vector.js';
import { compareCodePoints } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import type { Point } from '../tuning/parameter.js';
import { pointByPoint } from './cells.js';
import type { Imputer, Incomplete } from './imputer.js';
import { type Coding, codingOf, decodeLevels, encodeLevels } from './level-coding.js';
import { observedMoments } from './mean.js';

/** Well above the rounding error of cross products that were found by subtraction. */
const COLLINEARITY_TOLERANCE = 1e-9;
const MOST_PREDICTORS = 100;
/** With fewer rows than this for each coefficient, least squares is too wild, and gets a ridge. */
const FEWEST_ROWS_EACH = 2;
const RIDGE_EACH = 0.3;

/** The design is the standardised features, and then a column of ones. */
interface Layout {
  readonly coding: Coding;
  readonly moments: readonly { centre: number; spread: number }[];
}

interface Step {
  readonly column: number;
  /** Columns of the design; the intercept comes first. */
  readonly predictors: Int32Array;
  /** Predictors × the column's features. */
  readonly coefficients: Matrix;
  readonly sigma: number;
  /** Whether the fit was penalised, or lost some predictors. */
  readonly restrained: boolean;
}

interface Model extends Layout {
  readonly steps: readonly Step[];
}

function designOf({ coding, moments }: Layout, x: Matrix): Matrix {
  const features = encodeLevels(coding, x);
  const design = makeMatrix(x.rows, features.columns + 1);
  moments.forEach(({ centre, spread }, feature) => {
    columnOf(design, feature).set(columnOf(features, feature).map((value) => (value - centre) / spread || 0));
  });
  columnOf(design, features.columns).fill(1);
  return design;
}

function completionOf({ coding, moments }: Layout, x: Matrix, design: Matrix): Matrix {
  moments.forEach(({ centre, spread }, feature) => {
    const values = columnOf(design, feature);
    for (let row = 0; row < values.length; row++) values[row] = centre + spread * values[row];
  });
  return decodeLevels(coding, x, design);
}

function gapRowsOf(x: Matrix): Int32Array[] {
  const rows = sequence(x.rows);
  return Array.from({ length: x.columns }, (_, column) => rows.filter((row) => Number.isNaN(entry(x, row, column))));
}

/** The intercept, and the features of other columns that go most with the targets. */
function choosePredictors(gram: Matrix, targets: Int32Array): Int32Array {
  const others = sequence(gram.rows - 1).filter((feature) => !targets.includes(feature));
  if (others.length > MOST_PREDICTORS) {
    const strengths = new Float64Array(gram.rows);
    for (const target of targets) for (const other of others) strengths[other] += entry(gram, other, target) ** 2;
    others.sort((a, b) => strengths[b] - strengths[a]);
  }
  return Int32Array.of(gram.rows - 1, ...others.slice(0, MOST_PREDICTORS).sort());
}

/** The cross products of the observed rows are those of all rows, `gram`, less those of the gaps' rows. */
function fitStep(design: Matrix, gram: Matrix, column: number, targets: Int32Array, gaps: Int32Array): Step {
  const predictors = choosePredictors(gram, targets);
  const used = Int32Array.of(...predictors, ...targets);
  const products = crossProduct(submatrix(design, gaps, used), { factor: -1, into: submatrix(gram, used, used) });
  const [size, observed] = [predictors.length, design.rows - gaps.length];
  const left = submatrix(products, sequence(size), sequence(size));
  const right = submatrix(products, sequence(size), sequence(targets.length, size));
  const crowded = size > 1 && observed < FEWEST_ROWS_EACH * size;
  if (crowded) addToDiagonal(left, new Float64Array(size).fill(RIDGE_EACH * size, 1));
  // What subtraction leaves of a feature that is zero in the observed rows is rounding error.
  for (let i = 0; i < size; i++) if (entry(left, i, i) < COLLINEARITY_TOLERANCE * observed) setEntry(left, i, i, 0);
  const factor = rankRevealingCholesky(left, COLLINEARITY_TOLERANCE);
  const coefficients = makeMatrix(size, targets.length, solve(factor, right.data));
  const residualSquares = entry(products, size, size) - dot(columnOf(coefficients, 0), columnOf(right, 0));
  const freedom = observed - (crowded ? 1 : size - factor.dropped.length);
  const sigma = Math.sqrt(Math.max(0, residualSquares) / Math.max(1, freedom));
  return { column, predictors, coefficients, sigma, restrained: crowded || used.length < gram.rows };
}

/** Adds noise to a number. For a factor, draws a level with the scores, cut at zero, as its chances. */
function perturb(scores: number[], { coding, moments }: Layout, step: Step, random: Random): number[] {
  const { start, levels } = coding[step.column];
  if (levels.length === 0) return [scores[0] + step.sigma * random.normal()];
  const own = moments.slice(start, start + levels.length);
  const chances = own.map(({ centre, spread }, place) => Math.max(Number.MIN_VALUE, centre + spread * scores[place]));
  const drawn = random.fromLogWeights(Float64Array.from(chances, Math.log));
  return own.map(({ centre, spread }, place) => (Number(place === drawn) - centre) / spread);
}

function fillStep(design: Matrix, layout: Layout, step: Step, gaps: Int32Array, noise?: (row: number) => Random): void {
  const { start, width } = layout.coding[step.column];
  const fitted = multiply(submatrix(design, gaps, step.predictors), step.coefficients);
  gaps.forEach((row, gap) => {
    const scores: number[] = [];
    for (let place = 0; place < width; place++) scores.push(entry(fitted, gap, place));
    const values = noise ? perturb(scores, layout, step, noise(row)) : scores;
    for (let place = 0; place < width; place++) setEntry(design, row, start + place, values[place]);
  });
}

function refreshGram(gram: Matrix, design: Matrix, targets: Int32Array, gaps: Int32Array, fill: () => void): void {
  const all = sequence(design.columns);
  const products = (): Matrix =>
    multiply(submatrix(design, gaps, all), submatrix(design, gaps, targets), { transposeA: true });
  const before = products();
  fill();
  const after = products();
  targets.forEach((target, place) => {
    for (const feature of all) {
      // Each pair of targets is met twice, and changed once.
      if (feature >= targets[0] && feature < target) continue;
      const value = entry(gram, feature, target) + entry(after, feature, place) - entry(before, feature, place);
      setEntry(gram, feature, target, value);
      setEntry(gram, target, feature, value);
    }
  });
}

/** `everyColumn` fits the complete columns too, since new rows may have gaps in them. */
function runChain(
  data: Incomplete,
  point: Point,
  { random, warn }: FitContext,
  { noisy, everyColumn }: { noisy: boolean; everyColumn: boolean },
): { model: Model; design: Matrix } {
  const coding = codingOf(data, warn);
  const features = encodeLevels(coding, data.x);
  const moments = Array.from({ length: features.columns }, (_, j) => observedMoments(columnOf(features, j)));
  const layout = { coding, moments };
  const design = designOf(layout, data.x);
  const gram = crossProduct(design);
  const gaps = gapRowsOf(data.x);
  const order = [...gaps.keys()]
    .filter((column) => everyColumn || gaps[column].length > 0)
    .sort((a, b) => compareCodePoints(data.names[a], data.names[b]));
  const steps: Step[] = [];
  for (let round = 0; round < Number(point.iterations); round++) {
    for (const column of order) {
      const targets = sequence(coding[column].width, coding[column].start);
      const step = fitStep(design, gram, column, targets, gaps[column]);
      steps.push(step);
      if (gaps[column].length === 0) continue;
      const stream = noisy ? random.derive('noise', round, data.names[column]) : undefined;
      const fill = (): void => fillStep(design, layout, step, gaps[column], stream && (() => stream));
      refreshGram(gram, design, targets, gaps[column], fill);
    }
  }
  const restrained = new Set(steps.filter((step) => step.restrained).map(({ column }) => data.names[column]));
  if (restrained.size > 0) {
    warn(
      `There are too many predictors for plain least squares, so the regressions of ${quoteList([...restrained])} use a ridge or only the ${MOST_PREDICTORS} most correlated.`,
    );
  }
  return { model: { ...layout, steps }, design };
}

/** A new row's noise is seeded by its own values, so that it does not depend on the other rows. */
function rowStreams(x: Matrix, random: Random): (row: number) => Random {
  const streams: Random[] = [];
  return (row) => {
    streams[row] ??= random.derive('row', submatrix(x, [row], sequence(x.columns)).data.join());
    return streams[row];
  };
}

function chainedImputer(name: string, noisy: boolean): Imputer<Model> {
  return {
    name,
    parameters: {
      iterations: { type: 'integer', min: 1, max: 1000, simpler: 'smaller', description: 'passes over the columns' },
    },
    understatesVariance: !noisy,
    defaults: () => ({ iterations: [5] }),
    fit: (data, point, context) => runChain(data, point, context, { noisy, everyColumn: true }).model,
    apply(model, x, { random }): Matrix {
      const design = designOf(model, x);
      const gaps = gapRowsOf(x);
      const noise = noisy ? rowStreams(x, random) : undefined;
      for (const step of model.steps) {
        if (gaps[step.column].length > 0) fillStep(design, model, step, gaps[step.column], noise);
      }
      return completionOf(model, x, design);
    },
    path: pointByPoint((data, point, context) => {
      const { model, design } = runChain(data, point, context, { noisy, everyColumn: false });
      return completionOf(model, data.x, design);
    }),
  };
}

export const regressionImputer = chainedImputer('regression', false);
export const stochasticImputer = chainedImputer('stochastic', true);

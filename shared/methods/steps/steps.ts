/**
 * What happens to predictors before a learner sees them: coding, imputation, indicators, scaling and projection.
 * Each is fitted to the training rows alone, and is then applied to any rows one by one.
 */
import { InputError } from '../../errors.js';
import { columnOf, entry, type Matrix, makeMatrix, setBlock, setEntry, submatrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot, sequence } from '../../numerics/vector.js';
import type { Table } from '../../table/table.js';
import { counted, quote, suggest } from '../../wording.js';
import type { Imputer, Incomplete } from '../imputers/imputer.js';
import { imputers } from '../imputers/registry.js';
import type { FitContext } from '../learners/learner.js';
import type { Point } from '../tuning/parameter.js';
import { codePredictors, describePredictors, featureNames, type Predictor, withIndicators } from './coding.js';
import { drawProjection, faithfulDimension } from './projection.js';
import { applyScaling, fitScaling, type Scaling } from './scaling.js';

export interface StepSettings {
  readonly scale: boolean;
  readonly imputer: string;
  readonly imputerPoint: Point;
  /** The projection's dimension, or the distortion that decides it. With neither there is no projection. */
  readonly dimension: number | null;
  readonly distortion: number | null;
  /** Whether a factor's first level goes without an indicator, as coefficients need. */
  readonly referenceLevel: boolean;
}

/** Plain data. */
export interface FittedSteps {
  readonly predictors: readonly Predictor[];
  /** The imputer works on numbers in the units of `scaling`. */
  readonly imputation: { readonly imputer: string; readonly scaling: Scaling; readonly model: unknown };
  readonly scaling: Scaling | null;
  readonly projection: Matrix | null;
}

export function imputerNamed(name: string): Imputer {
  const imputer = imputers.find((each) => each.name === name);
  if (imputer) return imputer;
  throw new InputError(
    `impute: there is no method ${quote(name)}; ${suggest(
      name,
      imputers.map((each) => each.name),
    )}`,
  );
}

/** The training rows as they are coded, and as an imputer receives them. */
export function codeTraining(
  table: Table,
  { scale, referenceLevel }: Pick<StepSettings, 'scale' | 'referenceLevel'>,
  warn: FitContext['warn'],
): { predictors: Predictor[]; coded: Matrix; scaling: Scaling; data: Incomplete } {
  const predictors = describePredictors(table, referenceLevel);
  const coded = codePredictors(predictors, table, warn);
  const levels = predictors.map((predictor) => predictor.levels.length);
  const scaling = fitScaling(coded, (j) => scale && levels[j] === 0);
  const data = { x: applyScaling(scaling, coded), levels, names: predictors.map(({ name }) => name) };
  return { predictors, coded, scaling, data };
}

/** Fills the gaps of `x` in place, in its own units. */
function fillGaps({ imputer, scaling, model }: FittedSteps['imputation'], x: Matrix, context: FitContext): Matrix {
  if (!x.data.includes(Number.NaN)) return x;
  const random = context.random.derive('fill');
  const filled = imputerNamed(imputer).apply(model, applyScaling(scaling, x), { ...context, random });
  for (let j = 0; j < x.columns; j++) {
    const cells = columnOf(x, j);
    for (let row = 0; row < x.rows; row++) {
      if (Number.isNaN(cells[row])) cells[row] = scaling.centres[j] + scaling.spreads[j] * entry(filled, row, j);
    }
  }
  return x;
}

function fitProjection(settings: StepSettings, features: string[], rows: number, context: FitContext): Matrix | null {
  const { dimension, distortion } = settings;
  if (dimension !== null) return drawProjection(features, dimension, context.random);
  if (distortion === null) return null;
  const needed = faithfulDimension(rows, distortion);
  if (needed < features.length) return drawProjection(features, needed, context.random);
  context.warn(
    `With project.distortion ${distortion}, the Johnson-Lindenstrauss bound is no less than the ${counted(features.length, 'feature')}, so they were not projected.`,
  );
  return null;
}

function scaleAndProject({ scaling, projection }: FittedSteps, features: Matrix): Matrix {
  const scaled = scaling ? applyScaling(scaling, features) : features;
  return projection ? multiply(scaled, projection) : scaled;
}

/** Fits the steps to a table of predictors, and gives its rows as the learner is to see them. */
export function fitSteps(table: Table, settings: StepSettings, context: FitContext): { steps: FittedSteps; x: Matrix } {
  const { predictors, coded, scaling, data } = codeTraining(table, settings, context.warn);
  const { imputer, imputerPoint } = settings;
  const model = imputerNamed(imputer).fit(data, imputerPoint, { ...context, random: context.random.derive('impute') });
  const imputation = { imputer, scaling, model };
  // The model may hold `data.x`, which is a copy and so keeps its gaps.
  const features = withIndicators(predictors, fillGaps(imputation, coded, context));
  const steps = {
    predictors,
    imputation,
    scaling: settings.scale ? fitScaling(features) : null,
    projection: fitProjection(settings, featureNames(predictors), features.rows, context),
  };
  return { steps, x: scaleAndProject(steps, features) };
}

/** The table holds the predictors in any order, among any other columns. */
export function applySteps(steps: FittedSteps, table: Table, context: FitContext): Matrix {
  const coded = codePredictors(steps.predictors, table, context.warn);
  return scaleAndProject(steps, withIndicators(steps.predictors, fillGaps(steps.imputation, coded, context)));
}

/** Turns a learner's intercepts and slopes into those of the features before scaling and projection. */
export function inOriginalUnits({ scaling, projection }: FittedSteps, coefficients: Matrix): Matrix {
  const given = submatrix(coefficients, sequence(coefficients.rows - 1, 1), sequence(coefficients.columns));
  const slopes = projection ? multiply(projection, given) : given;
  const result = makeMatrix(slopes.rows + 1, slopes.columns);
  for (let j = 0; j < slopes.columns; j++) {
    const column = columnOf(slopes, j);
    if (scaling) column.set(column.map((slope, i) => slope / scaling.spreads[i]));
    setEntry(result, 0, j, entry(coefficients, 0, j) - (scaling ? dot(column, scaling.centres) : 0));
  }
  setBlock(result, 1, 0, slopes);
  return result;
}

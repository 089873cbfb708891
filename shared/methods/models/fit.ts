/**
 * Fits a model to one table. The design X is replaced by an orthonormal basis Q = XT, in which the family finds
 * coefficients γ with covariance C. The estimates are then Tγ, with covariance TCTᵀ.
 */

import { InputError } from '../../errors.js';
import { diagonalOf, entry, type Matrix, makeMatrix, mirrorLower, setEntry } from '../../numerics/matrix.js';
import { type Basis, orthonormalise, withoutFirst } from '../../numerics/orthonormal.js';
import { multiply, multiplyVector } from '../../numerics/product.js';
import { mean } from '../../numerics/vector.js';
import { buildDesign, completeRows, type DesignColumn, dropUnusedLevels } from '../../table/formula/design.js';
import { labelOf } from '../../table/formula/label.js';
import { gapCount, type Table, takeRows } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { levelsRemedy } from '../usable-columns.js';
import type { BasisFit } from './family.js';
import { type ModelFrame, type ModelSpec, modelFrame } from './frame.js';

export interface Explained {
  readonly rSquared: number;
  readonly adjusted: number;
  readonly rows: number;
}

/** A model on the rows that it uses. The design starts with the intercept even in a survival model. */
export interface ModelData {
  readonly frame: ModelFrame;
  readonly response: readonly Float64Array[];
  readonly design: readonly DesignColumn[];
  /** The rows as the design has them. */
  readonly rows: number[];
  readonly droppedRows: number;
}

export interface ModelFit {
  /** The coefficients' names, as R gives them. */
  readonly terms: readonly string[];
  /** NaN for a term that depends on earlier ones, as are its row and column of the covariance. */
  readonly estimates: Float64Array;
  readonly covariance: Matrix;
  /** Rows less coefficients; for a Cox model, events less coefficients. */
  readonly completeDf: number;
  readonly logLikelihood: number;
  /** Only for a linear model with a term, and a response that varies. */
  readonly explained?: Explained;
  readonly warnings: readonly string[];
}

/** At a finite maximum the next step is close to 0 in every linear predictor. Under separation it is about 1 in some. */
const DIVERGING_STEP = 0.3;
const DIVERGING_SHARE = 0.01;
/** Beyond this, sums of squares may overflow. */
const LARGEST_VALUE = 1e100;

function range(values: Float64Array): number {
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

function separationWarnings({ nextStep }: BasisFit, basis: Basis, design: readonly DesignColumn[]): string[] {
  if (!nextStep || multiplyVector(basis.vectors, nextStep).every((step) => Math.abs(step) < DIVERGING_STEP)) return [];
  const steps = multiplyVector(basis.weights, nextStep);
  const kept = basis.kept.map((position) => design[position]);
  const moving = kept.filter(({ values }, j) => Math.abs(steps[j]) * range(values) > DIVERGING_SHARE);
  const names = quoteList((moving.length > 0 ? moving : kept).map((column) => column.name));
  return [
    `no finite estimate is best for ${names} (separation), so those results mean nothing; ` +
      'check that the response varies, merge rare levels, or remove terms',
  ];
}

function aliasWarnings({ kept }: Basis, design: readonly DesignColumn[]): string[] {
  return design
    .filter((_, position) => !kept.includes(position))
    .map(({ name }) => `${quote(name)} is constant or a combination of earlier terms, so it has no estimate`);
}

function gapWarnings({ inputs }: ModelFrame, dropped: number): string[] {
  if (dropped === 0) return [];
  const names = inputs.filter((column) => gapCount(column) > 0).map((column) => column.name);
  return [`the fit leaves out ${counted(dropped, 'row')} with gaps in ${quoteList(names)}`];
}

function inDesignTerms(fit: BasisFit, basis: Basis, width: number): Pick<ModelFit, 'estimates' | 'covariance'> {
  const { weights, kept } = basis;
  const keptEstimates = multiplyVector(weights, fit.coefficients);
  const keptCovariance = multiply(multiply(weights, fit.covariance), weights, { transposeB: true });
  if (![...keptEstimates, ...diagonalOf(keptCovariance)].every(Number.isFinite)) {
    throw new InputError('model: its estimates overflow; rescale the columns that hold very small or large values');
  }
  const estimates = new Float64Array(width).fill(Number.NaN);
  const covariance = makeMatrix(width, width, new Float64Array(width * width).fill(Number.NaN));
  for (const [i, row] of kept.entries()) {
    estimates[row] = keptEstimates[i];
    for (const [j, column] of kept.entries()) setEntry(covariance, row, column, entry(keptCovariance, i, j));
  }
  mirrorLower(covariance);
  return { estimates, covariance };
}

export function designOn({ family, formula, variables, response }: ModelFrame, rows: number[]): DesignColumn[] {
  if (rows.length === 0) {
    const what = family.survival ? 'an event and no gaps' : 'no gaps';
    throw new InputError(`model: no row has ${what} in the model's columns; check the response, or use fewer columns`);
  }
  const used = takeRows(variables, rows);
  const design = buildDesign(formula, { ...used, columns: used.columns.map(dropUnusedLevels) }, 'model');
  const huge = [...design, ...response].find(({ values }) => values.some((value) => Math.abs(value) > LARGEST_VALUE));
  if (huge) throw new InputError(`model: ${quote(huge.name)} has values beyond ${LARGEST_VALUE}; rescale it`);
  return design;
}

function degreesOfFreedom(sampleSize: number, { kept }: Basis, { family, variables }: ModelFrame): number {
  if (kept.length === 0) throw new InputError('model: every term is constant in the rows that it uses; choose others');
  if (sampleSize > kept.length) return sampleSize - kept.length;
  throw new InputError(
    `model: ${counted(sampleSize, family.survival ? 'event' : 'row')} cannot support ` +
      `${counted(kept.length, 'coefficient')}; use fewer terms${levelsRemedy(variables.columns)}`,
  );
}

/** As in R, a model with no intercept is measured against zero, not the mean. */
function explainedBy(
  { residualSquares }: BasisFit,
  { frame, response: [y] }: ModelData,
  completeDf: number,
): Explained | undefined {
  const { intercept } = frame.formula;
  const totalDf = y.length - Number(intercept);
  if (residualSquares === undefined || totalDf === completeDf || range(y) === 0) return undefined;
  const centre = intercept ? mean(y) : 0;
  const left = residualSquares / y.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return { rSquared: 1 - left, adjusted: 1 - (left * totalDf) / completeDf, rows: y.length };
}

export function modelData(table: Table, spec: ModelSpec): ModelData {
  const frame = modelFrame(table, spec);
  const { family } = frame;
  const complete = completeRows({ ...table, columns: [...frame.response, ...frame.variables.columns] });
  const rows =
    family.arrange?.(
      frame.response.map((column) => column.values),
      complete,
    ) ?? complete;
  const response = frame.response.map(({ values }) => Float64Array.from(rows, (row) => values[row]));
  return { frame, response, design: designOn(frame, rows), rows, droppedRows: table.rowCount - complete.length };
}

export function fitData(data: ModelData): ModelFit {
  const { frame, response, design: full, rows, droppedRows } = data;
  const { family, formula } = frame;
  const fullBasis = orthonormalise(full.map((column) => column.values));
  const [design, basis] = family.survival ? [full.slice(1), withoutFirst(fullBasis)] : [full, fullBasis];
  const completeDf = degreesOfFreedom(family.sampleSize?.(response) ?? rows.length, basis, frame);
  const fit = family.fit(basis.vectors, response);
  const explained = explainedBy(fit, data, completeDf);
  const warnings = [
    ...gapWarnings(frame, droppedRows),
    ...aliasWarnings(basis, design),
    ...separationWarnings(fit, basis, design),
    ...fit.warnings,
  ];
  return {
    terms: design.map((column) => column.name),
    ...inDesignTerms(fit, basis, design.length),
    completeDf,
    logLikelihood: fit.logLikelihood,
    ...(explained && { explained }),
    warnings: warnings.map((warning) => `In the model of ${labelOf(formula.response)}, ${warning}.`),
  };
}

export function fitModel(table: Table, spec: ModelSpec): ModelFit {
  return fitData(modelData(table, spec));
}

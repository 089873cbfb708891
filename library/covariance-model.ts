/** The library's way to pool studies under a user's own Σ(θ). A function cannot travel as a task, so it runs in place. */
import type { Matrix as MlMatrix } from 'ml-matrix';
import { checkedMatrix, studyError } from '../shared/analyses/combine/reported.js';
import { InputError } from '../shared/errors.js';
import { DEFAULT_LIMITS } from '../shared/methods/wishart/fit.js';
import { fitParametric } from '../shared/methods/wishart/parametric.js';
import type { Study } from '../shared/methods/wishart/study.js';
import { entry, type Matrix, makeMatrix, transpose } from '../shared/numerics/matrix.js';
import { quote } from '../shared/wording.js';
import { type MatrixLike, rowsOf, toMlMatrix } from './matrices.js';

interface LabelledStudy {
  /** For messages. By default, its place from 1. */
  readonly name?: string;
  readonly variables: readonly string[];
  readonly df: number;
  readonly matrix: MatrixLike;
}

interface Model {
  /** The order of Σ's rows and columns. */
  readonly variables: readonly string[];
  readonly covariance: (parameters: number[]) => MatrixLike;
  readonly start: readonly number[];
}

interface ModelFit {
  readonly parameters: number[];
  readonly covariance: MlMatrix;
  readonly loglik: number;
  readonly converged: boolean;
}

/** Undefined unless it is `size` rows of `size` numbers. */
function squareOf(given: MatrixLike, size: number): Matrix | undefined {
  const rows = rowsOf(given)?.map((row) => Array.from(row));
  const isRow = (row: unknown[]): boolean => row.length === size && row.every((cell) => typeof cell === 'number');
  if (rows?.length !== size || !rows.every(isRow)) return undefined;
  return transpose(makeMatrix(size, size, Float64Array.from(rows.flat(), Number)));
}

function repeated(names: readonly string[]): string | undefined {
  return names.find((name, place) => names.indexOf(name) !== place);
}

function studyOf({ name: given, variables, df, matrix }: LabelledStudy, place: number, all: readonly string[]): Study {
  const name = given ?? String(place + 1);
  if (!(df > 0 && Number.isFinite(df))) throw studyError(name, `df is ${df}; give its rows less one`);
  const [unknown, twice] = [variables.find((variable) => !all.includes(variable)), repeated(variables)];
  if (unknown !== undefined) throw studyError(name, `the model has no variable ${quote(unknown)}; add it there`);
  if (twice !== undefined) throw studyError(name, `${quote(twice)} is listed twice; list each variable once`);
  const square = variables.length > 0 && squareOf(matrix, variables.length);
  if (!square) throw studyError(name, `the matrix must have a row and a column of numbers for each of its variables`);
  const checked = checkedMatrix({ name, variables, matrix: square }, false);
  return { variables: variables.map((variable) => all.indexOf(variable)), df, matrix: checked.matrix };
}

function covarianceAt(model: Model, parameters: Float64Array): Matrix {
  const size = model.variables.length;
  const matrix = squareOf(model.covariance([...parameters]), size);
  if (!matrix)
    throw new InputError(`covariance: it must return ${size} rows of ${size} numbers, one for each variable`);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < j; i++) {
      const spread = Math.sqrt(entry(matrix, i, i) * entry(matrix, j, j));
      if (Math.abs(entry(matrix, i, j) - entry(matrix, j, i)) > 1e-8 * spread) {
        const pair = `${quote(model.variables[i])} and ${quote(model.variables[j])}`;
        throw new InputError(`covariance: its matrix is asymmetric for ${pair}; fill both triangles alike`);
      }
    }
  }
  return matrix;
}

/** The θ that maximises the studies' Wishart likelihood, climbing from `start`. */
export function fitCovarianceModel(studies: readonly LabelledStudy[], model: Model): ModelFit {
  if (studies.length === 0) throw new InputError('there are no studies; give at least one');
  const twice = repeated(model.variables);
  if (twice !== undefined) throw new InputError(`variables: ${quote(twice)} is listed twice; list each once`);
  if (model.start.length === 0 || !model.start.every(Number.isFinite)) {
    throw new InputError('start: give one finite number for each parameter');
  }
  const estimate = fitParametric(
    studies.map((study, place) => studyOf(study, place, model.variables)),
    (parameters) => covarianceAt(model, parameters),
    Float64Array.from(model.start),
    // The parameters' units are the user's, so only the likelihood can say when to stop.
    { ...DEFAULT_LIMITS, tolerance: 0 },
  );
  if (!estimate) throw new InputError('start: the covariance matrix there is not positive definite; start elsewhere');
  const { parameters, covariance, trace, converged } = estimate;
  return {
    parameters: [...parameters],
    covariance: toMlMatrix(covariance, 'covariance'),
    loglik: trace[trace.length - 1],
    converged,
  };
}

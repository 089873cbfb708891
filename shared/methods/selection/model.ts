/**
 * The SRUW model (Maugis, Celeux and Martin-Magniette). The columns S follow a Gaussian mixture; U = a + B·R + N(0, Ω),
 * with R a subset of S; and W is normal and independent of the rest.
 * Columns are named by their places in a row.
 */
import {
  type Matrix,
  makeMatrix,
  mirrorLower,
  setBlock,
  setEntry,
  submatrix,
  transpose,
} from '../../numerics/matrix.js';
import { multiply, multiplyVector } from '../../numerics/product.js';
import { addScaled, take } from '../../numerics/vector.js';
import { type ModelName, parameterCount as mixtureParameterCount } from '../mixture/models.js';
import type { Normal } from '../normal/data.js';

export const REGRESSION_FORMS = ['spherical', 'diagonal', 'full'] as const;
export const INDEPENDENT_FORMS = ['spherical', 'diagonal'] as const;
export type RegressionForm = (typeof REGRESSION_FORMS)[number];
export type IndependentForm = (typeof INDEPENDENT_FORMS)[number];

/** A variance below this share of its column's variance counts as none. */
export const LEAST_VARIANCE = 1e-8;

export interface Roles {
  /** S, R, U and W. R is empty exactly when U is. */
  readonly clustering: readonly number[];
  readonly regressors: readonly number[];
  readonly redundant: readonly number[];
  readonly independent: readonly number[];
}

export interface Structure extends Roles {
  readonly regressionForm: RegressionForm;
  readonly independentForm: IndependentForm;
}

export interface Problem {
  /** One column for each row of the table, roughly centred, with NaN in its gaps. */
  readonly values: Matrix;
  /** Of each column's observed cells. */
  readonly columns: readonly { readonly count: number; readonly mean: number; readonly variance: number }[];
  readonly k: number;
  readonly model: ModelName;
  readonly regressionForms: readonly RegressionForm[];
  readonly independentForms: readonly IndependentForm[];
}

export interface Parameters {
  readonly proportions: Float64Array;
  /** Of S. */
  readonly clusters: readonly Normal[];
  /** The orientation that the clusters of EVE and VVE share. */
  readonly axes?: Matrix;
  /** For each column of U, its intercept and then a slope on each column of S, which is zero outside R. */
  readonly coefficients: readonly Float64Array[];
  /** Ω. */
  readonly errors: Matrix;
}

export function parameterCount({ k, model }: Problem, structure: Structure): number {
  const [s, u, w] = [structure.clustering.length, structure.redundant.length, structure.independent.length];
  const variances = (form: RegressionForm, size: number): number =>
    ({ spherical: Math.min(size, 1), diagonal: size, full: (size * (size + 1)) / 2 })[form];
  const mixture = mixtureParameterCount(model, k, s);
  const regression = u * (structure.regressors.length + 1) + variances(structure.regressionForm, u);
  return mixture + regression + w + variances(structure.independentForm, w);
}

/** W separates from the rest, so its estimates are those of its observed cells. */
function independentVariances({ columns }: Problem, { independent, independentForm }: Structure): number[] {
  const members = independent.map((j) => columns[j]);
  if (independentForm === 'diagonal') return members.map(({ variance }) => variance);
  const cells = members.reduce((sum, { count }) => sum + count, 0);
  const pooled = members.reduce((sum, { count, variance }) => sum + count * variance, 0) / cells;
  return members.map(() => pooled);
}

export function independentLogLikelihood(problem: Problem, structure: Structure): number {
  return independentVariances(problem, structure).reduce(
    (sum, variance, i) =>
      sum - (problem.columns[structure.independent[i]].count * (Math.log(2 * Math.PI * variance) + 1)) / 2,
    0,
  );
}

/** Each cluster's distribution of S and then U: the mean (μ, a + Bμ) and the covariance [Σ, ΣBᵀ; BΣ, BΣBᵀ + Ω]. */
export function linkedClusters({ clusters, coefficients, errors }: Parameters): readonly Normal[] {
  const [s, u] = [clusters[0].mean.length, coefficients.length];
  if (u === 0) return clusters;
  const slopes = makeMatrix(s, u, Float64Array.from(coefficients.flatMap((line) => [...line.subarray(1)])));
  return clusters.map((cluster) => {
    const across = multiply(cluster.covariance, slopes);
    const among = multiply(slopes, across, { transposeA: true });
    addScaled(among.data, 1, errors.data);
    mirrorLower(among);
    const covariance = makeMatrix(s + u, s + u);
    setBlock(covariance, 0, 0, cluster.covariance);
    setBlock(covariance, 0, s, across);
    setBlock(covariance, s, 0, transpose(across));
    setBlock(covariance, s, s, among);
    const fitted = multiplyVector(slopes, cluster.mean, { transposeA: true });
    return { mean: Float64Array.of(...cluster.mean, ...fitted.map((sum, i) => sum + coefficients[i][0])), covariance };
  });
}

/** The model as an ordinary mixture of all columns, in their order. Each of them must have a role. */
export function wholeClusters(problem: Problem, structure: Structure, parameters: Parameters): Normal[] {
  const order = [...structure.clustering, ...structure.redundant, ...structure.independent];
  const places = problem.columns.map((_, j) => order.indexOf(j));
  const variances = independentVariances(problem, structure);
  return linkedClusters(parameters).map((linked) => {
    const mean = [...linked.mean, ...structure.independent.map((j) => problem.columns[j].mean)];
    const covariance = makeMatrix(order.length, order.length);
    setBlock(covariance, 0, 0, linked.covariance);
    for (const [i, value] of variances.entries()) {
      setEntry(covariance, linked.mean.length + i, linked.mean.length + i, value);
    }
    return { mean: take(mean, places), covariance: submatrix(covariance, places, places) };
  });
}

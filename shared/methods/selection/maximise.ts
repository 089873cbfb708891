/** The M-step of the SRUW model, and the sums that it starts from. */
import { rankRevealingCholesky, solve } from '../../numerics/cholesky.js';
import { centredSums, type Sums, sumOfMatrices } from '../../numerics/latent-mixture.js';
import {
  addToDiagonal,
  columnOf,
  diagonalOf,
  entry,
  type Matrix,
  makeMatrix,
  submatrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot, sequence } from '../../numerics/vector.js';
import { maximise as constrainMixture } from '../mixture/maximise.js';
import type { Mixture } from '../mixture/mixture.js';
import { constraintsOf } from '../mixture/models.js';
import { LEAST_VARIANCE, type Parameters, type Problem, type Roles, type Structure } from './model.js';

/** The cross product of the constant and some columns, out of that of the constant and `columns`. */
function pickSums(sums: Matrix, columns: readonly number[], picked: readonly number[]): Matrix {
  const places = [0, ...picked.map((j) => 1 + columns.indexOf(j))];
  return submatrix(sums, places, places);
}

/** Sums for a mixture of `clustering` with the given responses, out of those for a mixture of `columns`. */
export function narrowSums(
  problem: Problem,
  wide: Sums,
  columns: readonly number[],
  clustering: readonly number[],
  responses: readonly number[],
): Sums {
  const total = sumOfMatrices(wide.clusters);
  return {
    clusters: wide.clusters.map((sums) => pickSums(sums, columns, clustering)),
    responses: responses.map((j) => {
      const sums = pickSums(total, columns, [...clustering, j]);
      const observedShare = problem.columns[j].count / problem.values.columns;
      return { ...sums, data: sums.data.map((value) => value * observedShare) };
    }),
  };
}

/** Least squares from a cross product of (1, S, y): the intercept and a slope for each column of S, and the residual squares. */
export function regress(
  sums: Matrix,
  { clustering, regressors }: Pick<Roles, 'clustering' | 'regressors'>,
): { line: Float64Array; squares: number } {
  const last = sums.rows - 1;
  const places = [0, ...regressors.map((j) => 1 + clustering.indexOf(j))];
  const across = submatrix(sums, places, [last]).data;
  const solution = solve(rankRevealingCholesky(submatrix(sums, places, places)), across);
  const line = new Float64Array(last);
  for (const [i, place] of places.entries()) line[place] = solution[i];
  return { line, squares: entry(sums, last, last) - dot(solution, across) };
}

type Regression = Pick<Parameters, 'coefficients' | 'errors'>;

/** With independent errors, each column of U is regressed over the rows that have it. */
function separateRegressions({ columns }: Problem, structure: Structure, sums: Sums): Regression {
  const fits = sums.responses.map((response) => regress(response, structure));
  const members = structure.redundant.map((j) => columns[j]);
  const squares = fits.map((fit, i) => Math.max(fit.squares, LEAST_VARIANCE * members[i].variance * members[i].count));
  const errors = makeMatrix(fits.length, fits.length);
  addToDiagonal(
    errors,
    structure.regressionForm === 'spherical'
      ? squares.reduce((sum, value) => sum + value, 0) / members.reduce((sum, { count }) => sum + count, 0)
      : squares.map((value, i) => value / members[i].count),
  );
  return { coefficients: fits.map(({ line }) => line), errors };
}

/** With a full Ω the gaps of U are latent too, and `total` is the cross product of (1, S, U). */
function jointRegression(structure: Structure, total: Matrix): Regression {
  const { clustering, redundant } = structure;
  const columns = [...clustering, ...redundant];
  const coefficients = redundant.map((j) => regress(pickSums(total, columns, [...clustering, j]), structure).line);
  const contrasts = makeMatrix(total.rows, redundant.length);
  coefficients.forEach((line, i) => {
    columnOf(contrasts, i).set(line);
    columnOf(contrasts, i)[line.length + i] = -1;
  });
  const squares = multiply(contrasts, multiply(total, contrasts), { transposeA: true });
  return { coefficients, errors: { ...squares, data: squares.data.map((value) => value / entry(total, 0, 0)) } };
}

export function proportionsOf({ clusters }: Sums): Float64Array {
  const weights = Float64Array.from(clusters, (cluster) => entry(cluster, 0, 0));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

export function asMixture({
  proportions,
  clusters,
  axes,
}: Pick<Parameters, 'proportions' | 'clusters' | 'axes'>): Mixture {
  return {
    proportions,
    means: clusters.map(({ mean }) => mean),
    covariances: clusters.map(({ covariance }) => covariance),
    axes,
  };
}

/** Undefined if a cluster has emptied. The models that have no closed form climb from `previous`. */
export function maximise(
  problem: Problem,
  structure: Structure,
  sums: Sums,
  previous?: Parameters,
): Parameters | undefined {
  const places = sequence(structure.clustering.length + 1);
  const moments = sums.clusters.map((cluster) => centredSums(submatrix(cluster, places, places)));
  if (!moments.every(({ weight }) => weight >= 1)) return undefined;
  const clusters = moments.map(({ weight, mean, scatter }) => ({
    mean,
    covariance: { ...scatter, data: scatter.data.map((value) => value / weight) },
  }));
  if (!clusters.every(({ covariance }) => diagonalOf(covariance).every((variance) => variance > 0))) return undefined;
  const proportions = proportionsOf(sums);
  const { covariances, axes } = constrainMixture(
    asMixture({ proportions, clusters }),
    constraintsOf(problem.model, problem.k, structure.clustering.length),
    previous && asMixture(previous),
  );
  return {
    proportions,
    axes,
    clusters: moments.map(({ mean }, k) => ({ mean, covariance: covariances[k] })),
    ...(structure.regressionForm === 'full'
      ? jointRegression(structure, sumOfMatrices(sums.clusters))
      : separateRegressions(problem, structure, sums)),
  };
}

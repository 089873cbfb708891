/**
 * EM for one SRUW structure on incomplete rows. It raises Σₙ log Σₖ πₖ · fₖ(observed cells).
 * The steps are extrapolated in the sufficient statistics, so that every trial obeys the covariance model.
 */
import { cholesky, inverse, logDeterminant } from '../../numerics/cholesky.js';
import {
  type Expectation,
  expectLatentMixture,
  packSums,
  type Sums,
  unpackSums,
} from '../../numerics/latent-mixture.js';
import { diagonalOf, entry, type Matrix } from '../../numerics/matrix.js';
import { isSpurious } from '../mixture/collapse.js';
import { accelerate } from '../normal/accelerate.js';
import { asMixture, maximise } from './maximise.js';
import {
  independentLogLikelihood,
  LEAST_VARIANCE,
  linkedClusters,
  type Parameters,
  type Problem,
  parameterCount,
  type Structure,
} from './model.js';

export interface JointFit extends Expectation {
  readonly structure: Structure;
  readonly parameters: Parameters;
  /** Like `logLikelihood`, of the columns that have a role. */
  readonly bic: number;
  readonly trace: readonly number[];
  readonly converged: boolean;
}

export interface Effort {
  readonly steps: number;
  /** It stops when a step adds less than this to the log-likelihood. */
  readonly gain: number;
}

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** The E-step for a mixture of the columns `mixed`, with independent responses. Undefined if a cluster has collapsed. */
export function expectation(
  problem: Problem,
  mixed: readonly number[],
  responses: readonly number[],
  { proportions, clusters, coefficients }: Omit<Parameters, 'errors'>,
  errorVariances: Float64Array,
): Expectation | undefined {
  const precisions: Matrix[] = [];
  const constants = new Float64Array(clusters.length);
  for (const [k, { covariance }] of clusters.entries()) {
    const factor = cholesky(covariance);
    const isSpread = (j: number, i: number): boolean =>
      !!factor && entry(factor.lower, i, i) ** 2 > LEAST_VARIANCE * problem.columns[j].variance;
    if (!factor || !mixed.every(isSpread)) return undefined;
    precisions.push(inverse(factor));
    constants[k] = Math.log(proportions[k]) - logDeterminant(factor) / 2;
  }
  const result = expectLatentMixture(problem.values, {
    mixed,
    responses,
    means: clusters.map(({ mean }) => mean),
    precisions,
    constants,
    coefficients,
    errorPrecisions: errorVariances.map((variance) => 1 / variance),
  });
  let { logLikelihood } = result;
  for (const j of [...mixed, ...responses]) logLikelihood -= (problem.columns[j].count * LOG_TWO_PI) / 2;
  for (const [i, j] of responses.entries())
    logLikelihood -= (problem.columns[j].count * Math.log(errorVariances[i])) / 2;
  return Number.isFinite(logLikelihood) ? { ...result, logLikelihood } : undefined;
}

/** The E-step with U among the mixed columns, which gives the clusters' cross products of (1, S, U). */
export function linkedExpectation(
  problem: Problem,
  structure: Structure,
  parameters: Parameters,
): Expectation | undefined {
  const linked = { ...parameters, clusters: linkedClusters(parameters), coefficients: [] };
  return expectation(problem, [...structure.clustering, ...structure.redundant], [], linked, new Float64Array());
}

/** `start` is laid out as the fit's own sums: those of `linkedExpectation` for a full Ω. Undefined if the fit collapses. */
export function fitJointly(
  problem: Problem,
  structure: Structure,
  start: Sums,
  effort: Effort,
  previous?: Parameters,
): JointFit | undefined {
  const { clustering, redundant, regressionForm } = structure;
  const independent = independentLogLikelihood(problem, structure);
  let best: (Expectation & { parameters: Parameters }) | undefined;
  const ascent = accelerate(
    (point) => {
      const sums = unpackSums(point, start.clusters[0].rows - 1, problem.k);
      const parameters = maximise(problem, structure, sums, best?.parameters ?? previous);
      if (!parameters) return undefined;
      const found =
        regressionForm === 'full'
          ? linkedExpectation(problem, structure, parameters)
          : expectation(problem, clustering, redundant, parameters, diagonalOf(parameters.errors));
      if (!found) return undefined;
      const logLikelihood = found.logLikelihood + independent;
      if (!best || logLikelihood > best.logLikelihood) best = { ...found, logLikelihood, parameters };
      return { objective: logLikelihood, next: packSums(found.sums) };
    },
    packSums(start),
    { ...effort, change: Number.POSITIVE_INFINITY },
  );
  if (!best || ascent.invalid || isSpurious(asMixture(best.parameters), problem.values.columns)) return undefined;
  const bic = 2 * best.logLikelihood - parameterCount(problem, structure) * Math.log(problem.values.columns);
  return { ...best, structure, bic, trace: ascent.trace, converged: ascent.converged };
}

export function continueFit(problem: Problem, fit: JointFit, effort: Effort): JointFit | undefined {
  return fitJointly(problem, fit.structure, fit.sums, effort, fit.parameters);
}

/** The first of the fits with the highest BIC. */
export function bestFit<Fit extends { readonly bic: number }>(fits: readonly (Fit | undefined)[]): Fit | undefined {
  return fits.reduce((best, fit) => (fit && !(best && best.bic >= fit.bic) ? fit : best), undefined);
}

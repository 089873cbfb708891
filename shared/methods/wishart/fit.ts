/** Pools studies' partial covariance matrices by maximum likelihood, in any of the forms of structure.ts. */
import { type Matrix, scaleColumns, transpose } from '../../numerics/matrix.js';
import { boundedStudies } from './bounded.js';
import { fitByLag } from './by-lag.js';
import { type Estimate, type Limits, runEm } from './em.js';
import { fitFactors } from './factor.js';
import { fitFree } from './free.js';
import { sparseCovariance } from './sparse-covariance.js';
import { sparsePrecision } from './sparse-precision.js';
import { diagonalStart, pooledVariances } from './starts.js';
import type { Structure } from './structure.js';
import { expectedMatrix, logLikelihood, type Study, sumTerms, totalDf } from './study.js';
import { reciprocals, rescale, standardise, toCorrelations } from './units.js';

export interface WishartOptions extends Partial<Limits> {
  readonly structure?: Structure;
  /** Positive definite. By default, the diagonal matrix of pooled variances. */
  readonly start?: Matrix;
}

export interface WishartFit extends Estimate {
  /** Without the penalty, and before any rescaling to correlations. */
  readonly loglik: number;
  /** The places of singular studies that were shrunk so that a maximum exists (see bounded.ts). Warn of them. */
  readonly shrunk: readonly number[];
}

export const DEFAULT_LIMITS: Limits = { tolerance: 1e-7, steps: 2000 };
/** Of the free fit whose principal components start the factor model. */
const ROUGH_LIMITS: Limits = { tolerance: 1e-2, steps: 10 };

/** Whether the form lets Σ follow a singular study. */
function needsBound(structure: Structure, studies: readonly Study[]): boolean {
  if (structure.kind === 'compound' || structure.kind === 'ar1') return false;
  if (structure.kind === 'factor') return studies.some(({ df }) => df <= structure.factors);
  return structure.kind !== 'sparse-precision' || structure.lambda === 0;
}

function inStandardUnits(
  given: readonly Study[],
  start: Matrix,
  deviations: Float64Array,
  estimator: (studies: readonly Study[], start: Matrix) => Estimate | undefined,
): Estimate | undefined {
  const { studies, offset } = standardise(given, deviations);
  const estimate = estimator(studies, rescale(start, reciprocals(deviations)));
  if (!estimate) return undefined;
  const { covariance, trace, loadings, uniquenesses } = estimate;
  return {
    ...estimate,
    covariance: rescale(covariance, deviations),
    trace: trace.map((value) => value + offset),
    ...(loadings && { loadings: transpose(scaleColumns(transpose(loadings), deviations)) }),
    ...(uniquenesses && { uniquenesses: uniquenesses.map((value, i) => value * deviations[i] ** 2) }),
  };
}

/** A given start moves by one EM step only, so that different starts can find different maxima. */
function factorGuess(studies: readonly Study[], start: Matrix, given: boolean): Matrix | undefined {
  if (!given) return fitFree(boundedStudies(studies).studies, start, ROUGH_LIMITS)?.covariance;
  const sum = sumTerms(studies, start);
  return sum && expectedMatrix(start, sum.score, totalDf(studies));
}

function estimateOf(studies: readonly Study[], size: number, options: WishartOptions): Estimate | undefined {
  const { structure = { kind: 'free' }, start = diagonalStart(studies, size) } = options;
  const { tolerance = DEFAULT_LIMITS.tolerance, steps = DEFAULT_LIMITS.steps } = options;
  const limits = { tolerance, steps };
  const deviations = pooledVariances(studies, size).map(Math.sqrt);
  switch (structure.kind) {
    case 'free':
    case 'correlation':
      return inStandardUnits(studies, start, deviations, (scaled, from) => fitFree(scaled, from, limits));
    case 'factor':
      return inStandardUnits(studies, start, deviations, (scaled, from) => {
        const guess = factorGuess(scaled, from, options.start !== undefined);
        return guess && fitFactors(scaled, guess, structure.factors, limits);
      });
    case 'sparse-precision':
      return runEm(studies, sparsePrecision(structure.lambda, deviations), start, limits);
    case 'sparse-covariance':
      return runEm(studies, sparseCovariance(structure.lambda, deviations), start, limits);
    case 'compound':
    case 'ar1':
      return fitByLag(studies, structure.kind, start, limits);
  }
}

export function fitWishart(given: readonly Study[], size: number, options: WishartOptions = {}): WishartFit {
  const { structure = { kind: 'free' } } = options;
  const { studies, shrunk } = needsBound(structure, given) ? boundedStudies(given) : { studies: given, shrunk: [] };
  const estimate = estimateOf(studies, size, options);
  if (!estimate) throw new RangeError('the start is not positive definite');
  const fit = { ...estimate, loglik: logLikelihood(studies, estimate.covariance), shrunk };
  return structure.kind === 'correlation' ? { ...fit, covariance: toCorrelations(fit.covariance) } : fit;
}

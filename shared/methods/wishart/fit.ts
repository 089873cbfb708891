/** Pools studies' partial covariance matrices by maximum likelihood. */
import { cholesky } from '../../numerics/cholesky.js';
import { diagonalOf, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { boundedStudies } from './bounded.js';
import { type Estimate, type Limits, runEm } from './em.js';
import { diagonalStart } from './starts.js';
import type { Form, Structure } from './structure.js';
import { logLikelihood, type Study } from './study.js';
import { reciprocals, rescale } from './units.js';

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

export function fitWishart(given: readonly Study[], size: number, options: WishartOptions = {}): WishartFit {
  const { structure = { kind: 'free' }, tolerance = 1e-8, steps = 2000, start = diagonalStart(given, size) } = options;
  if (structure.kind !== 'free' && structure.kind !== 'correlation') throw new RangeError(`no form ${structure.kind}`);
  const { studies, shrunk } = boundedStudies(given);
  const deviations = diagonalOf(diagonalStart(given, size)).map(Math.sqrt);
  const form: Form = {
    start: (matrix) => rescale(matrix, reciprocals(deviations)).data,
    covariance: (point) =>
      cholesky(makeMatrix(size, size, point)) && rescale(makeMatrix(size, size, point), deviations),
    improve: (expected) => form.start(expected),
  };
  const estimate = runEm(studies, form, start, { tolerance, steps });
  if (!estimate) throw new RangeError('the start is not positive definite');
  const fit = { ...estimate, loglik: logLikelihood(studies, estimate.covariance), shrunk };
  if (structure.kind === 'free') return fit;
  const covariance = rescale(fit.covariance, reciprocals(diagonalOf(fit.covariance).map(Math.sqrt)));
  for (let i = 0; i < size; i++) setEntry(covariance, i, i, 1);
  return { ...fit, covariance };
}

/** The EM for a penalised form of Σ, with squared extrapolation. The penalised log-likelihood never falls. */
import type { Matrix } from '../../numerics/matrix.js';
import { accelerate, type Step } from '../normal/accelerate.js';
import type { Details, Form } from './structure.js';
import { expectedMatrix, type Study, sumTerms, totalDf } from './study.js';

export interface Limits {
  /** It has converged when a step moves no parameter by more than this, in units of the pooled deviations. */
  readonly tolerance: number;
  /** The most evaluations of the studies' terms. */
  readonly steps: number;
}

export interface Estimate extends Details {
  readonly covariance: Matrix;
  /** The log-likelihood, less any penalty, at each point that was kept. */
  readonly trace: readonly number[];
  readonly steps: number;
  readonly converged: boolean;
}

/** Undefined if the start is not positive definite. */
export function runEm(studies: readonly Study[], form: Form, start: Matrix, limits: Limits): Estimate | undefined {
  const df = totalDf(studies);
  const step: Step = (point) => {
    const covariance = form.covariance(point);
    const sum = covariance && sumTerms(studies, covariance);
    if (!covariance || !sum) return undefined;
    return {
      objective: sum.loglik - 0.5 * df * form.penalty(point),
      next: form.improve(expectedMatrix(covariance, sum.score, df), point),
    };
  };
  const rule = { change: limits.tolerance, gain: limits.tolerance * df, steps: limits.steps };
  const { point, trace, steps, converged } = accelerate(step, form.start(start), rule);
  const covariance = form.covariance(point);
  return covariance && { ...form.details?.(point), covariance, trace, steps, converged };
}

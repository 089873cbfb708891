/**
 * Maximum-likelihood mean and covariance (divisor n) of incomplete rows, by accelerated EM (Dempster, Laird and Rubin
 * 1977). It starts from the observed means and variances, with no correlation.
 *
 * It stops when a plain step moves no standardised mean or covariance by more than the tolerance, and raises the
 * log-likelihood by no more than the tolerance for each row. The second condition tells a maximum from a slide towards
 * a singular covariance, where the parameters settle but the likelihood grows without bound.
 *
 * A ridge of ν adds ν imaginary rows of uncorrelated columns: it maximises ℓ − ν/2 (log det Σ + tr Σ⁻¹), by the step
 * Σ = (nS + νI)/(n + ν). That maximum always exists.
 */
import { inverse, logDeterminant, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { addToDiagonal, diagonalOf, identity, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { absentIn, patternCount, rowsOf } from '../patterns.js';
import { accelerate, type Step } from './accelerate.js';
import { expectedMoments } from './conditional.js';
import { logLikelihoodShift, type Normal, type StandardRows } from './data.js';

export interface EmOptions {
  readonly tolerance?: number;
  /** The most passes over the rows. */
  readonly iterations?: number;
  /** The number of imaginary rows. The trace then includes their penalty. */
  readonly ridge?: number;
}

export interface NormalFit {
  /** Of the standard rows: `inTableUnits` converts it. */
  readonly normal: Normal;
  /** The log-likelihood in the table's units, from the start to the estimate. */
  readonly trace: readonly number[];
  readonly iterations: number;
  readonly status: 'converged' | 'unfinished' | 'singular';
  /** If it is singular, the columns that earlier ones came to determine. */
  readonly dependent: readonly number[];
}

export const EM_DEFAULTS = { tolerance: 1e-8, iterations: 1000 } as const;

/** The ridge for rows that have no maximum-likelihood estimate. */
export function fallbackRidge(width: number): number {
  return Math.ceil(width / 10);
}

function pack({ mean, covariance }: Normal): Float64Array {
  const point = new Float64Array(mean.length + covariance.data.length);
  point.set(mean);
  point.set(covariance.data, mean.length);
  return point;
}

function unpack(point: Float64Array, width: number): Normal {
  return { mean: point.slice(0, width), covariance: makeMatrix(width, width, point.slice(width)) };
}

/** An empty row leaves the maximum where it is and only slows the approach, so it gets no weight. */
function rowWeights({ values, patterns }: StandardRows): Float64Array {
  const weights = new Float64Array(values.columns).fill(1);
  for (let pattern = 0; pattern < patternCount(patterns); pattern++) {
    if (absentIn(patterns, pattern).length === values.rows)
      for (const row of rowsOf(patterns, pattern)) weights[row] = 0;
  }
  return weights;
}

function ridgePenalty(covariance: Matrix): number {
  const factor = rankRevealingCholesky(covariance);
  return diagonalOf(inverse(factor)).reduce((sum, value) => sum + value, logDeterminant(factor)) / 2;
}

export function fitNormal(rows: StandardRows, options: EmOptions = {}): NormalFit {
  const { tolerance = EM_DEFAULTS.tolerance, iterations = EM_DEFAULTS.iterations, ridge = 0 } = options;
  const [width, weights] = [rows.values.rows, rowWeights(rows)];
  const share = ridge / weights.reduce((sum, weight) => sum + weight, ridge);
  const step: Step = (point) => {
    const normal = unpack(point, width);
    const moments = expectedMoments(rows, normal, weights);
    if (!moments) return undefined;
    if (ridge === 0) return { objective: moments.logLikelihood, next: pack(moments) };
    for (let i = 0; i < width * width; i++) moments.covariance.data[i] *= 1 - share;
    addToDiagonal(moments.covariance, share);
    return { objective: moments.logLikelihood - ridge * ridgePenalty(normal.covariance), next: pack(moments) };
  };
  const start = pack({ mean: new Float64Array(width), covariance: identity(width) });
  const rule = { change: tolerance, gain: tolerance * weights.length, steps: iterations };
  const { point, trace, steps, converged, invalid } = accelerate(step, start, rule);
  const shift = logLikelihoodShift(rows);
  const stopped = invalid ? 'singular' : 'unfinished';
  return {
    normal: unpack(point, width),
    trace: trace.map((value) => value + shift),
    iterations: steps,
    status: converged ? 'converged' : stopped,
    dependent: invalid ? rankRevealingCholesky(unpack(invalid, width).covariance).dropped : [],
  };
}

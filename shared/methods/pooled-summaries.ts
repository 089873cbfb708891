/** Rubin's rules for quantities with bounds, whose intervals must stay inside them: proportions and R². */
import { normalQuantile, tQuantile } from '../numerics/distributions.js';
import { mean, variance } from '../numerics/vector.js';
import { type PooledEstimate, poolEstimates } from './rubin.js';

/** A sample's mean, with the variance of that mean. */
export interface SampleMean {
  readonly mean: number;
  readonly variance: number;
  readonly rows: number;
}

function leastRows(samples: readonly SampleMean[]): number {
  return samples.reduce((least, { rows }) => Math.min(least, rows), Number.POSITIVE_INFINITY);
}

/** A constant has only an estimate. */
export function poolMean(samples: readonly SampleMean[]): Partial<PooledEstimate> {
  const means = samples.map((sample) => sample.mean);
  const variances = samples.map((sample) => sample.variance);
  return variances.some((value) => value > 0)
    ? poolEstimates(means, variances, leastRows(samples) - 1)
    : { estimate: mean(means) };
}

/** Lott and Reiter's (2020) form of Wilson's interval: the p with (p̄ − p)² ≤ t²(1 + riv) p(1 − p) / n. */
export function poolProportion(samples: readonly SampleMean[]): Partial<PooledEstimate> {
  const pooled = poolMean(samples);
  const { estimate = 0, riv = 0, df = leastRows(samples) - 1 } = pooled;
  const weight = (tQuantile(0.975, df) ** 2 * (1 + riv)) / leastRows(samples);
  const centre = (estimate + weight / 2) / (1 + weight);
  const margin = Math.sqrt(weight * estimate * (1 - estimate) + weight ** 2 / 4) / (1 + weight);
  return { ...pooled, lower: Math.max(0, centre - margin), upper: Math.min(1, centre + margin) };
}

function fromFisher(z: number): number {
  return Math.tanh(Math.max(0, z)) ** 2;
}

/**
 * Harel's (2009) method: z = atanh(R) is close to normal, with variance 1 / (n − 3). A negative adjusted R² counts
 * as 0. An exact fit, or one to three rows, has only an estimate.
 */
export function poolRSquared(shares: readonly number[], rows: readonly number[]): Partial<PooledEstimate> {
  const z = shares.map((share) => Math.atanh(Math.sqrt(Math.max(0, share))));
  if (!Number.isFinite(variance(z)) || rows.some((count) => count <= 3)) return { estimate: mean(shares) };
  const { estimate, se, fmi } = poolEstimates(
    z,
    rows.map((count) => 1 / (count - 3)),
    Number.POSITIVE_INFINITY,
  );
  const margin = normalQuantile(0.975) * se;
  return {
    estimate: fromFisher(estimate),
    lower: fromFisher(estimate - margin),
    upper: fromFisher(estimate + margin),
    fmi,
  };
}

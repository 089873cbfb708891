/**
 * Rubin's (1987) rules for one quantity, with Barnard and Rubin's (1999) degrees of freedom.
 *
 * From m estimates with variance B between them and mean squared standard error U: T = U + (1 + 1/m)B is the total
 * variance, and λ = (1 + 1/m)B / T the share of it that the gaps cause.
 */
import { tQuantile, tTail } from '../numerics/distributions.js';

export interface PooledEstimate {
  readonly estimate: number;
  readonly se: number;
  readonly statistic: number;
  readonly df: number;
  /** Two-sided, for a true value of zero. */
  readonly p: number;
  /** The 95% interval. */
  readonly lower: number;
  readonly upper: number;
  /** The relative increase in variance that the gaps cause. */
  readonly riv: number;
  /** The fraction of missing information. */
  readonly fmi: number;
}

/** The least λ in the degrees of freedom, as in R's mice 3.15. It keeps them finite when the estimates all agree. */
const LEAST_SHARE = 1e-4;

function mean(values: readonly number[]): number {
  return values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
}

function barnardRubin(m: number, share: number, completeDf: number): number {
  const largeSample = (m - 1) / (share * share);
  if (completeDf === Number.POSITIVE_INFINITY) return largeSample;
  const observed = (completeDf * (1 - share) * (completeDf + 1)) / (completeDf + 3);
  return 1 / (1 / largeSample + 1 / observed);
}

/** Needs at least two estimates, and positive variances. `completeDf` is what the analysis would have with no gaps. */
export function poolEstimates(
  estimates: readonly number[],
  variances: readonly number[],
  completeDf: number,
): PooledEstimate {
  const m = estimates.length;
  const estimate = mean(estimates);
  const within = mean(variances);
  const between = estimates.reduce((sum, value) => sum + (value - estimate) ** 2, 0) / (m - 1);
  const added = (1 + 1 / m) * between;
  const se = Math.sqrt(within + added);
  const df = barnardRubin(m, Math.max(added / (within + added), LEAST_SHARE), completeDf);
  const statistic = estimate / se;
  const margin = tQuantile(0.975, df) * se;
  const riv = added / within;
  return {
    estimate,
    se,
    statistic,
    df,
    p: 2 * tTail(Math.abs(statistic), df),
    lower: estimate - margin,
    upper: estimate + margin,
    riv,
    fmi: (riv + 2 / (df + 3)) / (riv + 1),
  };
}

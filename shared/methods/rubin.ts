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
  /** The Monte Carlo error of the estimate: its standard deviation over other sets of m imputations. */
  readonly mcse: number;
}

/** The least λ in the degrees of freedom, as in R's mice 3.15. It keeps them finite when the estimates all agree. */
const LEAST_SHARE = 1e-4;

function mean(values: readonly number[]): number {
  return values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
}

export function barnardRubin(m: number, share: number, completeDf: number): number {
  const largeSample = (m - 1) / (share * share);
  if (completeDf === Number.POSITIVE_INFINITY) return largeSample;
  const observed = (completeDf * (1 - share) * (completeDf + 1)) / (completeDf + 3);
  return 1 / (1 / largeSample + 1 / observed);
}

interface Moments {
  readonly m: number;
  readonly estimate: number;
  readonly within: number;
  readonly between: number;
}

function momentsOf(estimates: readonly number[], variances: readonly number[]): Moments {
  const m = estimates.length;
  const estimate = mean(estimates);
  const between = estimates.reduce((sum, value) => sum + (value - estimate) ** 2, 0) / (m - 1);
  return { m, estimate, within: mean(variances), between };
}

function testOfZero(
  { m, estimate, within, between }: Moments,
  completeDf: number,
): Omit<PooledEstimate, 'lower' | 'upper' | 'fmi' | 'mcse'> {
  const added = (1 + 1 / m) * between;
  const se = Math.sqrt(within + added);
  const df = barnardRubin(m, Math.max(added / (within + added), LEAST_SHARE), completeDf);
  const statistic = estimate / se;
  return { estimate, se, statistic, df, p: 2 * tTail(Math.abs(statistic), df), riv: added / within };
}

/** Needs at least two estimates, and positive variances. `completeDf` is what the analysis would have with no gaps. */
export function poolEstimates(
  estimates: readonly number[],
  variances: readonly number[],
  completeDf: number,
): PooledEstimate {
  const moments = momentsOf(estimates, variances);
  const test = testOfZero(moments, completeDf);
  const { estimate, se, df, riv } = test;
  const margin = tQuantile(0.975, df) * se;
  return {
    ...test,
    lower: estimate - margin,
    upper: estimate + margin,
    fmi: (riv + 2 / (df + 3)) / (riv + 1),
    mcse: Math.sqrt(moments.between / moments.m),
  };
}

function without({ m, estimate, within, between }: Moments, value: number, variance: number): Moments {
  const squares = (m - 1) * between - (m / (m - 1)) * (value - estimate) ** 2;
  return {
    m: m - 1,
    estimate: estimate + (estimate - value) / (m - 1),
    within: within + (within - variance) / (m - 1),
    between: Math.max(squares, 0) / (m - 2),
  };
}

function jackknife(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt((1 - 1 / values.length) * values.reduce((sum, value) => sum + (value - centre) ** 2, 0));
}

/**
 * The Monte Carlo errors of the pooled standard error and p-value, by leaving out each imputation in turn (Royston,
 * Carlin and White, 2009). Needs at least three estimates.
 */
export function jackknifeErrors(
  estimates: readonly number[],
  variances: readonly number[],
  completeDf: number,
): Pick<PooledEstimate, 'se' | 'p'> {
  const moments = momentsOf(estimates, variances);
  const tests = estimates.map((value, index) => testOfZero(without(moments, value, variances[index]), completeDf));
  return { se: jackknife(tests.map(({ se }) => se)), p: jackknife(tests.map(({ p }) => p)) };
}

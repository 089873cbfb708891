/**
 * Tests that k coefficients are all zero, pooled over m imputations. Each statistic is referred to F on k and df2
 * degrees of freedom. Below, r is the average relative increase in variance that the gaps cause, and t = k(m − 1).
 *
 * D1 (Li, Raghunathan and Rubin, 1991) is Q̄ᵀŪ⁻¹Q̄ / k(1 + r), for mean estimates Q̄, mean covariance Ū, covariance B
 * between the estimates, and r = (1 + 1/m) tr(BŪ⁻¹) / k. D2 pools the imputations' own Wald statistics. D3 (Meng and
 * Rubin, 1992) is d̃ / k(1 + r), where d̄ and d̃ are the mean likelihood ratio statistics at each imputation's own
 * estimates and at the pooled ones, and r = (m + 1)(d̄ − d̃) / t.
 */
import { type Cholesky, cholesky, solveLower } from '../numerics/cholesky.js';
import { fTail } from '../numerics/distributions.js';
import { type Matrix, makeMatrix } from '../numerics/matrix.js';
import { dot, mean } from '../numerics/vector.js';
import { poolChiSquared } from './pooled-chi-squared.js';
import { barnardRubin } from './rubin.js';

export interface PooledTest {
  readonly statistic: number;
  readonly df2: number;
  readonly p: number;
  /** Whether there were too few imputations or rows for Reiter's degrees of freedom. */
  readonly rough?: boolean;
}

interface Estimates {
  readonly estimates: Float64Array;
  readonly covariance: Matrix;
}

/** An r below this is rounding error: the imputations agree. */
const LEAST_INCREASE = 1e-10;

export function meanVector(vectors: readonly Float64Array[]): Float64Array {
  return vectors[0].map((first, index) => first + mean(vectors.map((vector) => vector[index] - first)));
}

/** xᵀA⁻¹x */
function quadraticForm(factor: Cholesky, x: Float64Array): number {
  const whitened = solveLower(factor, x);
  return dot(whitened, whitened);
}

function largeSampleDf(k: number, m: number, r: number): number {
  const t = k * (m - 1);
  if (r < LEAST_INCREASE) return Number.POSITIVE_INFINITY;
  return t > 4 ? 4 + (t - 4) * (1 + (1 - 2 / t) / r) ** 2 : (t * (1 + 1 / k) * (1 + 1 / r) ** 2) / 2;
}

/** Reiter's (2007) approximation. Where it is undefined, Barnard and Rubin's rule caps the large-sample value. */
function smallSampleDf(k: number, m: number, r: number, completeDf: number): Pick<PooledTest, 'df2' | 'rough'> {
  const t = k * (m - 1);
  const adjusted = (completeDf * (completeDf + 1)) / (completeDf + 3);
  if (r < LEAST_INCREASE) return { df2: adjusted };
  const a = (r * t) / (t - 2);
  const [c1, c2] = [adjusted - 2 * (1 + a), adjusted - 4 * (1 + a)];
  if (t < 4 || c2 <= 0)
    return { df2: Math.min(largeSampleDf(k, m, r), barnardRubin(m, r / (1 + r), completeDf)), rough: true };
  const series =
    c1 / ((1 + a) ** 2 * c2) +
    (8 * c1) / ((1 + a) * c2 ** 2) +
    4 / ((1 + a) * c2) +
    4 / (c1 * c2) +
    (16 * c1) / c2 ** 3 +
    8 / c2 ** 2;
  return { df2: 4 + 1 / (1 / c2 + (a * a * series) / (t - 4)), rough: t === 4 };
}

/** D1. Undefined if the mean covariance is singular. */
export function poolWald(fits: readonly Estimates[], completeDf: number): PooledTest | undefined {
  const [m, k] = [fits.length, fits[0].estimates.length];
  const within = cholesky(makeMatrix(k, k, meanVector(fits.map(({ covariance }) => covariance.data))));
  if (!within) return undefined;
  const centre = meanVector(fits.map(({ estimates }) => estimates));
  const distances = fits.map(({ estimates }) =>
    quadraticForm(
      within,
      estimates.map((value, index) => value - centre[index]),
    ),
  );
  const r = ((m + 1) * mean(distances)) / (k * (m - 1));
  const statistic = quadraticForm(within, centre) / (k * (1 + r));
  const freedom = smallSampleDf(k, m, r, completeDf);
  return { statistic, ...freedom, p: fTail(statistic, k, freedom.df2) };
}

/** D2. Undefined if any covariance is singular. */
export function poolWaldStatistics(fits: readonly Estimates[]): PooledTest | undefined {
  const statistics = fits.flatMap(({ estimates, covariance }) => {
    const factor = cholesky(covariance);
    return factor ? [quadraticForm(factor, estimates)] : [];
  });
  if (statistics.length < fits.length) return undefined;
  const { statistic, denominatorDf, p, riv } = poolChiSquared(statistics, fits[0].estimates.length);
  return { statistic, df2: riv < LEAST_INCREASE ? Number.POSITIVE_INFINITY : denominatorDf, p };
}

/** D3. By chance r or the statistic can come out negative, and is then taken as 0. */
export function poolLikelihoodRatios(own: readonly number[], atPooled: readonly number[], k: number): PooledTest {
  const m = own.length;
  const r = Math.max(0, ((m + 1) * (mean(own) - mean(atPooled))) / (k * (m - 1)));
  const statistic = Math.max(0, mean(atPooled) / (k * (1 + r)));
  const df2 = largeSampleDf(k, m, r);
  return { statistic, df2, p: fTail(statistic, k, df2) };
}

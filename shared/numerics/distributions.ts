/**
 * Tail probabilities and quantiles. A tail is computed directly, never as one minus the rest, so that a p-value of
 * 1e-200 keeps its digits. Degrees of freedom may be fractional or infinite.
 */
import betainc from '@stdlib/math-base-special-betainc';
import betaincinv from '@stdlib/math-base-special-betaincinv';
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';

/** Beyond this many degrees of freedom, t is normal and F is chi-squared to within rounding. */
const LIMITING_DF = 1e20;
/** Beyond this, three terms of Fisher's expansion give a t quantile to within rounding. */
const EXPANSION_DF = 1e6;

/** P(Z > z) */
export function normalTail(z: number): number {
  return erfc(z / Math.SQRT2) / 2;
}

/** The z with P(Z ≤ z) = p. */
export function normalQuantile(p: number): number {
  return -Math.SQRT2 * erfcinv(2 * p);
}

/** P(F > f) */
export function fTail(f: number, numeratorDf: number, denominatorDf: number): number {
  if (f <= 0) return 1;
  const [scaled, df] = [f * numeratorDf, Math.min(denominatorDf, LIMITING_DF)];
  // Of the beta variable and its complement, only the smaller is known to full relative precision.
  return scaled > df
    ? betainc(df / (df + scaled), df / 2, numeratorDf / 2)
    : betainc(scaled / (df + scaled), numeratorDf / 2, df / 2, true, true);
}

/** P(X > x), as the limit of F: @stdlib's `gammainc` (0.3.1) is wrong by up to 2% from about 1,000 degrees of freedom. */
export function chiSquaredTail(x: number, df: number): number {
  return fTail(x / df, df, Number.POSITIVE_INFINITY);
}

/** P(T > t) */
export function tTail(t: number, df: number): number {
  if (df > LIMITING_DF) return normalTail(t);
  const beyond = fTail(t * t, 1, df) / 2;
  return t < 0 ? 1 - beyond : beyond;
}

/** The t with P(T ≤ t) = p. */
export function tQuantile(p: number, df: number): number {
  if (df > EXPANSION_DF) {
    const z = normalQuantile(p);
    return z * (1 + (z * z + 1) / (4 * df) + (5 * z ** 4 + 16 * z * z + 3) / (96 * df * df));
  }
  const outside = 2 * Math.min(p, 1 - p);
  const odds = betaincinv(outside, 1 / 2, df / 2, true) / betaincinv(outside, df / 2, 1 / 2);
  return Math.sign(p - 0.5) * Math.sqrt(df * odds);
}

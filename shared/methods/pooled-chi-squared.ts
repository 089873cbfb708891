/**
 * The D2 rule of Li, Meng, Raghunathan and Rubin (1991), which pools a chi-squared test over m imputations from its
 * statistics d alone. With k degrees of freedom and r = (1 + 1/m) var(√d), the statistic
 * (mean(d) / k − r(m + 1) / (m − 1)) / (1 + r) is referred to F on k and k^(−3/m) (m − 1)(1 + 1/r)² degrees of freedom.
 */
import { fTail } from '../numerics/distributions.js';
import { mean, variance } from '../numerics/vector.js';

export interface PooledChiSquared {
  /** On the F scale, and never negative. */
  readonly statistic: number;
  readonly denominatorDf: number;
  readonly p: number;
  /** The relative increase in variance that the gaps cause. */
  readonly riv: number;
}

/** Needs at least two statistics, none of them negative. */
export function poolChiSquared(statistics: readonly number[], df: number): PooledChiSquared {
  const m = statistics.length;
  const riv = (1 + 1 / m) * variance(statistics.map(Math.sqrt));
  const statistic = Math.max(0, (mean(statistics) / df - (riv * (m + 1)) / (m - 1)) / (1 + riv));
  const denominatorDf = df ** (-3 / m) * (m - 1) * (1 + 1 / riv) ** 2;
  return { statistic, denominatorDf, p: fTail(statistic, df, denominatorDf), riv };
}

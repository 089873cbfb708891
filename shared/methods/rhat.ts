/**
 * Split R-hat (Gelman et al., Bayesian Data Analysis, third edition): each chain is cut in two, so that a drift shared
 * by all chains shows as well as a difference between them. With halves of length n, mean variance W within them and
 * variance V of their means, R-hat = √((n − 1)/n + V/W).
 */
import { mean, variance } from '../numerics/vector.js';

/** The share of each chain that is discarded as warm-up. */
const WARM_UP = 0.2;
/** Chains of ten rounds are too short for the usual 1.1: mild autocorrelation alone would pass it. */
const RHAT_LIMIT = 1.2;

export interface Mixing {
  /** NaN when the chains have fewer than four values. */
  readonly rhat: number;
  /** R-hat is above its limit, and by more than chance would give chains of this number and length. */
  readonly unmixed: boolean;
}

export function splitRhat(chains: readonly Float64Array[]): Mixing {
  const length = chains[0].length;
  const n = Math.floor((length - Math.floor(WARM_UP * length)) / 2);
  if (n < 2) return { rhat: Number.NaN, unmixed: false };
  const halves = chains.flatMap((chain) => [chain.subarray(-2 * n, -n), chain.subarray(-n)]);
  if (halves.every((half) => half.every((value) => value === halves[0][0]))) return { rhat: 1, unmixed: false };
  const ratio = variance(halves.map(mean)) / mean(halves.map(variance));
  const rhat = Math.sqrt((n - 1) / n + ratio);
  // For independent draws nV/W is an F statistic, whose logarithm has about this deviation.
  const chance = Math.sqrt(2 / (halves.length - 1) + 2 / (halves.length * (n - 1)));
  return { rhat, unmixed: rhat > RHAT_LIMIT && Math.log(n * ratio) > 3 * chance };
}

/**
 * How high R-hat may be in chains that are long enough. An imputation is its chain's last round, so the chain need only
 * have forgotten its start. Such a chain is still correlated from round to round, which lifts the R-hat of a few rounds
 * well above the usual limits. The limit here is the largest R-hat among simulated sets of such chains.
 */
import { splitRhat } from '../../methods/rhat.js';
import { Random } from '../../numerics/random.js';

/** The correlation between a simulated chain's start and its last round. */
const MEMORY = 0.01;
const SIMULATIONS = 200;
/** The limit changes little beyond these. */
const MOST_CHAINS = 40;
const MOST_ROUNDS = 50;

/** A stationary autoregression of order one. */
function forgetfulChain(rounds: number, random: Random): Float64Array {
  const correlation = MEMORY ** (1 / rounds);
  const noise = Math.sqrt(1 - correlation * correlation);
  const chain = random.normals(rounds);
  for (let round = 1; round < rounds; round++) chain[round] = correlation * chain[round - 1] + noise * chain[round];
  return chain;
}

/** It depends on the two counts alone, not on the job's seed. */
export function rhatLimit(chains: number, rounds: number): number {
  const random = new Random(1);
  const simulated = (): Float64Array[] =>
    Array.from({ length: Math.min(chains, MOST_CHAINS) }, () => forgetfulChain(Math.min(rounds, MOST_ROUNDS), random));
  return Math.max(...Array.from({ length: SIMULATIONS }, () => splitRhat(simulated()).rhat));
}

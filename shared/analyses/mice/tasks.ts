/** The tasks of `mice`: plan the chains once, and run each chain. */
import type { ChainPlan } from '../../methods/chained/plan.js';
import { type Chain, runChain } from '../../methods/chained/sampler.js';
import { defineTask } from '../define.js';
import { makeSetup } from './planning.js';

export type { Setup } from './planning.js';

export const planTask = defineTask('mice.plan', makeSetup);

export interface ChainInput {
  readonly plan: ChainPlan;
  /** The round to stop after, counted from the chain's start. */
  readonly iterations: number;
  /** Counted from 1. */
  readonly chain: number;
  /** The state to go on from. */
  readonly from?: Chain;
}

export const chainTask = defineTask(
  'mice.chain',
  (table, { plan, iterations, chain, from }: ChainInput, random): Chain =>
    runChain(table, plan, iterations, random.derive('chain', chain), { from }),
);

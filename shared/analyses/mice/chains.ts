/**
 * Runs chains as tasks over fixed segments of rounds. A segment's input holds the state before it and nothing of the
 * rounds after it, so a job with more iterations finds the earlier segments finished.
 */
import type { ChainPlan } from '../../methods/chained/plan.js';
import type { Chain } from '../../methods/chained/sampler.js';
import type { Job, Shared } from '../define.js';
import { chainTask } from './tasks.js';

const FIRST_SEGMENT = 5;

export interface ChainSettings {
  readonly plan: Shared<ChainPlan>;
  readonly iterations: number;
}

/** 5, 10, 20, 40 and so on. Doubling keeps the stored states few, and repeats under half of a chain's rounds. */
function segmentEnds(iterations: number): number[] {
  const ends: number[] = [];
  for (let end = FIRST_SEGMENT; end < iterations; end *= 2) ends.push(end);
  return [...ends, iterations];
}

/** Holds only the latest state, and waits for no other chain. */
async function runSegments(job: Job, { plan, iterations }: ChainSettings, chain: number): Promise<Chain> {
  const [first, ...later] = segmentEnds(iterations);
  let state = await job.run(chainTask, { plan, iterations: first, chain }, 'chains');
  for (const end of later) state = await job.run(chainTask, { plan, iterations: end, chain, from: state }, 'chains');
  return state;
}

/** The chains after the first `finished`, up to number `m`. */
export function runChains(job: Job, settings: ChainSettings, m: number, finished = 0): Promise<Chain[]> {
  const length = m - finished;
  job.announce?.(length * segmentEnds(settings.iterations).length);
  return Promise.all(Array.from({ length }, (_, index) => runSegments(job, settings, finished + index + 1)));
}

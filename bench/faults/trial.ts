/** One fault trial: start a cluster, keep it busy, harm it, and compare every job's tables with a calm local run. */
import { setMaxListeners } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadPlugin } from '../../index.js';
import { Random } from '../../shared/numerics/random.js';
import { Clients } from './clients.js';
import { FaultyCluster, PLUGIN } from './cluster.js';
import { type Fault, type FaultPlan, lanesOf, REST_MS } from './faults.js';
import type { Log } from './member.js';

const CLIENTS = 3;
const POLL_MS = 20;

export interface Trial extends FaultPlan {
  readonly seed: number;
  /** The program. */
  readonly natsServer: string;
  /** When it aborts no more faults begin, and the jobs that have not ended count as failures. */
  readonly deadline: AbortSignal;
  readonly log: Log;
}

export interface Findings {
  /** Those that began while a job was running. */
  readonly faults: readonly Fault[];
  readonly jobsDone: number;
  /** Jobs that failed or did not end, and processes that ended unasked. */
  readonly failures: readonly string[];
  /** The seeds of jobs with wrong tables. */
  readonly mismatches: readonly number[];
  readonly longestStallSeconds: number;
}

/** Holds each fault back until a job is running, and gives those that happened. */
async function inflict(lane: readonly Fault[], clients: Clients, { deadline, log }: Trial): Promise<Fault[]> {
  for (const [index, fault] of lane.entries()) {
    if (index > 0) await sleep(REST_MS[fault.part]);
    while (clients.running.size === 0 && !deadline.aborted) await sleep(POLL_MS);
    if (deadline.aborted) return lane.slice(0, index);
    log('fault', `${fault.kind} ${fault.victim} for ${fault.milliseconds} ms`);
    await fault.happen();
  }
  return [...lane];
}

async function workUnderFaults(cluster: FaultyCluster, clients: Clients, trial: Trial): Promise<Fault[]> {
  await cluster.start();
  const enough = new AbortController();
  const working = Array.from({ length: CLIENTS }, () => clients.work(`http://${cluster.front.address}`, enough.signal));
  const lanes = lanesOf(cluster, trial, new Random(trial.seed));
  const faults = await Promise.all(lanes.map((lane) => inflict(lane, clients, trial))).finally(() => enough.abort());
  await Promise.all(working);
  return faults.flat();
}

/** The seed fixes the faults, their victims and their lengths. What each one interrupts depends on timing. */
export async function runTrial(trial: Trial): Promise<Findings> {
  await loadPlugin(PLUGIN);
  setMaxListeners(0, trial.deadline);
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-faults-'));
  const cluster = new FaultyCluster(trial.natsServer, folder, trial.log);
  const clients = new Clients(folder, trial.deadline, trial.log);
  try {
    const faults = await workUnderFaults(cluster, clients, trial).finally(() => cluster.close());
    return {
      faults,
      jobsDone: clients.finished.size,
      failures: [...clients.failures, ...cluster.all.flatMap(({ crashes }) => crashes)],
      mismatches: await clients.mismatches(),
      longestStallSeconds: clients.longestStallMs / 1000,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

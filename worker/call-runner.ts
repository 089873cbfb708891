/** Runs one call within its time limit, and decides whether a call that did not come back deserves another try. */
import { Histogram } from 'prom-client';
import { messageOf, RunError } from '../shared/errors.js';
import { type TaskAnswer, type TaskCall, valuesOf } from '../shared/protocol/task.js';
import type { Service } from '../shared/service/service.js';
import type { ValueCache } from '../shared/service/value-cache.js';
import type { TaskPool } from './pool.js';
import { Solitude } from './solitude.js';
import { TryLog } from './tries.js';

export const MAX_TRIES = 5;
/** A call that has been on this many dying workers runs alone from then on. */
const SHARED_TRIES = 2;
const WORKER_DIED = 'its worker died, perhaps for want of memory';
const DURATION_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1800];

/** `again` says that the try was cut short and has been counted, and that the call should be delivered again. */
export type Verdict = (TaskAnswer & { readonly seconds: number }) | { readonly again: true };

function givenUp({ task }: TaskCall, reason: string): Verdict {
  const message = `task ${task} was given up after ${MAX_TRIES} tries: ${reason}`;
  return { failure: { kind: 'run', message }, seconds: 0 };
}

export class CallRunner {
  private readonly solitude = new Solitude();
  private readonly duration;

  constructor(
    private readonly service: Service,
    private readonly pool: Pick<TaskPool, 'run'>,
    private readonly cache: ValueCache,
    private readonly timeoutSeconds: number,
  ) {
    this.duration = new Histogram({
      name: 'lacuna_task_duration_seconds',
      help: 'Time that a task spent on its thread.',
      labelNames: ['task'],
      buckets: DURATION_BUCKETS,
      registers: [service.metrics],
    });
  }

  /** A first delivery costs no write. A later one is counted before it starts, in case the worker does not survive it. */
  async run(job: string, call: TaskCall, redelivered: boolean, signal: AbortSignal): Promise<Verdict> {
    const tryLog = (): TryLog => new TryLog(this.service.broker.results, job, call.key);
    const past = redelivered ? ((await tryLog().read()) ?? { count: 1 }) : undefined;
    if (past && past.count >= MAX_TRIES) return givenUp(call, past.reason ?? WORKER_DIED);
    const alone = past !== undefined && past.count >= SHARED_TRIES && past.reason === undefined;
    return this.solitude.run(alone, signal, async () => {
      const names = { job, task: call.task, key: call.key };
      if (past) {
        this.service.log.info({ ...names, try: past.count + 1, alone }, 'trying a task again');
        await tryLog().write({ count: past.count + 1 });
      }
      try {
        return await this.compute(call, signal);
      } catch (error) {
        signal.throwIfAborted();
        const count = ((past ?? (await tryLog().read()))?.count ?? 0) + 1;
        const reason = messageOf(error);
        this.service.log.warn({ ...names, try: count, reason }, 'task cut short');
        await tryLog().write({ count, reason });
        return count < MAX_TRIES ? { again: true } : givenUp(call, reason);
      }
    });
  }

  private async compute(call: TaskCall, signal: AbortSignal): Promise<Verdict> {
    const values = await this.valuesFor(call);
    signal.throwIfAborted();
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, this.timeoutSeconds * 1000);
    signal.addEventListener('abort', abort);
    const start = performance.now();
    try {
      const answer = await this.pool.run(call, values, controller.signal);
      const seconds = (performance.now() - start) / 1000;
      if ('output' in answer) this.duration.observe({ task: call.task }, seconds);
      return { ...answer, seconds };
    } catch (error) {
      throw new RunError(
        controller.signal.aborted
          ? `it ran for more than ${this.timeoutSeconds} s; if it needs longer, raise the workers' --task-timeout`
          : `its thread died (${messageOf(error)})`,
      );
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
  }

  private async valuesFor(call: TaskCall): Promise<Map<string, Uint8Array>> {
    const values = new Map<string, Uint8Array>();
    for (const hash of valuesOf(call)) {
      const bytes = await this.cache.get(hash);
      if (!bytes) throw new RunError(`value ${hash} has gone from the store; submit the job again`);
      values.set(hash, bytes);
    }
    return values;
  }
}

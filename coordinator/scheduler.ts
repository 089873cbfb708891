/** Feeds a plan's tasks to an executor, a bounded window at a time, and gives back their outputs in input order. */
import type { Job, Sent, Shared, Task } from '../shared/analyses/define.js';
import { Random } from '../shared/numerics/random.js';
import { decode } from '../shared/protocol/codec.js';
import type { JobSpec, Progress } from '../shared/protocol/job.js';
import type { Value } from '../shared/protocol/value.js';
import { CallMaker } from './calls.js';
import type { Executor, TaskOutput } from './executor.js';

export interface Schedule {
  readonly spec: JobSpec;
  /** The table, encoded. */
  readonly value: Value;
  readonly executor: Executor;
  readonly signal: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** One call of `map`. */
interface Batch {
  readonly task: string;
  readonly label: string;
  readonly inputs: readonly object[];
  readonly outputs: unknown[];
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
  started: number;
  finished: number;
}

/** How soon a window that has grown, as when workers join, is filled although no task has ended. */
const REFILL_MS = 500;

export class Scheduler implements Job {
  readonly random: Random;
  readonly #schedule: Schedule;
  readonly #calls: CallMaker;
  /** Batches with inputs not yet started, oldest first. */
  readonly #waiting = new Set<Batch>();
  /** Calls under way by key, so that equal inputs are computed once. */
  readonly #underWay = new Map<string, Promise<TaskOutput>>();
  readonly #counts = { done: 0, total: 0, reused: 0 };
  #running = 0;
  /** The tasks that the total holds although the plan has not yet sent them. */
  #announced = 0;

  constructor(schedule: Schedule) {
    this.random = new Random(schedule.spec.seed);
    this.#schedule = schedule;
    this.#calls = new CallMaker(schedule.spec, schedule.value, schedule.executor);
    const refill = setInterval(() => this.#fillWindow(), REFILL_MS).unref();
    schedule.signal.addEventListener('abort', () => clearInterval(refill));
  }

  async map<Input, Output>(
    task: Task<Input, Output>,
    inputs: readonly Sent<Input>[],
    label: string = task.name,
  ): Promise<Output[]> {
    const outputs = new Array<Output>(inputs.length);
    if (inputs.length === 0) return outputs;
    this.#counts.total += Math.max(0, inputs.length - this.#announced);
    this.#announced = Math.max(0, this.#announced - inputs.length);
    this.#report(label);
    await new Promise<void>((resolve, reject) => {
      this.#waiting.add({ task: task.name, label, inputs, outputs, resolve, reject, started: 0, finished: 0 });
      this.#fillWindow();
    });
    return outputs;
  }

  async run<Input, Output>(task: Task<Input, Output>, input: Sent<Input>, label?: string): Promise<Output> {
    return (await this.map(task, [input], label))[0];
  }

  announce(count: number): void {
    this.#announced += count;
    this.#counts.total += count;
  }

  share<Data>(data: Data): Promise<Shared<Data>> {
    return this.#calls.share(data);
  }

  #report(stage: string): void {
    if (!this.#schedule.signal.aborted) this.#schedule.onProgress?.({ stage, ...this.#counts });
  }

  #fillWindow(): void {
    const window = Math.max(1, this.#schedule.executor.window());
    for (const batch of this.#waiting) {
      while (batch.started < batch.inputs.length) {
        if (this.#running >= window) return;
        void this.#start(batch, batch.started++);
      }
      this.#waiting.delete(batch);
    }
  }

  async #start(batch: Batch, index: number): Promise<void> {
    this.#running++;
    try {
      const { output, reused } = await this.#execute(batch.task, batch.inputs[index]);
      batch.outputs[index] = decode(output);
      this.#counts.done++;
      if (reused) this.#counts.reused++;
      this.#report(batch.label);
      if (++batch.finished === batch.inputs.length) batch.resolve();
    } catch (error) {
      this.#waiting.delete(batch);
      batch.reject(error);
    }
    this.#running--;
    this.#fillWindow();
  }

  async #execute(task: string, input: object): Promise<TaskOutput> {
    const { executor, signal } = this.#schedule;
    signal.throwIfAborted();
    const call = await this.#calls.call(task, input);
    const twin = this.#underWay.get(call.key);
    if (twin) return { ...(await twin), reused: true };
    const answer = executor.execute(call, signal);
    this.#underWay.set(call.key, answer);
    try {
      return await answer;
    } finally {
      this.#underWay.delete(call.key);
    }
  }
}

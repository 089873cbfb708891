/** Runs a job's calls on this machine's threads. */
import type { Executor, TaskOutput } from '../coordinator/executor.js';
import { fromFailure, messageOf, RunError } from '../shared/errors.js';
import { type TaskCall, valuesOf } from '../shared/protocol/task.js';
import type { Value } from '../shared/protocol/value.js';
import type { TaskPool } from '../worker/pool.js';
import type { Checkpoints } from './checkpoints.js';

export class LocalExecutor implements Executor {
  readonly #pool: Pick<TaskPool, 'threads' | 'run'>;
  readonly #checkpoints: Checkpoints | undefined;
  readonly #values = new Map<string, Uint8Array>();

  constructor(pool: Pick<TaskPool, 'threads' | 'run'>, checkpoints?: Checkpoints) {
    this.#pool = pool;
    this.#checkpoints = checkpoints;
  }

  /** Each thread has its next call ready. */
  window(): number {
    return 2 * this.#pool.threads;
  }

  async provide({ hash, bytes }: Value): Promise<void> {
    this.#values.set(hash, bytes);
  }

  async execute(call: TaskCall, signal: AbortSignal): Promise<TaskOutput> {
    signal.throwIfAborted();
    const stored = this.#checkpoints?.get(call.key);
    if (stored) return { output: stored, reused: true };
    const values = new Map(valuesOf(call).map((hash) => [hash, this.#values.get(hash) as Uint8Array]));
    const answer = await this.#pool.run(call, values, signal).catch((error: unknown) => {
      signal.throwIfAborted();
      throw new RunError(`task ${call.task} ended its thread: ${messageOf(error)}`);
    });
    signal.throwIfAborted();
    if ('failure' in answer) throw fromFailure(answer.failure);
    this.#checkpoints?.put(call.key, answer.output);
    return { output: answer.output, reused: false };
  }
}

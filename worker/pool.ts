/** The threads that run tasks, on a laptop and on a worker alike. */
import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { loadedPlugins } from '../shared/analyses/plugins.js';
import type { TaskAnswer, TaskCall } from '../shared/protocol/task.js';
import type { Assignment } from './run-task.js';

export class TaskPool {
  readonly threads: number;
  readonly #piscina: Piscina<Assignment, TaskAnswer>;

  constructor(threads: number) {
    this.threads = threads;
    this.#piscina = new Piscina({
      filename: createRequire(import.meta.url).resolve('#thread'),
      workerData: loadedPlugins().map(({ path }) => path),
      minThreads: threads,
      maxThreads: threads,
      recordTiming: false,
      // The host's own flags, such as `--input-type`, may be invalid for a thread.
      execArgv: [],
    });
    // A thread that dies between tasks is replaced, and one that dies in a task rejects it.
    this.#piscina.on('error', () => {});
  }

  /** A task that throws gives a failure. It rejects only when `signal` aborts or the thread dies. */
  run(call: TaskCall, values: ReadonlyMap<string, Uint8Array>, signal?: AbortSignal): Promise<TaskAnswer> {
    return this.#piscina.run({ call, values }, { signal });
  }

  /** Stops the threads at once. */
  close(): Promise<void> {
    return this.#piscina.destroy();
  }
}

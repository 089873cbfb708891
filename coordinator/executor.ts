/** Where a job's tasks run, and where its files go. Both have a local and a cluster form. */
import type { TaskCall } from '../shared/protocol/task.js';
import type { Value } from '../shared/protocol/value.js';

export interface TaskOutput {
  /** msgpack */
  readonly output: Uint8Array;
  /** Whether it was a stored result. */
  readonly reused: boolean;
}

export interface Executor {
  /** How many calls one job may have under way. It may change at any time. */
  window(): number;
  /** Makes a value available to tasks. It is called once for each value, before any call that needs it. */
  provide(value: Value): Promise<void>;
  /** Answers from a stored result if there is one. Rejects with the task's failure, or when `signal` aborts. */
  execute(call: TaskCall, signal: AbortSignal): Promise<TaskOutput>;
}

/** Stores one file of a result. The manifest comes last, and marks the result as complete. */
export type FileSink = (name: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>) => Promise<void>;

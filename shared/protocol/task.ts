/** One call of a task, and its answer. */
import type { Failure } from '../errors.js';
import type { Named } from './job.js';

export interface TaskCall {
  /** A hash of the engine version, task name, table, seed, input and plug-ins. Equal keys give equal outputs. */
  readonly key: string;
  readonly analysis: string;
  readonly task: string;
  readonly seed: number;
  /** The hash of the table, which is a value. */
  readonly table: string;
  /** The msgpack of the input's unshared fields. At most `MAX_INLINE_BYTES`: larger fields are shared. */
  readonly input: Uint8Array;
  /** The input's shared fields, each with the hash of its value. */
  readonly shared: readonly (readonly [field: string, hash: string])[];
  readonly plugins?: readonly Named[];
}

/** `output` is msgpack, of any size. A failure means that the task threw, and would throw again. */
export type TaskAnswer = { readonly output: Uint8Array } | { readonly failure: Failure };

export const MAX_INLINE_BYTES = 128 * 1024;

/** The hashes of the values that a call needs. */
export function valuesOf(call: TaskCall): string[] {
  return [call.table, ...call.shared.map(([, hash]) => hash)];
}

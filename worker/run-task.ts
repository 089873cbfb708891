/** Runs one call on the current thread. */
import { pluginFault } from '../shared/analyses/plugins.js';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { InputError, messageOf, RunError, toFailure } from '../shared/errors.js';
import { Random } from '../shared/numerics/random.js';
import { decode, encode } from '../shared/protocol/codec.js';
import type { TaskAnswer, TaskCall } from '../shared/protocol/task.js';
import { decodeValue } from '../shared/protocol/value.js';
import type { Table } from '../shared/table/table.js';
import { quote } from '../shared/wording.js';

export interface Assignment {
  readonly call: TaskCall;
  /** The bytes of each value that the call needs, by hash. */
  readonly values: ReadonlyMap<string, Uint8Array>;
}

/**
 * The last call's values, decoded. Consecutive tasks so receive the very same objects, and may memoise on them in a
 * WeakMap. Keeping more would hold memory that the worker's cache has given up.
 */
let recent = new Map<string, unknown>();

async function compute({ call, values }: Assignment): Promise<unknown> {
  const fault = pluginFault(call.plugins ?? [], 'a worker');
  if (fault) throw new RunError(fault);
  const task = (await loadAnalysis(call.analysis)).tasks.find(({ name }) => name === call.task);
  if (!task) throw new RunError(`analysis ${quote(call.analysis)} has no task ${quote(call.task)}; add it to "tasks"`);
  const decoded = new Map([...values].map(([hash, bytes]) => [hash, recent.get(hash) ?? decodeValue(bytes)]));
  recent = decoded;
  const input = decode(call.input) as Record<string, unknown>;
  for (const [field, hash] of call.shared) input[field] = decoded.get(hash);
  return task.run(decoded.get(call.table) as Table, input as never, new Random(call.seed));
}

export async function runTask(assignment: Assignment): Promise<TaskAnswer> {
  try {
    return { output: encode(await compute(assignment)) };
  } catch (error) {
    if (error instanceof InputError || error instanceof RunError) return { failure: toFailure(error) };
    return { failure: { kind: 'run', message: `task ${assignment.call.task} failed: ${messageOf(error)}` } };
  }
}

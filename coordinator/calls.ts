/** Turns a task and its input into a call with a content key, sharing whatever is too large for a message. */
import type { Shared } from '../shared/analyses/define.js';
import { ENGINE_VERSION } from '../shared/generated/version.js';
import { encode, hashOf } from '../shared/protocol/codec.js';
import type { JobSpec } from '../shared/protocol/job.js';
import { MAX_INLINE_BYTES, type TaskCall } from '../shared/protocol/task.js';
import { encodeValue, type Value } from '../shared/protocol/value.js';
import type { Executor } from './executor.js';

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export class CallMaker {
  readonly #spec: JobSpec;
  readonly #table: Value;
  readonly #executor: Executor;
  readonly #provided = new Map<string, Promise<void>>();
  /** Fields that proved too large, so that one given to many tasks is encoded once. */
  readonly #large = new WeakMap<object, string>();

  constructor(spec: JobSpec, table: Value, executor: Executor) {
    this.#spec = spec;
    this.#table = table;
    this.#executor = executor;
  }

  async share<Data>(data: Data): Promise<Shared<Data>> {
    const hash = this.#provide(encodeValue(data));
    await this.#provided.get(hash);
    return { $shared: hash };
  }

  /** Resolves when every value that the call needs has been provided. */
  async call(task: string, given: object): Promise<TaskCall> {
    const { analysis, seed, plugins } = this.#spec;
    const table = this.#provide(this.#table);
    const { input, shared } = this.#split(given);
    await Promise.all([table, ...shared.map(([, hash]) => hash)].map((hash) => this.#provided.get(hash)));
    const code = [ENGINE_VERSION, ...(plugins ?? []).map(({ hash }) => hash).sort()];
    const key = hashOf(JSON.stringify([code, analysis, task, table, seed, shared]), input);
    return { key, analysis, task, seed, table, input, shared, ...(plugins && { plugins }) };
  }

  #provide(value: Value): string {
    if (!this.#provided.has(value.hash)) this.#provided.set(value.hash, this.#executor.provide(value));
    return value.hash;
  }

  #split(given: object): Pick<TaskCall, 'input' | 'shared'> {
    const inline = new Map<string, unknown>();
    const shared: [string, string][] = [];
    for (const [field, data] of Object.entries(given)) {
      const hash = isObject(data) ? ((data as Partial<Shared<unknown>>).$shared ?? this.#large.get(data)) : undefined;
      if (hash) shared.push([field, hash]);
      else if (data !== undefined) inline.set(field, data);
    }
    let input = encode(Object.fromEntries(inline));
    while (input.length > MAX_INLINE_BYTES) {
      const [{ field, data, size }] = [...inline]
        .map(([field, data]) => ({ field, data, size: encode(data).length }))
        .sort((a, b) => b.size - a.size);
      const hash = this.#provide(encodeValue(data));
      // Only a field that is too large by itself: the key of a later call must not depend on the calls before it.
      if (isObject(data) && size > MAX_INLINE_BYTES) this.#large.set(data, hash);
      shared.push([field, hash]);
      inline.delete(field);
      input = encode(Object.fromEntries(inline));
    }
    return { input, shared: shared.sort(([a], [b]) => (a < b ? -1 : 1)) };
  }
}

/** Runs one message of the task queue: compute, store the results, reply, and only then acknowledge. */
import type { JsMsg } from '@nats-io/jetstream';
import { Histogram } from 'prom-client';
import { type Failure, messageOf, RunError } from '../shared/errors.js';
import { type Batch, batchSchema, decodeMessage, encodeMessage, type Reply } from '../shared/protocol/messages.js';
import { replySubject } from '../shared/protocol/names.js';
import { type TaskCall, valuesOf } from '../shared/protocol/task.js';
import { taskCounter } from '../shared/service/metrics.js';
import { MAX_INLINE_OUTPUT_BYTES } from '../shared/service/results.js';
import { StoreFullError } from '../shared/service/retry.js';
import type { Service } from '../shared/service/service.js';
import type { ValueCache } from '../shared/service/value-cache.js';
import type { TaskPool } from './pool.js';

/** A batch that has been given out this often without an answer is taken to kill whatever runs it. */
const MAX_DELIVERIES = 5;
/** After this long the rest of a batch goes back, to be shared among other threads. */
const BATCH_BUDGET_MS = 250;
const MAX_FAILURE_CHARACTERS = 10_000;
const DURATION_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1800];

interface Computed {
  readonly outputs: { key: string; bytes: Uint8Array; seconds: number }[];
  readonly failed: Reply['failed'];
}

export class BatchRunner {
  private readonly running = new Map<AbortController, string>();
  private readonly count;
  private readonly duration;

  constructor(
    private readonly service: Service,
    private readonly pool: Pick<TaskPool, 'run'>,
    private readonly cache: ValueCache,
  ) {
    this.count = taskCounter(service.metrics, ['completed', 'failed', 'retried', 'cancelled']);
    this.duration = new Histogram({
      name: 'lacuna_task_duration_seconds',
      help: 'Time that a task spent on its thread.',
      labelNames: ['task'],
      buckets: DURATION_BUCKETS,
      registers: [service.metrics],
    });
  }

  /** Stops the running tasks of a job. */
  abandon(job: string): void {
    for (const [controller, owner] of this.running) if (owner === job) controller.abort();
  }

  async handle(message: JsMsg, freeSlot: () => void): Promise<void> {
    const batch = decodeMessage(batchSchema, message.data);
    if (!batch || batch.calls.length === 0) {
      this.service.log.warn({ subject: message.subject }, 'dropped a malformed task message');
      return message.term();
    }
    const controller = new AbortController();
    this.running.set(controller, batch.job);
    const outcome = await this.attempt(batch, message.info.deliveryCount, controller.signal, freeSlot).finally(() =>
      this.running.delete(controller),
    );
    if (outcome) {
      const reply: Reply = { sequence: message.seq, ...outcome };
      this.service.broker.connection.publish(replySubject(batch.job), encodeMessage(reply));
    }
    message.ack();
  }

  /** Gives nothing if the job was abandoned, and throws if another delivery may do better. */
  private async attempt(
    batch: Batch,
    delivery: number,
    signal: AbortSignal,
    freeSlot: () => void,
  ): Promise<Omit<Reply, 'sequence'> | undefined> {
    try {
      if (delivery > MAX_DELIVERIES) throw new Error('its worker died each time, perhaps for want of memory');
      if (delivery > 1) this.count('retried');
      const { outputs, failed } = await this.compute(batch, delivery > 1, signal);
      freeSlot();
      const { results } = this.service.broker;
      const stored = outputs.map(async ({ key, bytes, seconds }) => ({
        key,
        seconds,
        output: await results.put(key, bytes),
      }));
      return { finished: await Promise.all(stored), failed };
    } catch (error) {
      if (signal.aborted) return void this.count('cancelled');
      if (error instanceof StoreFullError)
        return {
          finished: [],
          failed: [this.failure(batch.job, batch.calls[0], { kind: 'run', message: error.message })],
        };
      if (delivery < MAX_DELIVERIES) throw error;
      const [call] = batch.calls;
      const message = `task ${call.task} was given up after ${MAX_DELIVERIES} tries: ${messageOf(error)}`;
      return { finished: [], failed: [this.failure(batch.job, call, { kind: 'run', message })] };
    }
  }

  /** Stops at a failure, and when the batch has used its time or filled its reply. */
  private async compute(batch: Batch, mayBeStored: boolean, signal: AbortSignal): Promise<Computed> {
    const outputs: Computed['outputs'] = [];
    const deadline = performance.now() + BATCH_BUDGET_MS;
    let room = MAX_INLINE_OUTPUT_BYTES;
    for (const call of batch.calls) {
      const stored = mayBeStored ? await this.service.broker.results.get(call.key) : undefined;
      const values = await this.valuesFor(call);
      const start = performance.now();
      const answer = stored ? { output: stored } : await this.pool.run(call, values, signal);
      const seconds = (performance.now() - start) / 1000;
      if ('failure' in answer) return { outputs, failed: [this.failure(batch.job, call, answer.failure)] };
      if (!stored) {
        this.count('completed');
        this.duration.observe({ task: call.task }, seconds);
      }
      outputs.push({ key: call.key, bytes: answer.output, seconds });
      room -= answer.output.length;
      if (room < 0 || performance.now() > deadline) break;
    }
    return { outputs, failed: [] };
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

  private failure(job: string, { key, task }: TaskCall, { kind, message }: Failure): Reply['failed'][number] {
    this.count('failed');
    this.service.log.warn({ job, task, key, reason: message }, 'task failed');
    return { key, failure: { kind, message: message.slice(0, MAX_FAILURE_CHARACTERS) } };
  }
}

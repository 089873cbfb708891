/** Runs one message of the task queue: compute, store the results, reply, and only then acknowledge. */
import type { JsMsg } from '@nats-io/jetstream';
import { type Failure, messageOf } from '../shared/errors.js';
import {
  type Batch,
  batchSchema,
  decodeMessage,
  encodeMessage,
  jobIdSchema,
  type Reply,
} from '../shared/protocol/messages.js';
import { replySubject } from '../shared/protocol/names.js';
import type { TaskCall } from '../shared/protocol/task.js';
import { taskCounter } from '../shared/service/metrics.js';
import { MAX_INLINE_OUTPUT_BYTES } from '../shared/service/results.js';
import { isTransient, StoreFullError } from '../shared/service/retry.js';
import type { Service } from '../shared/service/service.js';
import { type CallRunner, MAX_TRIES, type Verdict } from './call-runner.js';

/** How many deliveries of a batch may find NATS unable to answer, each for a minute, before the batch fails. */
const MAX_OUTAGES = 20;
/** After this long the rest of a batch goes back, to be shared among other threads. */
const BATCH_BUDGET_MS = 250;
/** A batch that was on its way here when its job was abandoned arrives within this time. */
const ABANDONED_MS = 5000;
const RETRY_PAUSE_MS = 200;
const MAX_FAILURE_CHARACTERS = 10_000;

type Finished = Reply['finished'][number];
type Outcome = Omit<Reply, 'sequence'> | 'again' | 'abandoned';

export class BatchRunner {
  private readonly running = new Map<AbortController, string>();
  private readonly abandoned = new Set<string>();
  private readonly count;

  constructor(
    private readonly service: Service,
    private readonly calls: CallRunner,
  ) {
    this.count = taskCounter(service.metrics, ['completed', 'failed', 'retried', 'cancelled']);
  }

  /** Stops the running tasks of a job. */
  abandon(job: string): void {
    if (!jobIdSchema.safeParse(job).success) return;
    this.abandoned.add(job);
    setTimeout(() => this.abandoned.delete(job), ABANDONED_MS).unref();
    for (const [controller, owner] of this.running) if (owner === job) controller.abort();
  }

  async handle(message: JsMsg, freeSlot: () => void): Promise<void> {
    const batch = decodeMessage(batchSchema, message.data);
    if (!batch || batch.calls.length === 0) {
      this.service.log.warn({ subject: message.subject }, 'dropped a malformed task message');
      return message.term();
    }
    const controller = new AbortController();
    if (this.abandoned.has(batch.job)) controller.abort();
    this.running.set(controller, batch.job);
    const outcome = await this.attempt(batch, message.info.deliveryCount, controller.signal, freeSlot).finally(() =>
      this.running.delete(controller),
    );
    if (outcome === 'again') return message.nak(RETRY_PAUSE_MS);
    if (outcome !== 'abandoned') {
      const reply: Reply = { sequence: message.seq, ...outcome };
      this.service.broker.connection.publish(replySubject(batch.job), encodeMessage(reply));
    }
    message.ack();
  }

  /** Throws if the store failed it and another delivery may do better. */
  private async attempt(batch: Batch, delivery: number, signal: AbortSignal, freeSlot: () => void): Promise<Outcome> {
    const [call] = batch.calls;
    try {
      if (delivery > 1) this.count('retried');
      return await this.compute(batch, delivery > 1, signal, freeSlot);
    } catch (error) {
      if (signal.aborted) {
        this.count('cancelled');
        this.service.log.info({ job: batch.job, task: call.task, key: call.key }, 'task stopped');
        return 'abandoned';
      }
      const isFull = error instanceof StoreFullError;
      if (!isFull && delivery < (isTransient(error) ? MAX_OUTAGES : MAX_TRIES)) throw error;
      const message = isFull
        ? error.message
        : `task ${call.task} was given up after ${delivery} tries: ${messageOf(error)}`;
      return { finished: [], failed: [this.failure(batch.job, call, { kind: 'run', message })] };
    }
  }

  /** Stops at a failure, and when the batch has used its time or filled its reply. */
  private async compute(
    batch: Batch,
    redelivered: boolean,
    signal: AbortSignal,
    freeSlot: () => void,
  ): Promise<Outcome> {
    const storing: Promise<Finished>[] = [];
    const deadline = performance.now() + BATCH_BUDGET_MS;
    let room = MAX_INLINE_OUTPUT_BYTES;
    let again = false;
    const failed: Reply['failed'] = [];
    for (const call of batch.calls) {
      const verdict = await this.answer(batch, call, redelivered, signal);
      again = 'again' in verdict;
      if ('failure' in verdict) failed.push(this.failure(batch.job, call, verdict.failure));
      if (!('output' in verdict)) break;
      storing.push(this.store(call.key, verdict.output, verdict.seconds));
      // Should the next call kill the worker, this one must not be counted as tried again.
      if (redelivered) await storing.at(-1);
      room -= verdict.output.length;
      if (room < 0 || performance.now() > deadline) break;
    }
    freeSlot();
    const finished = await Promise.all(storing);
    return again ? 'again' : { finished, failed };
  }

  private async answer(batch: Batch, call: TaskCall, redelivered: boolean, signal: AbortSignal): Promise<Verdict> {
    const stored = redelivered || batch.resumed ? await this.service.broker.results.get(call.key) : undefined;
    if (stored) return { output: stored, seconds: 0 };
    const verdict = await this.calls.run(batch.job, call, redelivered, signal);
    if ('output' in verdict) this.count('completed');
    return verdict;
  }

  private store(key: string, bytes: Uint8Array, seconds: number): Promise<Finished> {
    const stored = this.service.broker.results.put(key, bytes).then((output) => ({ key, seconds, output }));
    // It is awaited only when the batch ends, and may fail before then.
    stored.catch(() => undefined);
    return stored;
  }

  private failure(job: string, { key, task }: TaskCall, { kind, message }: Failure): Reply['failed'][number] {
    this.count('failed');
    this.service.log.warn({ job, task, key, reason: message }, 'task failed');
    return { key, failure: { kind, message: message.slice(0, MAX_FAILURE_CHARACTERS) } };
  }
}

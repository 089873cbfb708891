/**
 * Runs one job's tasks on the workers. Replies are plain NATS messages, which are quick but may be lost. What counts
 * is the stored result and the queue, so a call that stays unanswered is looked for in both, and sent again if need be.
 */
import type { Subscription } from '@nats-io/transport-node';
import { fromFailure, RunError } from '../../shared/errors.js';
import { hashOf } from '../../shared/protocol/codec.js';
import { decodeMessage, encodeMessage, type Reply, replySchema } from '../../shared/protocol/messages.js';
import { replySubject, TASK_STREAM, taskSubject } from '../../shared/protocol/names.js';
import type { TaskCall } from '../../shared/protocol/task.js';
import type { Value } from '../../shared/protocol/value.js';
import type { Broker } from '../../shared/service/broker.js';
import { retrying } from '../../shared/service/retry.js';
import type { Executor, TaskOutput } from '../executor.js';
import { Batching } from './batching.js';
import type { Dispatcher, Sender } from './dispatcher.js';
import { withdrawTasks } from './withdraw.js';

const MAX_WINDOW = 20_000;
const AUDIT_INTERVAL_MS = 3000;
const MAX_LOSSES = 5;

interface Pending {
  readonly call: TaskCall;
  readonly output: Promise<Uint8Array>;
  resolve(output: Uint8Array): void;
  reject(error: unknown): void;
  sends: number;
  losses: number;
}

export interface ExecutorContext {
  readonly broker: Broker;
  readonly dispatcher: Dispatcher;
  onReuse(): void;
}

export interface ExecutedJob {
  readonly id: string;
  /** Whether an earlier attempt may have left tasks in the queue. */
  readonly resumed: boolean;
  remaining(): number;
}

function pendingCall(call: TaskCall): Pending {
  let settle!: Pick<Pending, 'resolve' | 'reject'>;
  const output = new Promise<Uint8Array>((resolve, reject) => {
    settle = { resolve, reject };
  });
  return { call, output, ...settle, sends: 0, losses: 0 };
}

export class ClusterExecutor implements Executor, Sender {
  private readonly broker: Broker;
  private readonly pending = new Map<string, Pending>();
  /** Batches without a reply, by their place in the task stream. */
  private readonly queued = new Map<number, { items: Pending[]; sentAt: number }>();
  private readonly publishing = new Set<Promise<void>>();
  private readonly batching = new Batching();
  private readonly signals = new WeakSet<AbortSignal>();
  private readonly replies: Subscription;
  private readonly auditTimer = setTimeout(() => this.guard(this.audit()), AUDIT_INTERVAL_MS);
  private outbox: Pending[] = [];
  /** Batches that wait for the job's turn. */
  private readonly ready: Pending[][] = [];
  private latestTask = '';
  private closed = false;

  constructor(
    private readonly context: ExecutorContext,
    private readonly job: ExecutedJob,
  ) {
    this.broker = context.broker;
    this.replies = this.broker.connection.subscribe(replySubject(job.id), {
      callback: (error, message) => {
        const reply = error ? undefined : decodeMessage(replySchema, message.data);
        if (reply) this.guard(this.receive(reply));
      },
    });
    context.dispatcher.join(this);
  }

  underWay(): number {
    return this.queued.size + this.publishing.size;
  }

  remaining(): number {
    return this.job.remaining();
  }

  hasBatch(): boolean {
    return this.ready.length > 0;
  }

  sendBatch(): void {
    const items = this.ready.shift()?.filter((item) => this.isWaiting(item)) ?? [];
    if (items.length === 0) return void setImmediate(() => this.context.dispatcher.dispatch());
    const published = this.publish(items).finally(() => this.publishing.delete(published));
    this.publishing.add(published);
    this.guard(published);
  }

  window(): number {
    const batches = this.context.dispatcher.allowance(this);
    return Math.max(batches, Math.min(MAX_WINDOW, batches * this.batching.sizeFor(this.latestTask)));
  }

  provide({ hash, bytes }: Value): Promise<void> {
    return this.broker.values.put(hash, bytes);
  }

  async execute(call: TaskCall, signal: AbortSignal): Promise<TaskOutput> {
    this.watch(signal);
    this.latestTask = call.task;
    const stored = await this.broker.results.get(call.key);
    signal.throwIfAborted();
    if (this.closed) throw new RunError('the job has ended');
    if (stored) {
      this.context.onReuse();
      return { output: stored, reused: true };
    }
    let item = this.pending.get(call.key);
    if (!item) {
      item = pendingCall(call);
      this.pending.set(call.key, item);
      this.send(item);
    }
    return { output: await item.output, reused: false };
  }

  /** Stops waiting. Tasks that are queued or running go on, for the coordinator that takes the job over. */
  close(): void {
    this.closed = true;
    clearTimeout(this.auditTimer);
    this.replies.unsubscribe();
    this.rejectAll(new RunError('the job has ended'));
    this.context.dispatcher.leave(this);
  }

  /** After `close`: empties the job's part of the queue and stops its running tasks. */
  async abandon(): Promise<void> {
    await Promise.allSettled(this.publishing);
    await withdrawTasks(this.broker, this.job.id);
  }

  /** All of a job's calls end together, so one listener serves for thousands of them. */
  private watch(signal: AbortSignal): void {
    if (this.signals.has(signal)) return;
    this.signals.add(signal);
    signal.addEventListener('abort', () => this.rejectAll(signal.reason), { once: true });
  }

  private guard(work: Promise<void>): void {
    work.catch((error: unknown) => this.rejectAll(error));
  }

  private rejectAll(error: unknown): void {
    for (const item of this.pending.values()) item.reject(error);
    this.pending.clear();
  }

  private take(key: string): Pending | undefined {
    const item = this.pending.get(key);
    this.pending.delete(key);
    return item;
  }

  private isWaiting(item: Pending): boolean {
    return this.pending.get(item.call.key) === item;
  }

  /** Short calls wait a moment for company. */
  private send(item: Pending): void {
    if (this.outbox.push(item) > 1) return;
    if (this.batching.sizeFor(item.call.task) > 1) setTimeout(() => this.flush(), 1);
    else setImmediate(() => this.flush());
  }

  private flush(): void {
    const waiting = this.outbox.filter((item) => this.isWaiting(item));
    this.outbox = [];
    for (const items of this.batching.pack(waiting)) this.ready.push(items);
    this.context.dispatcher.dispatch();
  }

  /** The message id makes a repeat harmless, be it this coordinator's retry or a successor's replay. */
  private async publish(items: Pending[]): Promise<void> {
    const { jetstream, fleet } = this.broker;
    const job = this.job.id;
    const resumed = this.job.resumed || items.some(({ sends }) => sends > 0);
    const msgID = hashOf(job, ...items.map((item) => `${item.call.key}.${item.sends++}`));
    const bytes = encodeMessage({ job, resumed, calls: items.map((item) => item.call) });
    const { seq, duplicate } = await retrying(() => jetstream.publish(taskSubject(fleet, job), bytes, { msgID }));
    this.queued.set(seq, { items, sentAt: performance.now() });
    // Its twin may have been answered already.
    if (duplicate) this.guard(this.recover(seq, items));
  }

  private async receive({ sequence, finished, failed }: Reply): Promise<void> {
    // The reply may have overtaken the news that its batch was queued.
    if (!this.queued.has(sequence)) await Promise.allSettled(this.publishing);
    const items = this.queued.get(sequence)?.items ?? [];
    this.queued.delete(sequence);
    this.context.dispatcher.dispatch();
    for (const { key, failure } of failed) this.take(key)?.reject(fromFailure(failure));
    for (const { key, output, seconds } of finished) {
      const item = this.pending.get(key);
      if (!item) continue;
      this.batching.observe(item.call.task, seconds);
      const bytes = 'bytes' in output ? output.bytes : await this.broker.results.read(output);
      if (bytes) this.take(key)?.resolve(bytes);
      else this.lose(item);
    }
    const answered = new Set(finished.map(({ key }) => key));
    for (const item of items) if (!answered.has(item.call.key) && this.isWaiting(item)) this.send(item);
  }

  private lose(item: Pending): void {
    const { key, task } = item.call;
    if (++item.losses < MAX_LOSSES) this.send(item);
    else this.take(key)?.reject(new RunError(`task ${task} was lost ${MAX_LOSSES} times; see the logs of NATS`));
  }

  private async audit(): Promise<void> {
    const due = performance.now() - AUDIT_INTERVAL_MS;
    const overdue = [...this.queued].filter(([, { sentAt }]) => sentAt < due);
    await Promise.all(overdue.map(([sequence, { items }]) => this.recover(sequence, items)));
    this.context.dispatcher.dispatch();
    if (!this.closed) this.auditTimer.refresh();
  }

  /** A worker stores before it acknowledges, so a batch that has left the queue without a result is lost. */
  private async recover(sequence: number, items: readonly Pending[]): Promise<void> {
    const { manager, results } = this.broker;
    const inQueue = (await retrying(() => manager.streams.getMessage(TASK_STREAM, { seq: sequence }))) !== null;
    const lost = !inQueue && this.queued.delete(sequence);
    for (const item of items.filter((candidate) => this.isWaiting(candidate))) {
      const stored = await results.get(item.call.key);
      if (stored) this.take(item.call.key)?.resolve(stored);
      else if (lost) this.lose(item);
    }
    if (!items.some((item) => this.isWaiting(item))) this.queued.delete(sequence);
    this.context.dispatcher.dispatch();
  }
}

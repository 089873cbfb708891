/**
 * Decides whose batch goes into the task queue next. The queue is first come, first served, so it is kept short, and
 * jobs wait here instead. Turns go alternately to the job with least left to do, which makes small jobs prompt, and to
 * the job that has waited longest, which keeps large ones moving.
 */

/** One batch on each thread and one behind it: threads never idle, and a new job never waits behind more. */
const BATCHES_PER_THREAD = 2;
const MIN_BATCHES = 4;

export interface Sender {
  /** Its batches that are in the queue or on a worker. */
  underWay(): number;
  /** Its job's unfinished tasks, so far as the plan has told. */
  remaining(): number;
  hasBatch(): boolean;
  sendBatch(): void;
}

export class Dispatcher {
  /** The one that has waited longest comes first. */
  private readonly senders = new Set<Sender>();
  private smallestNext = true;

  constructor(private readonly liveThreads: () => number) {}

  join(sender: Sender): void {
    this.senders.add(sender);
  }

  leave(sender: Sender): void {
    this.senders.delete(sender);
    this.dispatch();
  }

  /** How many batches a job should have under way or ready. */
  allowance(sender: Sender): number {
    const capacity = this.capacity();
    const share = Math.ceil(capacity / Math.max(1, this.senders.size));
    return Math.min(capacity, Math.max(MIN_BATCHES, sender.underWay() + share));
  }

  /** To be called whenever a batch has become ready or has ended. A job by itself is held by its allowance alone. */
  dispatch(): void {
    let room = this.senders.size > 1 ? this.capacity() : Number.POSITIVE_INFINITY;
    for (const sender of this.senders) room -= sender.underWay();
    for (; room > 0; room--) {
      const sender = this.next();
      if (!sender) return;
      this.smallestNext = !this.smallestNext;
      this.senders.delete(sender);
      this.senders.add(sender);
      sender.sendBatch();
    }
  }

  private capacity(): number {
    return Math.max(MIN_BATCHES, BATCHES_PER_THREAD * this.liveThreads());
  }

  private next(): Sender | undefined {
    let chosen: Sender | undefined;
    for (const sender of this.senders) {
      if (!sender.hasBatch()) continue;
      if (!this.smallestNext) return sender;
      if (!chosen || sender.remaining() < chosen.remaining()) chosen = sender;
    }
    return chosen;
  }
}

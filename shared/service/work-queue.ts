/** Takes messages from a JetStream work queue, only as many as there are free slots, and holds them with heartbeats. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from '@nats-io/jetstream';
import type { Logger } from 'pino';
import { messageOf } from '../errors.js';

const HEARTBEAT_MS = 1000;
const PULL_EXPIRY_MS = 5000;
const PAUSE_MS = 500;
/** A message that keeps failing comes back more slowly after this many deliveries, up to the longest pause. */
const QUICK_DELIVERIES = 5;
const LONGEST_PAUSE_MS = 10_000;

/**
 * Acknowledges the message, or not, as it sees fit; if it throws, the message is delivered again. It may free its slot
 * early, while it only waits for the network.
 */
export type Handler = (message: JsMsg, freeSlot: () => void) => Promise<void>;

export class WorkQueue {
  private readonly held = new Map<number, { message: JsMsg; handled: Promise<void> }>();
  private wake = (): void => undefined;

  constructor(
    private readonly consumer: Consumer,
    private freeSlots: number,
    private readonly handler: Handler,
    private readonly log: Logger,
  ) {}

  /** Takes messages until `stop` aborts, and then waits for those in hand. */
  async run(stop: AbortSignal): Promise<void> {
    const heartbeat = setInterval(() => {
      for (const { message } of this.held.values()) message.working();
    }, HEARTBEAT_MS);
    stop.addEventListener('abort', () => this.wake(), { once: true });
    while (!stop.aborted) await (this.freeSlots > 0 ? this.pull(stop) : this.slotFreed());
    await Promise.all([...this.held.values()].map(({ handled }) => handled));
    clearInterval(heartbeat);
  }

  private slotFreed(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private async pull(stop: AbortSignal): Promise<void> {
    try {
      const messages = await this.consumer.fetch({ max_messages: this.freeSlots, expires: PULL_EXPIRY_MS });
      const close = (): void => void messages.close();
      stop.addEventListener('abort', close);
      try {
        for await (const message of messages) this.take(message);
      } finally {
        stop.removeEventListener('abort', close);
      }
    } catch (error) {
      this.log.warn({ reason: messageOf(error) }, 'could not pull from the queue; trying again');
      await sleep(PAUSE_MS);
    }
  }

  private take(message: JsMsg): void {
    // After a lapse in heartbeats, a message may come back to the process that is still working on it.
    if (this.held.has(message.seq)) return;
    let occupied = true;
    const freeSlot = (): void => {
      if (occupied) this.freeSlots++;
      occupied = false;
      this.wake();
    };
    this.freeSlots--;
    const handled = this.handler(message, freeSlot)
      .catch((error: unknown) => {
        this.log.warn({ subject: message.subject, reason: messageOf(error) }, 'handing a message back');
        const pauses = Math.max(1, message.info.deliveryCount - QUICK_DELIVERIES);
        message.nak(Math.min(LONGEST_PAUSE_MS, pauses * PAUSE_MS));
      })
      .finally(() => {
        this.held.delete(message.seq);
        freeSlot();
      });
    this.held.set(message.seq, { message, handled });
  }
}

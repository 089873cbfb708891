/**
 * Room set aside for job records. A full JetStream store refuses every write, even the one that would say that a job
 * has failed for that reason. So a stream holds padding, which is given up for such a write and then taken back.
 */
import type { JetStreamManager } from '@nats-io/jetstream';
import { RESERVE_STREAM, RESERVE_SUBJECT } from '../protocol/names.js';
import { retrying, StoreFullError } from './retry.js';
import { ensureStream } from './streams.js';

/** Together twice the largest record. */
const PIECES = 16;
const PADDING = new Uint8Array(64 * 1024);
/** Other writers may take the room that was freed, and other coordinators may be putting padding back. */
const MAX_RELEASES = 4 * PIECES;

export class Reserve {
  private filling: Promise<void> | undefined;

  private constructor(private readonly manager: JetStreamManager) {}

  static async open(manager: JetStreamManager, replicas: number): Promise<Reserve> {
    const config = { name: RESERVE_STREAM, subjects: [RESERVE_SUBJECT], max_msgs: PIECES, num_replicas: replicas };
    await retrying(() => ensureStream(manager, config));
    return new Reserve(manager);
  }

  /** For a new job: it is refused unless the reserve is whole, so that its end can be recorded. */
  async admit<T>(write: () => Promise<T>): Promise<T> {
    await this.fill();
    return retrying(write);
  }

  /** For a job that has been accepted: padding makes way until the write fits. */
  async insist<T>(write: () => Promise<T>): Promise<T> {
    for (let releases = 0; ; releases++) {
      try {
        const written = await retrying(write);
        // What no longer fits is put back when the next job is admitted.
        if (releases > 0) await this.fill().catch(() => undefined);
        return written;
      } catch (error) {
        if (!(error instanceof StoreFullError) || releases === MAX_RELEASES) throw error;
        const keep = Math.max(0, (await this.pieces()) - 1);
        await retrying(() => this.manager.streams.purge(RESERVE_STREAM, { keep }));
      }
    }
  }

  private async pieces(): Promise<number> {
    return (await retrying(() => this.manager.streams.info(RESERVE_STREAM))).state.messages;
  }

  private fill(): Promise<void> {
    this.filling ??= this.addPadding().finally(() => {
      this.filling = undefined;
    });
    return this.filling;
  }

  private async addPadding(): Promise<void> {
    for (let pieces = await this.pieces(); pieces < PIECES; pieces++) {
      await retrying(() => this.manager.jetstream().publish(RESERVE_SUBJECT, PADDING));
    }
  }
}

/** Reads and trims a stream by sequence number, which needs no consumer, no delete marker and no room in the store. */
import {
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  type StoredMsg,
  type StreamConfig,
} from '@nats-io/jetstream';
import { retrying } from './retry.js';

export async function ensureStream(
  manager: JetStreamManager,
  config: Partial<StreamConfig> & { name: string },
): Promise<void> {
  await manager.streams.info(config.name).catch((error: unknown) => {
    if (!(error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)) throw error;
    return manager.streams.add(config);
  });
}

/** Every read is answered by the stream's leader: nothing may be deleted on the word of a replica that lags. */
export class StreamView {
  constructor(
    private readonly manager: JetStreamManager,
    readonly name: string,
  ) {}

  last(subject: string): Promise<StoredMsg | null> {
    return retrying(() => this.manager.streams.getMessage(this.name, { last_by_subj: subject }));
  }

  /** Oldest first. A subject that is rewritten meanwhile moves to the end, so it may come twice but is never missed. */
  async *messages(filter: string): AsyncGenerator<StoredMsg> {
    for (let found = await this.next(filter, 1); found; found = await this.next(filter, found.seq + 1)) yield found;
  }

  async subjects(filter: string): Promise<string[]> {
    const { state } = await retrying(() => this.manager.streams.info(this.name, { subjects_filter: filter }));
    return Object.keys(state.subjects ?? {});
  }

  /** Removes the subject's messages, except any that came after `sequence`. Gives their number. */
  async remove(filter: string, sequence?: number): Promise<number> {
    const request = sequence === undefined ? { filter } : { filter, seq: sequence + 1 };
    return (await retrying(() => this.manager.streams.purge(this.name, request))).purged;
  }

  /** Removes the messages written before `time`, whose end is found by bisection. Gives their number. */
  async removeBefore(time: number): Promise<number> {
    const { state } = await retrying(() => this.manager.streams.info(this.name));
    let [old, recent] = [0, state.last_seq + 1];
    while (recent - old > 1) {
      const middle = Math.floor((old + recent) / 2);
      const found = await this.next('>', middle);
      if (found && found.time.getTime() < time) old = middle;
      else recent = middle;
    }
    return old === 0 ? 0 : (await retrying(() => this.manager.streams.purge(this.name, { seq: old + 1 }))).purged;
  }

  private next(filter: string, seq: number): Promise<StoredMsg | null> {
    const request = { seq, next_by_subj: filter };
    return retrying(() => this.manager.streams.getMessage(this.name, request));
  }
}

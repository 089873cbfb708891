/**
 * Counts a job's tries at one call, in the store, where the count outlives a worker. The queue's own count will not do:
 * it grows for every call in a message, and for every message on a worker that dies.
 */
import { hashOf } from '../shared/protocol/codec.js';
import { decodeMessage, encodeMessage, type Tries, triesSchema } from '../shared/protocol/messages.js';
import type { Results } from '../shared/service/results.js';

export class TryLog {
  private readonly key: string;

  constructor(
    private readonly results: Results,
    job: string,
    callKey: string,
  ) {
    this.key = hashOf('tries', job, callKey);
  }

  async read(): Promise<Tries | undefined> {
    const bytes = await this.results.get(this.key);
    return bytes && decodeMessage(triesSchema, bytes);
  }

  async write(tries: Tries): Promise<void> {
    await this.results.put(this.key, encodeMessage(tries));
  }
}

/** The workers that have been heard from lately. It sizes windows and informs users; no task's fate depends on it. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobStatus, WorkerSummary } from '../../shared/protocol/api.js';
import { decodeMessage, PRESENCE_INTERVAL_MS, type Presence, presenceSchema } from '../../shared/protocol/messages.js';
import { PRESENCE_SUBJECT, ROLL_CALL_SUBJECT } from '../../shared/protocol/names.js';
import type { Broker } from '../../shared/service/broker.js';

const SILENCE_MS = 3 * PRESENCE_INTERVAL_MS;
const ROLL_CALL_MS = 50;

export class Roster {
  private readonly live = new Map<string, Presence & { expiry: NodeJS.Timeout }>();
  private tally: JobStatus['workers'] | undefined;

  constructor(private readonly broker: Broker) {}

  async start(): Promise<void> {
    const { connection } = this.broker;
    connection.subscribe(PRESENCE_SUBJECT, {
      callback: (_error, message) => {
        const presence = decodeMessage(presenceSchema, message.data);
        if (presence) this.hear(presence);
      },
    });
    connection.publish(ROLL_CALL_SUBJECT);
    await sleep(ROLL_CALL_MS);
  }

  workers(): JobStatus['workers'] {
    if (!this.tally) {
      const ours = [...this.live.values()].filter(({ fleet }) => fleet === this.broker.fleet);
      const threads = ours.reduce((sum, worker) => sum + worker.threads, 0);
      this.tally = { count: ours.length, threads, otherVersions: this.live.size - ours.length };
    }
    return this.tally;
  }

  list(): WorkerSummary[] {
    return [...this.live.values()]
      .map(({ worker, threads, fleet }) => ({ id: worker, threads, fleet, sameVersion: fleet === this.broker.fleet }))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  private hear(presence: Presence): void {
    this.forget(presence.worker);
    if (presence.threads === 0) return;
    const expiry = setTimeout(() => this.forget(presence.worker), SILENCE_MS).unref();
    this.live.set(presence.worker, { ...presence, expiry });
  }

  private forget(worker: string): void {
    clearTimeout(this.live.get(worker)?.expiry);
    this.live.delete(worker);
    this.tally = undefined;
  }
}

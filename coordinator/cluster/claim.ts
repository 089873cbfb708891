/** One coordinator's hold on one job. A later claim outranks it, and from then on its writes are refused. */

import { hasEnded } from '../../shared/protocol/api.js';
import type { Progress } from '../../shared/protocol/job.js';
import type { JobRecord } from '../../shared/protocol/job-record.js';
import type { JobStore } from './job-store.js';

const PROGRESS_INTERVAL_MS = 100;

export class Claim {
  progress: Progress;
  private readonly outranked = new AbortController();
  /** Aborts when a write shows that the job is no longer this coordinator's. */
  readonly lost = this.outranked.signal;
  private writes: Promise<unknown> = Promise.resolve();
  private progressDue = false;
  /** Once a task has been computed under this claim, earlier losses of coordinators no longer count against the job. */
  private advanced = false;

  private constructor(
    private readonly store: JobStore,
    readonly record: JobRecord,
  ) {
    this.progress = record.progress;
  }

  /** Gives nothing if the queue's message at `sequence` has no work behind it. */
  static async take(store: JobStore, id: string, sequence: number): Promise<Claim | undefined> {
    const record = await store.update(id, (found) => {
      if (hasEnded(found.state) || (found.sequence ?? sequence) !== sequence) return undefined;
      const crashes = found.crashes + (found.state === 'running' ? 1 : 0);
      return { ...found, state: 'running', attempt: found.attempt + 1, crashes, sequence };
    });
    return record && new Claim(store, record);
  }

  /** Progress is recorded a few times a second at most. A write that fails is made up for by the next. */
  report(progress: Progress): void {
    this.progress = progress;
    this.advanced ||= progress.done > progress.reused;
    if (this.progressDue) return;
    this.progressDue = true;
    setTimeout(async () => {
      await this.writes;
      this.progressDue = false;
      await this.write({}).catch(() => undefined);
    }, PROGRESS_INTERVAL_MS).unref();
  }

  /** Writes in the order of the calls, and says whether the claim still stood. */
  write(change: Partial<JobRecord>): Promise<boolean> {
    const written = this.writes.then(async () => {
      const record = await this.store.update(this.record.id, (found) =>
        found.attempt === this.record.attempt && found.state === 'running'
          ? { ...found, progress: this.progress, crashes: this.advanced ? 0 : found.crashes, ...change }
          : undefined,
      );
      if (!record) this.outranked.abort();
      return record !== undefined;
    });
    this.writes = written.catch(() => undefined);
    return written;
  }
}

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
  /** Once the job has got further under this claim, earlier losses of coordinators no longer count against it. */
  private gotFurther = false;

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
    if (progress.done > Math.min(progress.reused, this.record.progress.done)) this.gotFurther = true;
    if (this.progressDue) return;
    this.progressDue = true;
    setTimeout(async () => {
      await this.writes;
      this.progressDue = false;
      await this.write({}).catch(() => undefined);
    }, PROGRESS_INTERVAL_MS).unref();
  }

  /**
   * Finds out whether the claim stands, in case the news of a change was lost. A job that waits for workers has got
   * past all its stored results, and so is not what ended the coordinators before.
   */
  async confirm(waitsForWorkers: boolean): Promise<void> {
    const found = (await this.store.get(this.record.id))?.record;
    this.gotFurther ||= waitsForWorkers;
    if (!found || !this.holds(found) || (this.gotFurther && found.crashes > 0)) await this.write({});
  }

  /** Writes in the order of the calls, and says whether the claim still stood. */
  write(change: Partial<JobRecord>): Promise<boolean> {
    const written = this.writes.then(async () => {
      const record = await this.store.update(this.record.id, (found) =>
        this.holds(found) ? { ...found, ...this.standing(found, change), ...change } : undefined,
      );
      if (!record) this.outranked.abort();
      return record !== undefined;
    });
    this.writes = written.catch(() => undefined);
    return written;
  }

  private holds({ attempt, state }: JobRecord): boolean {
    return attempt === this.record.attempt && state === 'running';
  }

  /** While the plan goes over its stored results again, the record keeps the furthest that the job has been. */
  private standing(found: JobRecord, { state }: Partial<JobRecord>): Pick<JobRecord, 'progress' | 'crashes'> {
    const isCurrent = this.gotFurther || state === 'done' || this.progress.done >= found.progress.done;
    return { progress: isCurrent ? this.progress : found.progress, crashes: this.gotFurther ? 0 : found.crashes };
  }
}

/** Job records and the job queue. Every write is a compare-and-set, so coordinators need no other agreement. */
import { RunError } from '../../shared/errors.js';
import {
  DEFAULT_LISTED_JOBS,
  hasEnded,
  type JobList,
  type JobQuery,
  type JobSummary,
} from '../../shared/protocol/api.js';
import { decodeJobRecord, encodeJobRecord, type JobRecord } from '../../shared/protocol/job-record.js';
import { jobIdSchema } from '../../shared/protocol/messages.js';
import { changeSubject, JOB_STREAM, JOB_SUBJECT } from '../../shared/protocol/names.js';
import type { Broker } from '../../shared/service/broker.js';
import { isConflict, retrying } from '../../shared/service/retry.js';
import { JobIndex } from './job-index.js';

const MAX_CONFLICTS = 20;

export interface StoredJob {
  readonly record: JobRecord;
  readonly revision: number;
}

/** A job's place in a list. It stays valid as a cursor when jobs are added or deleted. */
function placeOf({ submittedAt, id }: JobSummary): string {
  return `${submittedAt}_${id}`;
}

export class JobStore {
  private readonly index: JobIndex;

  constructor(private readonly broker: Broker) {
    this.index = new JobIndex(broker);
  }

  async get(id: string): Promise<StoredJob | undefined> {
    if (!jobIdSchema.safeParse(id).success) return undefined;
    const entry = await retrying(() => this.broker.jobRecords.get(id));
    return entry?.operation === 'PUT'
      ? { record: decodeJobRecord(entry.string()), revision: entry.revision }
      : undefined;
  }

  /** Records and queues a job. If its id is taken, gives the job that has it. */
  async submit(record: JobRecord): Promise<StoredJob> {
    const { id } = record;
    const job = (await this.write(record, 0)) ?? (await this.get(id));
    if (!job) throw new RunError(`job ${id} has been deleted; submit it with a new idempotency key`);
    if (job.record.attempt === 0) await retrying(() => this.broker.jetstream.publish(JOB_SUBJECT, id, { msgID: id }));
    return job;
  }

  /** Applies `change` to the latest record. Gives nothing if there is no such job or `change` declines. */
  async update(id: string, change: (record: JobRecord) => JobRecord | undefined): Promise<JobRecord | undefined> {
    for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
      const job = await this.get(id);
      const changed = job && change(job.record);
      if (!changed || (await this.write(changed, job.revision))) return changed;
    }
    throw new RunError(`the record of job ${id} keeps changing`);
  }

  /** Gives the job as it then is, so one that had ended keeps its state. Its runner hears on the change subject. */
  async cancel(id: string): Promise<StoredJob | undefined> {
    await this.update(id, (found) =>
      hasEnded(found.state) ? undefined : { ...found, state: 'cancelled', finishedAt: new Date().toISOString() },
    );
    return this.get(id);
  }

  /** One page of jobs, newest first. A limit of Infinity gives them all. */
  async list({ state, limit = DEFAULT_LISTED_JOBS, before }: JobQuery = {}): Promise<JobList> {
    const all = await this.index.summaries();
    const counts = { queued: 0, running: 0, done: 0, failed: 0, cancelled: 0 };
    for (const job of all) counts[job.state]++;
    const matches = all
      .filter((job) => state === undefined || job.state === state)
      .map((job) => ({ job, place: placeOf(job) }))
      .filter(({ place }) => before === undefined || place < before)
      .sort((a, b) => (a.place < b.place ? 1 : -1));
    const jobs = matches.slice(0, limit).map(({ job }) => job);
    return { jobs, ...(matches.length > limit && { next: matches[limit - 1].place }), counts };
  }

  /**
   * The jobs that are queued or running. Below `exactFrom` it is the length of the queue, which takes one request but
   * includes cancelled jobs that no coordinator has yet taken off it.
   */
  async countUnfinished(exactFrom = 1): Promise<number> {
    const { state } = await retrying(() => this.broker.manager.streams.info(JOB_STREAM));
    if (state.messages < exactFrom) return state.messages;
    return (await this.index.summaries()).filter((job) => !hasEnded(job.state)).length;
  }

  /** The job once it has ended or passed revision `after`, or as it is when the time is up. */
  async wait(id: string, after: number, milliseconds: number): Promise<StoredJob | undefined> {
    if (!jobIdSchema.safeParse(id).success) return undefined;
    const changes = this.broker.connection.subscribe(changeSubject(id));
    const timer = setTimeout(() => changes.unsubscribe(), milliseconds);
    const isNews = (job?: StoredJob): boolean => !job || job.revision > after || hasEnded(job.record.state);
    try {
      let job = await this.get(id);
      if (isNews(job)) return job;
      for await (const _change of changes) {
        job = await this.get(id);
        if (isNews(job)) return job;
      }
      return await this.get(id);
    } finally {
      clearTimeout(timer);
      changes.unsubscribe();
    }
  }

  /** Gives nothing if the record is no longer at `previousSeq`. */
  private async write(record: JobRecord, previousSeq: number): Promise<StoredJob | undefined> {
    const { jobRecords, reserve, connection } = this.broker;
    try {
      const put = (): Promise<number> => jobRecords.put(record.id, encodeJobRecord(record), { previousSeq });
      const revision = await (previousSeq === 0 ? reserve.admit(put) : reserve.insist(put));
      connection.publish(changeSubject(record.id));
      return { record, revision };
    } catch (error) {
      if (isConflict(error)) return undefined;
      throw error;
    }
  }
}

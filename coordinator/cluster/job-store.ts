/** Job records and the job queue. Every write is a compare-and-set, so coordinators need no other agreement. */
import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import { RunError } from '../../shared/errors.js';
import { hasEnded } from '../../shared/protocol/api.js';
import { decodeJobRecord, encodeJobRecord, type JobRecord } from '../../shared/protocol/job-record.js';
import { jobIdSchema } from '../../shared/protocol/messages.js';
import { changeSubject, JOB_SUBJECT } from '../../shared/protocol/names.js';
import type { Broker } from '../../shared/service/broker.js';
import { retrying } from '../../shared/service/retry.js';

const MAX_CONFLICTS = 20;
const CONFLICT_CODES: readonly number[] = [
  JetStreamApiCodes.StreamWrongLastSequence,
  JetStreamApiCodes.StreamWrongLastSequenceUnknown,
];

export interface StoredJob {
  readonly record: JobRecord;
  readonly revision: number;
}

export class JobStore {
  constructor(private readonly broker: Broker) {}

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
    const { jobRecords, connection } = this.broker;
    try {
      const revision = await retrying(() => jobRecords.put(record.id, encodeJobRecord(record), { previousSeq }));
      connection.publish(changeSubject(record.id));
      return { record, revision };
    } catch (error) {
      if (error instanceof JetStreamApiError && CONFLICT_CODES.includes(error.code)) return undefined;
      throw error;
    }
  }
}

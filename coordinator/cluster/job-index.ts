/**
 * A summary of every job's record, for listing. It is brought up to date when it is asked, by reading only what the
 * bucket's stream has gained, so it costs nothing while nobody looks and is never behind a write that came before.
 */
import { AckPolicy, DeliverPolicy, type JsMsg } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { JobSummary } from '../../shared/protocol/api.js';
import { decodeJobRecord } from '../../shared/protocol/job-record.js';
import { JOB_BUCKET } from '../../shared/protocol/names.js';
import type { Broker } from '../../shared/service/broker.js';
import { retrying } from '../../shared/service/retry.js';
import { displayText } from '../../shared/wording.js';

const STREAM = `KV_${JOB_BUCKET}`;
const SUBJECT_PREFIX = `$KV.${JOB_BUCKET}.`;
const FETCH = { expires: 1000, mostMessages: 2000 };
const READER_IDLE_MS = 30_000;
const LONGEST_NAME = 200;
const LONGEST_REASON = 1000;

/** Gives nothing for the marker of a deleted job, or a record that this version cannot read. */
function summaryOf(message: JsMsg): JobSummary | undefined {
  try {
    const { id, state, job, submittedAt, finishedAt, progress, error } = decodeJobRecord(message.string());
    const summary = { id, state, analysis: job.analysis, data: displayText(job.data, LONGEST_NAME) };
    const failure = error && { kind: error.kind, message: displayText(error.message, LONGEST_REASON) };
    return { ...summary, submittedAt, finishedAt, progress, error: failure };
  } catch {
    return undefined;
  }
}

export class JobIndex {
  private readonly bySubject = new Map<string, JobSummary | undefined>();
  private sequence = 0;
  private created = '';
  private latest: Promise<unknown> = Promise.resolve();
  /** An update that has not begun, which everyone who asks meanwhile can share. */
  private next: Promise<JobSummary[]> | undefined;

  constructor(private readonly broker: Broker) {}

  /** Every job, in no order. */
  summaries(): Promise<readonly JobSummary[]> {
    this.next ??= this.latest.then(async () => {
      this.next = undefined;
      await retrying(() => this.update());
      return [...this.bySubject.values()].filter((summary) => summary !== undefined);
    });
    this.latest = this.next.catch(() => undefined);
    return this.next;
  }

  private async update(): Promise<void> {
    const { state, created } = await this.broker.manager.streams.info(STREAM);
    if (created !== this.created) {
      this.bySubject.clear();
      this.sequence = 0;
      this.created = created;
    }
    if (state.last_seq > this.sequence) await this.readUpTo(state.last_seq);
    if (this.bySubject.size > state.messages) await this.forgetPurged();
  }

  private async readUpTo(last: number): Promise<void> {
    const { manager, jetstream } = this.broker;
    const info = await manager.consumers.add(STREAM, {
      ack_policy: AckPolicy.None,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: this.sequence + 1,
      inactive_threshold: nanos(READER_IDLE_MS),
      mem_storage: true,
      num_replicas: 1,
    });
    const reader = jetstream.consumers.getConsumerFromInfo(info);
    try {
      let pending = info.num_pending;
      let received = 0;
      while (pending > 0 && this.sequence < last) {
        const before = received;
        const batch = { expires: FETCH.expires, max_messages: Math.min(pending, FETCH.mostMessages) };
        for await (const message of await reader.fetch(batch)) {
          // A delivery was lost with a connection. A new reader starts from the last that arrived.
          if (message.info.deliverySequence !== ++received) return await this.readUpTo(last);
          this.bySubject.set(message.subject, summaryOf(message));
          this.sequence = message.seq;
          pending = message.info.pending;
        }
        if (received === before) return;
      }
    } finally {
      reader.delete().catch(() => undefined);
    }
  }

  /** A record that is purged from the stream leaves no marker. */
  private async forgetPurged(): Promise<void> {
    const { state } = await this.broker.manager.streams.info(STREAM, { subjects_filter: `${SUBJECT_PREFIX}>` });
    for (const subject of this.bySubject.keys()) if (!state.subjects?.[subject]) this.bySubject.delete(subject);
  }
}

/**
 * Removes what has not been used for the retention period. Every coordinator sweeps, and they need no agreement: using
 * a thing writes it again, and a sweep removes only the revision that it saw to be old.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/errors.js';
import { hasEnded } from '../../shared/protocol/api.js';
import { decodeJobRecord, type JobRecord, UnreadableRecord } from '../../shared/protocol/job-record.js';
import * as names from '../../shared/protocol/names.js';
import type { Broker } from '../../shared/service/broker.js';
import { retrying } from '../../shared/service/retry.js';
import type { Service } from '../../shared/service/service.js';
import { StreamView } from '../../shared/service/streams.js';

const SWEEPS_PER_RETENTION = 10;
const SHORTEST_INTERVAL_MS = 1000;
const LONGEST_INTERVAL_MS = 3_600_000;
/** Allows for a coordinator's clock running ahead of NATS's, and for a pause in the writing of an object. */
const GRACE_MS = 60_000;

export interface ExpirySettings {
  /** In milliseconds. */
  readonly retention: number;
}

/** What a sweep needs of a record, whose options may be large. */
interface KnownJob {
  readonly id: string;
  readonly ended: boolean;
  readonly attempt: number;
  readonly tables: readonly string[];
  readonly submitted: number;
  readonly written: number;
  readonly subject: string;
  readonly revision: number;
}

/** How many of each kind a sweep removed. */
type Removed = Record<'jobs' | 'files' | 'results' | 'values' | 'fragments' | 'tasks', number>;

/** A damaged job can never run, so it needs nothing. There is no telling what a newer version's needs, so that throws. */
function readable(text: string): JobRecord | undefined {
  try {
    return decodeJobRecord(text);
  } catch (error) {
    if (error instanceof UnreadableRecord && !error.newer) return undefined;
    throw error;
  }
}

async function readJobs(records: StreamView): Promise<Map<string, KnownJob>> {
  const jobs = new Map<string, KnownJob>();
  for await (const message of records.messages('>')) {
    const record = readable(message.string());
    if (!record) continue;
    const { id, state, attempt, table, job, submittedAt } = record;
    jobs.set(id, {
      id,
      ended: hasEnded(state),
      attempt,
      tables: [table, ...(job.attachments ?? []).map(({ hash }) => hash)],
      submitted: Date.parse(submittedAt),
      written: message.time.getTime(),
      subject: message.subject,
      revision: message.seq,
    });
  }
  return jobs;
}

async function total<Item>(items: readonly Item[], count: (item: Item) => Promise<number>): Promise<number> {
  let sum = 0;
  for (const item of items) sum += await count(item);
  return sum;
}

/** A submission that was cut off between its record and its message would otherwise wait, and hold the rest, for ever. */
async function queueStranded({ jetstream, manager }: Broker, waiting: readonly KnownJob[]): Promise<void> {
  if (waiting.length === 0) return;
  const queued = new Set<string>();
  for await (const message of new StreamView(manager, names.JOB_STREAM).messages('>')) queued.add(message.string());
  for (const { id } of waiting) if (!queued.has(id)) await retrying(() => jetstream.publish(names.JOB_SUBJECT, id));
}

export async function sweep(broker: Broker, retentionMs: number, now = Date.now()): Promise<Removed> {
  const records = new StreamView(broker.manager, `KV_${names.JOB_BUCKET}`);
  const tasks = new StreamView(broker.manager, names.TASK_STREAM);
  // Listed first, so that the job of each is among those read next.
  const taskSubjects = await tasks.subjects('>');
  const jobs = await readJobs(records);
  const cutoff = now - retentionMs;
  const unfinished = [...jobs.values()].filter(({ ended }) => !ended);
  const expired = new Set([...jobs.values()].filter(({ ended, written }) => ended && written < cutoff));
  // Whatever a job has made or reused was written after its submission.
  const margin = Math.min(retentionMs, GRACE_MS);
  const horizon = unfinished.reduce((time, { submitted }) => Math.min(time, submitted - margin), cutoff);
  const tables = new Set(unfinished.flatMap((job) => job.tables));
  const stalled = Math.min(horizon, now - GRACE_MS);

  const files = await broker.files.expire(stalled, (name, written) => {
    const job = jobs.get(name.split('/')[0]);
    if (!job) return written < cutoff;
    const abandoned = job.ended && written < job.written && !name.startsWith(names.fileName(job.id, job.attempt, ''));
    return abandoned || (expired.has(job) && written < cutoff);
  });
  const values = await broker.values.expire(stalled, (hash, written) => written < horizon && !tables.has(hash));
  const unwanted = taskSubjects.filter((subject) => jobs.get(subject.split('.').at(-1) ?? '')?.ended ?? true);
  const removed = {
    files: files.objects,
    values: values.objects,
    fragments: files.fragments + values.fragments,
    results: await new StreamView(broker.manager, `KV_${names.RESULT_BUCKET}`).removeBefore(horizon),
    tasks: await total(unwanted, async (subject) => {
      const last = await tasks.last(subject);
      return last && last.time.getTime() < cutoff ? tasks.remove(subject, last.seq) : 0;
    }),
    // Last, because a record's going frees its id, and with it the names of its files.
    jobs: await total([...expired], ({ subject, revision }) => records.remove(subject, revision)),
  };
  const waiting = unfinished.filter(({ attempt, written }) => attempt === 0 && written < now - GRACE_MS);
  await queueStranded(broker, waiting);
  return removed;
}

/** Sweeps now, and then at intervals until the service stops. */
export async function keepSweeping({ broker, log, stop }: Service, retentionMs: number): Promise<void> {
  const interval = Math.min(LONGEST_INTERVAL_MS, Math.max(SHORTEST_INTERVAL_MS, retentionMs / SWEEPS_PER_RETENTION));
  while (!stop.aborted) {
    try {
      const removed = await sweep(broker, retentionMs);
      if (Object.values(removed).some((count) => count > 0)) log.info({ removed }, 'removed expired data');
    } catch (error) {
      if (!stop.aborted) log.warn({ reason: messageOf(error) }, 'could not remove expired data');
    }
    await sleep(interval, undefined, { signal: stop, ref: false }).catch(() => undefined);
  }
}

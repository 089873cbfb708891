/** What every coordinator does for all jobs, since the one that should have done it may be dead. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/errors.js';
import { changeSubject, JOB_CONSUMER, JOB_STREAM } from '../../shared/protocol/names.js';
import type { Cluster } from './job-runner.js';
import { withdrawTasks } from './withdraw.js';

/** A running job changes many times a second, and is read once for all the changes in this time. */
const CHANGES_MS = 200;
const ORPHANS_MS = 5000;

/** Stops the tasks of each job that is cancelled, and tells `onCancel`. */
export function watchCancellations({ service, jobs }: Cluster, onCancel: (id: string) => void): void {
  const { broker, log } = service;
  const due = new Set<string>();
  const check = async (id: string): Promise<void> => {
    await sleep(CHANGES_MS, undefined, { ref: false });
    due.delete(id);
    if ((await jobs.get(id))?.record.state !== 'cancelled') return;
    onCancel(id);
    await withdrawTasks(broker, id);
  };
  broker.connection.subscribe(changeSubject('*'), {
    callback: (error, message) => {
      const id = error ? undefined : message.subject.split('.').at(-1);
      if (id === undefined || due.has(id)) return;
      due.add(id);
      check(id).catch((cause: unknown) => log.warn({ job: id, reason: messageOf(cause) }, 'could not check a job'));
    },
  });
}

/** A job that was never started, although nothing waits in the queue, was never queued. A second message is harmless. */
async function queueOrphans({ service, jobs }: Cluster): Promise<void> {
  const before = Date.now() - ORPHANS_MS;
  const { num_pending } = await service.broker.manager.consumers.info(JOB_STREAM, JOB_CONSUMER);
  if (num_pending > 0) return;
  for (const { id, submittedAt } of (await jobs.list({ state: 'queued', limit: Number.POSITIVE_INFINITY })).jobs) {
    const record = Date.parse(submittedAt) < before ? (await jobs.get(id))?.record : undefined;
    if (record?.attempt !== 0) continue;
    service.log.warn({ job: id }, 'queueing a job that was recorded but not queued');
    await jobs.submit(record);
  }
}

/** Runs until the service stops. */
export async function watchOrphans(cluster: Cluster): Promise<void> {
  const { log, stop } = cluster.service;
  while (!stop.aborted) {
    await queueOrphans(cluster).catch((error: unknown) =>
      log.warn({ reason: messageOf(error) }, 'could not look for jobs that were never queued'),
    );
    await sleep(ORPHANS_MS, undefined, { ref: false });
  }
}

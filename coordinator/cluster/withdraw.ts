/** Takes back a job's tasks. Any coordinator may do it, whichever one sent them. */
import { ABANDON_SUBJECT, TASK_STREAM, taskSubject } from '../../shared/protocol/names.js';
import type { Broker } from '../../shared/service/broker.js';
import { retrying } from '../../shared/service/retry.js';

/** Empties the job's part of the queue and stops its running tasks. */
export async function withdrawTasks({ manager, connection }: Broker, job: string): Promise<void> {
  // First as well as last, since a purge waits while JetStream has no leader.
  connection.publish(ABANDON_SUBJECT, job);
  await retrying(() => manager.streams.purge(TASK_STREAM, { filter: taskSubject('*', job) }));
  connection.publish(ABANDON_SUBJECT, job);
}

/** Removes what a coordinator of another version queued for the job, which this one could not use. */
export async function withdrawOtherVersions({ manager, fleet }: Broker, job: string): Promise<void> {
  const { state } = await retrying(() => manager.streams.info(TASK_STREAM, { subjects_filter: taskSubject('*', job) }));
  for (const filter of Object.keys(state.subjects ?? {})) {
    if (filter !== taskSubject(fleet, job)) await retrying(() => manager.streams.purge(TASK_STREAM, { filter }));
  }
}

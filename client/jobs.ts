/** Lists, reads and cancels the jobs of a cluster. */
import { InputError } from '../shared/errors.js';
import {
  type JobList,
  type JobState,
  type JobStatus,
  type JobSummary,
  MOST_LISTED_JOBS,
} from '../shared/protocol/api.js';
import { jobIdSchema } from '../shared/protocol/messages.js';
import { quote } from '../shared/wording.js';
import type { Connection } from './connection.js';

function pathOf(id: string): string {
  if (jobIdSchema.safeParse(id).success) return `jobs/${id}`;
  throw new InputError(`${quote(id)} is not a job's id, which is 20 hexadecimal digits; "lacuna jobs" lists them`);
}

export function jobStatus(connection: Connection, id: string): Promise<JobStatus> {
  return connection.json({ path: pathOf(id) });
}

export function cancelJob(connection: Connection, id: string): Promise<JobStatus> {
  return connection.json({ path: `${pathOf(id)}/cancel`, body: '' });
}

/** The newest `limit` jobs, from as many pages as that takes. */
export async function listJobs(connection: Connection, limit: number, state?: JobState): Promise<JobList> {
  const jobs: JobSummary[] = [];
  const query = new URLSearchParams(state && { state });
  for (;;) {
    query.set('limit', String(Math.min(limit - jobs.length, MOST_LISTED_JOBS)));
    const page = await connection.json<JobList>({ path: `jobs?${query}` });
    jobs.push(...page.jobs);
    if (!page.next || page.jobs.length === 0 || jobs.length >= limit) return { ...page, jobs };
    query.set('before', page.next);
  }
}

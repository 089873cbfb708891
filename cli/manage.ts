/** What `lacuna jobs`, `status`, `result` and `cancel` do. */
import { join } from 'node:path';
import type { Connection } from '../client/connection.js';
import { cancelJob, jobStatus, listJobs } from '../client/jobs.js';
import { connect, type Remote } from '../client/remote.js';
import type { JobState } from '../shared/protocol/api.js';
import { jobListText, statusText } from './job-text.js';
import { printNotice } from './terminal.js';

interface Flags extends Remote {
  readonly json?: boolean;
}

function open(flags: Flags): Connection {
  return connect({ ...flags, onNotice: printNotice });
}

function print({ json }: Flags, body: object, text: string): void {
  process.stdout.write(json ? `${JSON.stringify(body, null, 2)}\n` : text);
}

export async function jobs(flags: Flags & { readonly limit: number; readonly state?: JobState }): Promise<void> {
  const list = await listJobs(open(flags), flags.limit, flags.state);
  const none = `There are no ${flags.state ? `${flags.state} ` : ''}jobs.\n`;
  print(flags, list, list.jobs.length > 0 ? jobListText(list.jobs) : none);
  if (list.next && !flags.json) printNotice('there are older jobs; raise --limit to see them');
}

export async function status(id: string, flags: Flags): Promise<void> {
  const found = await jobStatus(open(flags), id);
  print(flags, found, statusText(found));
}

export async function cancel(id: string, flags: Flags): Promise<void> {
  print(flags, await cancelJob(open(flags), id), `Job ${id} is cancelled.\n`);
}

export async function result(
  id: string,
  flags: Flags & { readonly out?: string; readonly quiet?: boolean },
): Promise<void> {
  const [{ fetchResult }, { watch }] = await Promise.all([import('../client/execute.js'), import('./watch.js')]);
  const out = flags.out ?? join('lacuna-results', id);
  await watch({ ...flags, out }, (listeners) => fetchResult(id, { ...flags, ...listeners, out }));
}

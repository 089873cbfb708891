/** Runs a job on a cluster: upload the table unless it is there, submit, follow by long polls, and download. */
import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { FileSink } from '../coordinator/executor.js';
import { fromFailure, RunError } from '../shared/errors.js';
import { hasEnded, type JobStatus, VALUE_CONTENT_TYPE } from '../shared/protocol/api.js';
import { isResultFileName, type JobSpec, MANIFEST_FILE, type Manifest, type Progress } from '../shared/protocol/job.js';
import type { EncodedTable, Value } from '../shared/protocol/value.js';
import { counted, quote } from '../shared/wording.js';
import { Connection } from './connection.js';

/** A poll is answered at once when the job changes. This bounds only how late a loss of workers is noticed. */
const POLL_SECONDS = 5;

/** A server, and who listens to what happens there. */
export interface Remote {
  readonly server: string;
  readonly token?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Says why the job is held up. */
  readonly onNotice?: (notice: string) => void;
  readonly onAccepted?: (id: string) => void;
}

interface Submission {
  readonly spec: JobSpec;
  readonly value: Value;
  readonly attached?: ReadonlyMap<string, EncodedTable>;
  readonly idempotencyKey?: string;
}

export type RemoteRun = Remote & Submission & { readonly sink: FileSink };

async function upload(connection: Connection, { hash, bytes }: Value): Promise<void> {
  const isThere = await connection.send({ path: `tables/${hash}`, allow: 404 }, async (chunks, status) => {
    await buffer(chunks);
    return status === 200;
  });
  if (!isThere) await connection.json({ path: 'tables', body: bytes, headers: { 'content-type': VALUE_CONTENT_TYPE } });
}

async function submit(connection: Connection, submission: Submission): Promise<JobStatus> {
  const { spec, value, attached, idempotencyKey = randomUUID() } = submission;
  for (const table of [submission, ...(attached?.values() ?? [])]) await upload(connection, table.value);
  const headers = { 'content-type': 'application/json', 'idempotency-key': idempotencyKey };
  return connection.json({ path: 'jobs', body: JSON.stringify({ ...spec, table: value.hash }), headers });
}

function noWorkerNotice({ id, workers: { otherVersions } }: JobStatus): string {
  const lack = otherVersions > 0 ? `runs the server's version (${counted(otherVersions, 'other')} alive)` : 'is alive';
  return `no worker ${lack}, so job ${id} is waiting; start one with "lacuna worker"`;
}

async function follow(
  connection: Connection,
  submitted: JobStatus,
  { onProgress, onNotice }: Remote,
): Promise<JobStatus> {
  let status = submitted;
  let hadWorkers = true;
  while (!hasEnded(status.state)) {
    if (hadWorkers && status.workers.count === 0) onNotice?.(noWorkerNotice(status));
    hadWorkers = status.workers.count > 0;
    if (status.progress.total > 0) onProgress?.(status.progress);
    status = await connection.json({ path: `jobs/${status.id}?after=${status.revision}&wait=${POLL_SECONDS}` });
  }
  if (status.progress.total > 0) onProgress?.(status.progress);
  return status;
}

async function download(connection: Connection, { id, files = [] }: JobStatus, sink: FileSink): Promise<Manifest> {
  for (const name of files.filter((file) => file !== MANIFEST_FILE)) {
    if (!isResultFileName(name)) throw new RunError(`the server offered a file named ${quote(name)}`);
    await connection.send({ path: `jobs/${id}/files/${name}` }, (chunks) => sink(name, chunks));
  }
  const manifest = await connection.send({ path: `jobs/${id}/files/${MANIFEST_FILE}` }, (chunks) => buffer(chunks));
  await sink(MANIFEST_FILE, [manifest]);
  return JSON.parse(manifest.toString()) as Manifest;
}

export function connect(remote: Remote): Connection {
  return new Connection(remote.server, remote.signal, remote.onNotice ?? (() => {}), remote.token);
}

/** Waits for a job to end, and downloads its result. */
export async function collect(
  connection: Connection,
  job: JobStatus,
  remote: Remote,
  sink: FileSink,
): Promise<Manifest> {
  remote.onAccepted?.(job.id);
  const status = await follow(connection, job, remote);
  if (status.state === 'cancelled') throw new RunError(`job ${status.id} was cancelled`);
  if (status.error) throw fromFailure(status.error);
  return download(connection, status, sink);
}

/** Gives the job's id without waiting for it. */
export async function submitRemote(run: Remote & Submission): Promise<string> {
  const status = await submit(connect(run), run);
  if (hasEnded(status.state))
    run.onNotice?.(`job ${status.id} has already ended, with the state ${quote(status.state)}`);
  else if (status.workers.count === 0) run.onNotice?.(noWorkerNotice(status));
  return status.id;
}

export async function runRemote(run: RemoteRun): Promise<Manifest> {
  const connection = connect(run);
  return collect(connection, await submit(connection, run), run, run.sink);
}

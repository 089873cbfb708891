/** Takes a job from its file or table to its result, on local threads or on a cluster. */
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as z from 'zod';
import type { FileSink } from '../coordinator/executor.js';
import { resolveJob, resolveOptions } from '../coordinator/resolve.js';
import { type JobRun, runPlan } from '../coordinator/run-job.js';
import { writeResult } from '../coordinator/write-result.js';
import { MODEL_FILE } from '../shared/analyses/apply/file.js';
import { InputError } from '../shared/errors.js';
import { secondsTaken } from '../shared/protocol/api.js';
import type { JobSpec, Manifest, Progress } from '../shared/protocol/job.js';
import { encodeTable } from '../shared/protocol/value.js';
import { readOptions } from '../shared/table/read-options.js';
import { asStack, joinStack } from '../shared/table/stack.js';
import type { Table } from '../shared/table/table.js';
import { callback, validate } from '../shared/validate.js';
import { defaultThreads } from '../worker/default-threads.js';
import type { TaskPool } from '../worker/pool.js';
import { pathOf, readInputs, type Sources } from './attachments.js';
import { LocalExecutor } from './local-executor.js';
import { checkModelPath, refuseResultPath, writeModel } from './model-output.js';
import { parseResultTable, readResultTable } from './read-result.js';
import type { Remote } from './remote.js';
import { ResultFolder } from './result-folder.js';

export interface Order extends Sources {
  readonly analysis: string;
  /** A file's path, or the table itself. */
  readonly data: string | Table;
  readonly seed?: unknown;
  readonly options?: unknown;
  readonly read?: unknown;
  readonly write?: unknown;
}

/** Where and how a job runs. None of it changes the result. */
export interface RunSettings {
  /** The folder for the result's files and for checkpoints. Without it, nothing is written. */
  readonly out?: string;
  /** Local threads; by default one for each core. */
  readonly threads?: number;
  /** The address of a coordinator, to run the job on its cluster. */
  readonly server?: string;
  /** The coordinator's token; by default LACUNA_TOKEN. */
  readonly token?: string;
  /** On a cluster, submissions with the same key make one job. */
  readonly idempotencyKey?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Says what the reader chose for a file, such as its code page, and why a job on a cluster is held up. */
  readonly onNotice?: (notice: string) => void;
  /** Gives the id of a job on a cluster, as soon as it has one. */
  readonly onAccepted?: (id: string) => void;
}

/** A finished job. A table is made or read only when asked for, since it may be large. */
export interface Outcome {
  readonly tables: ReadonlyMap<string, () => Promise<Table>>;
  readonly headline: readonly string[];
  readonly warnings: readonly string[];
  /** Reads the model file of a result that has one. */
  readonly model?: () => Promise<Uint8Array>;
  /** Of a job that was submitted earlier: how long it took. */
  readonly seconds?: number;
}

type Prepared = Omit<JobRun, 'executor'> & Pick<RunSettings, 'token' | 'onNotice' | 'onAccepted' | 'idempotencyKey'>;

const settingsSchema = z.strictObject({
  out: z.string().min(1).optional(),
  threads: z.int().min(1).max(1024).optional(),
  server: z.string().optional(),
  token: z.custom((token) => typeof token === 'string', 'give text').optional(),
  idempotencyKey: z
    .string()
    .regex(/^[!-~]{1,200}$/, 'give 1 to 200 ASCII characters, without spaces')
    .optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: callback.optional(),
  onNotice: callback.optional(),
  onAccepted: callback.optional(),
});

async function startPool(threads: number | undefined): Promise<TaskPool> {
  const { TaskPool } = await import('../worker/pool.js');
  return new TaskPool(threads ?? defaultThreads());
}

async function runLocally(job: Prepared, pool: TaskPool, folder: ResultFolder | undefined): Promise<Outcome> {
  // The report's libraries load while the threads start. A failure shows when the report is written.
  if (folder) import('../shared/report/render.js').catch(() => {});
  const result = await runPlan({ ...job, executor: new LocalExecutor(pool, folder?.checkpoints(job.value.hash)) });
  const [manifest] = await Promise.all([folder && writeResult(job, result, folder.sink), pool.close()]);
  const tables = Object.entries(result.tables).map(
    ([name, parts]) => [name, async () => joinStack(asStack(parts))] as const,
  );
  const model = result.files?.[MODEL_FILE];
  return {
    tables: new Map(tables),
    headline: result.headline ?? [],
    warnings: (manifest ?? result).warnings ?? [],
    ...(model instanceof Uint8Array && { model: async () => model }),
  };
}

/** The tables are read from the folder, or without one from `files`. */
function outcomeOf(
  manifest: Manifest,
  folder: ResultFolder | undefined,
  files = new Map<string, Uint8Array[]>(),
): Outcome {
  const tables = manifest.tables.map((entry) => {
    const read = (): Promise<Table> =>
      folder ? readResultTable(folder.path, entry) : parseResultTable(entry, files.get(entry.file) ?? [], entry.file);
    return [entry.name, read] as const;
  });
  const model = async (): Promise<Uint8Array> =>
    folder ? readFile(join(folder.path, MODEL_FILE)) : Buffer.concat(files.get(MODEL_FILE) ?? []);
  return {
    tables: new Map(tables),
    headline: manifest.headline,
    warnings: manifest.warnings,
    ...(manifest.files.includes(MODEL_FILE) && { model }),
  };
}

async function runOnServer(job: Prepared, server: string, folder: ResultFolder | undefined): Promise<Outcome> {
  const { runRemote } = await import('./remote.js');
  const files = new Map<string, Uint8Array[]>();
  const keep: FileSink = async (name, chunks) => {
    const kept: Uint8Array[] = [];
    for await (const chunk of chunks) kept.push(chunk);
    files.set(name, kept);
  };
  const manifest = await runRemote({ ...job, server, sink: folder?.sink ?? keep });
  return outcomeOf(manifest, folder, files);
}

function checkSettings(settings: RunSettings): void {
  const { server, threads, idempotencyKey } = validate(settingsSchema, settings);
  if (server !== undefined && threads !== undefined) {
    throw new InputError('threads: with a server, its workers set the number of threads; leave out one of the two');
  }
  if (server === undefined && idempotencyKey !== undefined) {
    throw new InputError('idempotencyKey: only a job on a cluster has one; give a server, or leave it out');
  }
}

function requestOf(order: Order): Promise<JobSpec> {
  return resolveOptions({ ...order, data: typeof order.data === 'string' ? basename(order.data) : 'table' });
}

/** Reads the job's tables and checks the request against them. `inputs` are the paths that were read. */
async function prepare(
  order: Order,
  request: JobSpec,
  { onNotice }: RunSettings,
): Promise<{ job: Prepared; inputs: readonly string[] }> {
  const { data } = order;
  const read = { ...validate(readOptions, order.read ?? {}, ['read']), onNotice };
  const { table, attached, paths } = await readInputs(request, data, order, read);
  const job = { spec: await resolveJob(request, table, attached), ...encodeTable(table), attached };
  return { job, inputs: typeof data === 'string' ? [data, ...paths] : paths };
}

function modelPathOf({ options: { saveModel } }: JobSpec, order: Order): string | undefined {
  return typeof saveModel === 'string' ? pathOf(saveModel, order) : undefined;
}

export async function execute(order: Order, settings: RunSettings): Promise<Outcome> {
  checkSettings(settings);
  const { out, threads, server, ...listeners } = settings;
  const request = await requestOf(order);
  // The threads start while the file is read.
  const pool = server === undefined ? await startPool(threads) : undefined;
  let folder: ResultFolder | undefined;
  try {
    const prepared = await prepare(order, request, settings);
    const job = { ...prepared.job, ...listeners };
    const modelPath = modelPathOf(request, order);
    if (modelPath && out !== undefined) refuseResultPath(modelPath, out);
    if (modelPath) await checkModelPath(modelPath, prepared.inputs);
    if (out !== undefined) folder = new ResultFolder(out, prepared.inputs);
    const outcome = await (pool ? runLocally(job, pool, folder) : runOnServer(job, server as string, folder));
    if (modelPath && outcome.model) await writeModel(modelPath, await outcome.model(), prepared.inputs);
    return outcome;
  } finally {
    await Promise.all([pool?.close(), folder?.close()]);
  }
}

/** Leaves a job with a cluster, and gives its id. */
export async function submit(order: Order, settings: RunSettings & Remote): Promise<string> {
  checkSettings(settings);
  const { job } = await prepare(order, await requestOf(order), settings);
  const modelPath = modelPathOf(job.spec, order);
  if (modelPath) settings.onNotice?.(`a detached job does not write ${modelPath}; its result will hold ${MODEL_FILE}`);
  return (await import('./remote.js')).submitRemote({ ...job, ...settings });
}

/** Waits for a job that a cluster already has, and downloads its result. */
export async function fetchResult(id: string, settings: Remote & { readonly out: string }): Promise<Outcome> {
  const [{ collect, connect }, { jobStatus }] = await Promise.all([import('./remote.js'), import('./jobs.js')]);
  const connection = connect(settings);
  const found = await jobStatus(connection, id);
  const folder = new ResultFolder(settings.out);
  try {
    const manifest = await collect(connection, found, settings, folder.sink);
    return { ...outcomeOf(manifest, folder), seconds: secondsTaken(found) };
  } finally {
    await folder.close();
  }
}

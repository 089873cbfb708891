/** /v1/jobs: submit a job, follow it, and fetch its files. Any coordinator answers for any job. */
import { randomUUID } from 'node:crypto';
import { extname } from 'node:path';
import { text } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';
import { InputError, messageOf } from '../../shared/errors.js';
import type { JobStatus } from '../../shared/protocol/api.js';
import { hashOf } from '../../shared/protocol/codec.js';
import { hashSchema, namedSchema } from '../../shared/protocol/messages.js';
import { fileName } from '../../shared/protocol/names.js';
import { toWebStream } from '../../shared/service/blobs.js';
import { errorResponse } from '../../shared/service/http.js';
import { writeOptions } from '../../shared/table/write-options.js';
import { validate } from '../../shared/validate.js';
import { counted, quote, suggest } from '../../shared/wording.js';
import type { Cluster } from '../cluster/job-runner.js';
import type { StoredJob } from '../cluster/job-store.js';
import { resolveJob, resolveOptions } from '../resolve.js';
import { checkGridSize } from './grid-size.js';
import { checkNesting, type Limits, limitedBody } from './limits.js';

/** A job's record must fit in one NATS message. */
const SUBMISSION_MB = 0.5;
const RETRY_AFTER_SECONDS = 30;
/** A report holds users' text. Sandboxed, it runs no script, loads nothing, and has no part in the API's origin. */
const FILE_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'";

const CONTENT_TYPES = new Map([
  ['.csv', 'text/csv; charset=utf-8'],
  ['.html', 'text/html; charset=utf-8'],
  ['.json', 'application/json'],
]);

export const submissionSchema = z.strictObject({
  analysis: z.string(),
  table: hashSchema,
  data: z.string().default('table').describe('a name for the report; it is never opened'),
  seed: z.unknown().optional(),
  options: z.unknown().optional(),
  write: writeOptions.optional(),
  attachments: z.array(namedSchema).optional(),
  plugins: z.array(namedSchema).optional(),
});

export const waitSchema = z.object({
  wait: z.coerce.number().min(0).max(60).default(0).describe('seconds to hold the answer until the job ends'),
  after: z.coerce.number().optional().describe('answer as soon as the revision passes this'),
});

export function statusOf({ roster }: Cluster, { record, revision }: StoredJob): JobStatus {
  const { attempt, crashes, sequence, ...shown } = record;
  return { ...shown, revision, workers: roster.workers() };
}

export function noSuchJob(id: string): Response {
  return errorResponse(404, `there is no job ${quote(id)}`);
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch (error) {
    throw new InputError(`the request's body is not JSON: ${messageOf(error)}`);
  }
}

async function readSubmission(request: Request): Promise<z.output<typeof submissionSchema>> {
  const body = parseJson(await text(limitedBody(request, SUBMISSION_MB, 'give shorter options')));
  checkNesting(body);
  return validate(submissionSchema, body);
}

/** A repeated submission adds nothing to the queue, so it is answered even when that is full. */
async function checkRoom({ jobs }: Cluster, id: string, { maxQueuedJobs }: Limits): Promise<void> {
  if ((await jobs.countUnfinished(maxQueuedJobs)) < maxQueuedJobs || (await jobs.get(id))) return;
  const message = `the queue is full, at its limit of ${counted(maxQueuedJobs, 'unfinished job')} (--max-queued-jobs)`;
  throw new HTTPException(429, { res: errorResponse(429, message, { 'retry-after': String(RETRY_AFTER_SECONDS) }) });
}

async function submit(cluster: Cluster, incoming: Request, limits: Limits): Promise<StoredJob> {
  const { table, attachments, ...request } = await readSubmission(incoming);
  const id = hashOf(incoming.headers.get('idempotency-key') || randomUUID()).slice(0, 20);
  await checkGridSize(await resolveOptions(request), limits);
  await checkRoom(cluster, id, limits);
  const attached = await cluster.tables.getNamed(attachments);
  const job = await resolveJob(request, (await cluster.tables.get(table)).table, attached);
  const stored = await cluster.jobs.submit({
    id,
    state: 'queued',
    job,
    table,
    submittedAt: new Date().toISOString(),
    progress: { stage: 'queued', done: 0, total: 0, reused: 0 },
    attempt: 0,
    crashes: 0,
  });
  if (stored.record.table !== table || !isDeepStrictEqual(stored.record.job, job)) {
    throw new InputError(`Idempotency-Key: it was used for a different job, ${stored.record.id}; give a new key`);
  }
  return stored;
}

async function download({ service }: Cluster, { record }: StoredJob, name: string): Promise<Response> {
  const { id, state, attempt, files } = record;
  if (!files) return errorResponse(409, `job ${id} has no files, because its state is ${quote(state)}`);
  if (!files.includes(name))
    return errorResponse(404, `the result has no file ${quote(name)}; ${suggest(name, files)}`);
  const blob = await service.broker.files.open(fileName(id, attempt, name));
  if (!blob) return errorResponse(410, `${name} has gone from the store; submit the job again`);
  const headers = {
    'content-type': CONTENT_TYPES.get(extname(name)) ?? 'application/octet-stream',
    'content-length': String(blob.size),
    'content-security-policy': FILE_POLICY,
  };
  return new Response(toWebStream(blob.chunks), { headers });
}

export function jobRoutes(cluster: Cluster, limits: Limits): Hono {
  return new Hono()
    .post('/', async (context) => {
      const job = await submit(cluster, context.req.raw, limits);
      return context.json(statusOf(cluster, job), 202, { location: `/v1/jobs/${job.record.id}` });
    })
    .get('/:id', async (context) => {
      const id = context.req.param('id');
      const { wait, after = Number.POSITIVE_INFINITY } = validate(waitSchema, context.req.query());
      const job = await (wait > 0 ? cluster.jobs.wait(id, after, wait * 1000) : cluster.jobs.get(id));
      return job ? context.json(statusOf(cluster, job)) : noSuchJob(id);
    })
    .get('/:id/files/:name', async (context) => {
      const { id, name } = context.req.param();
      const job = await cluster.jobs.get(id);
      return job ? download(cluster, job, name) : noSuchJob(id);
    });
}

/** The API's answers as schemas, for its OpenAPI description. The compiler holds each to the type that is served. */
import * as z from 'zod';
import {
  type ErrorBody,
  JOB_STATES,
  type JobList,
  type JobStatus,
  type WorkerList,
} from '../../shared/protocol/api.js';
import { hashSchema, namedSchema } from '../../shared/protocol/messages.js';

const count = z.int().min(0);
const state = z.enum(JOB_STATES);
const failure = z.object({ kind: z.enum(['input', 'run']), message: z.string() });

const job = z.object({
  analysis: z.string(),
  data: z.string(),
  seed: z.int(),
  options: z.record(z.string(), z.unknown()),
  attachments: z.array(namedSchema).optional(),
  plugins: z.array(namedSchema).optional(),
});

const outline = z.object({
  id: z.string(),
  state,
  submittedAt: z.string().meta({ format: 'date-time' }),
  finishedAt: z.string().meta({ format: 'date-time' }).optional(),
  progress: z.object({ stage: z.string(), done: count, total: count, reused: count }),
  error: failure.optional(),
});

export const answerSchemas = {
  Error: z.object({ error: failure }) satisfies z.ZodType<ErrorBody>,
  Table: z.object({ table: hashSchema }),
  UploadedTable: z.object({ table: hashSchema, rows: count, columns: count, notices: z.array(z.string()).optional() }),
  JobStatus: outline.extend({
    revision: count.describe('grows with every change'),
    job: job.describe('the job, with its defaults filled in'),
    table: hashSchema,
    files: z.array(z.string()).optional().describe('the files of a job that is done'),
    workers: z.object({ count, threads: count, otherVersions: count }),
  }) satisfies z.ZodType<JobStatus>,
  JobList: z.object({
    jobs: z.array(outline.extend({ analysis: z.string(), data: z.string() })),
    next: z.string().optional().describe('give this as "before" for older jobs'),
    counts: z.record(state, count),
  }) satisfies z.ZodType<JobList>,
  WorkerList: z.object({
    workers: z.array(z.object({ id: z.string(), threads: count, fleet: z.string(), sameVersion: z.boolean() })),
  }) satisfies z.ZodType<WorkerList>,
};

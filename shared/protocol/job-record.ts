/** A job as the cluster stores it. It is JSON, because options are keyed by users' column names. */
import * as z from 'zod';
import { RunError } from '../errors.js';
import { JOB_STATES, type JobStatus } from './api.js';
import { failureSchema, hashSchema, jobIdSchema, namedSchema } from './messages.js';

const FORMAT_VERSION = 1;

export interface JobRecord extends Omit<JobStatus, 'revision' | 'workers'> {
  /** Grows whenever a coordinator takes the job. Only the holder of the latest attempt may write. */
  readonly attempt: number;
  /** Attempts in a row that ended without getting further or handing the job back. */
  readonly crashes: number;
  /** The place in the job stream of the message that the job runs under. Any other is a duplicate. */
  readonly sequence?: number;
}

const count = z.int().min(0);
const recordSchema = z.object({
  id: jobIdSchema,
  state: z.enum(JOB_STATES),
  job: z.object({
    analysis: z.string(),
    data: z.string(),
    seed: z.number(),
    options: z.object({}),
    attachments: z.array(namedSchema).optional(),
    plugins: z.array(namedSchema).optional(),
  }),
  table: hashSchema,
  submittedAt: z.iso.datetime(),
  progress: z.object({ stage: z.string(), done: count, total: count, reused: count }),
  files: z.array(z.string()).optional(),
  error: failureSchema.optional(),
  attempt: count,
  crashes: count,
  sequence: count.optional(),
});

/** A record that this coordinator cannot read. If it is `newer`, another may. */
export class UnreadableRecord extends RunError {
  constructor(
    message: string,
    readonly newer = false,
  ) {
    super(message);
  }
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}

export function encodeJobRecord(record: JobRecord): string {
  return JSON.stringify({ formatVersion: FORMAT_VERSION, ...record });
}

export function decodeJobRecord(text: string): JobRecord {
  const { formatVersion, ...record } = parseObject(text);
  if (typeof formatVersion === 'number' && formatVersion > FORMAT_VERSION) {
    const message = `the job's record has format version ${formatVersion}; upgrade this coordinator to read it`;
    throw new UnreadableRecord(message, true);
  }
  if (formatVersion !== FORMAT_VERSION || !recordSchema.safeParse(record).success) {
    throw new UnreadableRecord("the job's record is damaged; submit the job again");
  }
  // Not the schema's copy, which would drop the options, and any field that a later version has added.
  return record as unknown as JobRecord;
}

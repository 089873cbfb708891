/** A job as the cluster stores it. It is JSON, because options are keyed by users' column names. */
import { RunError } from '../errors.js';
import type { JobStatus } from './api.js';

const FORMAT_VERSION = 1;

export interface JobRecord extends Omit<JobStatus, 'revision' | 'workers'> {
  /** Grows whenever a coordinator takes the job. Only the holder of the latest attempt may write. */
  readonly attempt: number;
  /** Attempts that ended without handing the job back. */
  readonly crashes: number;
  /** The place in the job stream of the message that the job runs under. Any other is a duplicate. */
  readonly sequence?: number;
}

export function encodeJobRecord(record: JobRecord): string {
  return JSON.stringify({ formatVersion: FORMAT_VERSION, ...record });
}

export function decodeJobRecord(text: string): JobRecord {
  const { formatVersion, ...record } = JSON.parse(text) as JobRecord & { formatVersion: unknown };
  if (formatVersion !== FORMAT_VERSION) {
    throw new RunError(`the job's record has format version ${formatVersion}; upgrade this coordinator to read it`);
  }
  return record;
}

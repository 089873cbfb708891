/** The bodies of the HTTP API, which the coordinator and the client share. */
import type { Failure } from '../errors.js';
import type { JobSpec, Progress } from './job.js';

/** The content type of a table that is uploaded as an encoded value rather than as CSV. */
export const VALUE_CONTENT_TYPE = 'application/vnd.lacuna.value';

export type JobState = 'queued' | 'running' | 'done' | 'failed';

export interface JobStatus {
  readonly id: string;
  /** Grows with every change. */
  readonly revision: number;
  readonly state: JobState;
  readonly job: JobSpec;
  /** The hash of the table. */
  readonly table: string;
  readonly submittedAt: string;
  readonly finishedAt?: string;
  readonly progress: Progress;
  /** Of a job that is done: its files, with the manifest last. */
  readonly files?: readonly string[];
  /** Of a job that has failed. */
  readonly error?: Failure;
  /** The live workers that run the coordinator's engine version, their threads, and the live workers that do not. */
  readonly workers: { readonly count: number; readonly threads: number; readonly otherVersions: number };
}

/** The body of every answer with a status of 400 or more. */
export interface ErrorBody {
  readonly error: Failure;
}

export function hasEnded(state: JobState): boolean {
  return state === 'done' || state === 'failed';
}

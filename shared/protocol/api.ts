/** The bodies of the HTTP API, which the coordinator and the client share. */
import type { Failure } from '../errors.js';
import type { JobSpec, Progress } from './job.js';

/** The content type of a table that is uploaded as an encoded value rather than as CSV. */
export const VALUE_CONTENT_TYPE = 'application/vnd.lacuna.value';

export const JOB_STATES = ['queued', 'running', 'done', 'failed', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];

export const DEFAULT_LISTED_JOBS = 50;
export const MOST_LISTED_JOBS = 1000;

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

/** A job in a list. A long name or reason is cut short. */
export type JobSummary = Pick<JobStatus, 'id' | 'state' | 'submittedAt' | 'finishedAt' | 'progress' | 'error'> &
  Pick<JobSpec, 'analysis' | 'data'>;

export interface JobQuery {
  readonly state?: JobState;
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly before?: string;
}

export interface JobList {
  /** Newest first. */
  readonly jobs: readonly JobSummary[];
  /** Present if there are older jobs. */
  readonly next?: string;
  /** Of all jobs, whatever the query. */
  readonly counts: Readonly<Record<JobState, number>>;
}

export interface WorkerSummary {
  readonly id: string;
  readonly threads: number;
  /** Shared by the workers that run the same engine version. */
  readonly fleet: string;
  /** Whether it runs the coordinator's engine version, and so takes its tasks. */
  readonly sameVersion: boolean;
}

export interface WorkerList {
  readonly workers: readonly WorkerSummary[];
}

/** The body of every answer with a status of 400 or more. */
export interface ErrorBody {
  readonly error: Failure;
}

export function hasEnded(state: JobState): boolean {
  return state === 'done' || state === 'failed' || state === 'cancelled';
}

/** From a job's submission to its end, or to now. */
export function secondsTaken({ submittedAt, finishedAt }: Pick<JobStatus, 'submittedAt' | 'finishedAt'>): number {
  return Math.max(0, (finishedAt ? Date.parse(finishedAt) : Date.now()) - Date.parse(submittedAt)) / 1000;
}

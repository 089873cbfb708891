/** The names of everything that Lacuna keeps or sends in NATS. */

export const JOB_STREAM = 'LACUNA_JOBS';
export const JOB_SUBJECT = 'lacuna.jobs';
/** Coordinators of all versions share one consumer, so a job outlives an upgrade. */
export const JOB_CONSUMER = 'coordinators';

export const TASK_STREAM = 'LACUNA_TASKS';

export const RESERVE_STREAM = 'LACUNA_RESERVE';
export const RESERVE_SUBJECT = 'lacuna.reserve';

export const JOB_BUCKET = 'lacuna_jobs';
export const RESULT_BUCKET = 'lacuna_results';
export const VALUE_STORE = 'lacuna_values';
export const FILE_STORE = 'lacuna_files';

/** Workers announce themselves here, every few seconds and in answer to a roll call. */
export const PRESENCE_SUBJECT = 'lacuna.workers.presence';
export const ROLL_CALL_SUBJECT = 'lacuna.workers.roll-call';
/** Carries the id of a job whose running tasks are no longer wanted. */
export const ABANDON_SUBJECT = 'lacuna.workers.abandon';

/** A fleet is the workers that run the same code. Its name is a subject token, and the name of its consumer. */
export function fleetName(engineVersion: string): string {
  return engineVersion.replace(/[^A-Za-z0-9]/g, '-');
}

export function taskSubject(fleet: string, job: string): string {
  return `lacuna.tasks.${fleet}.${job}`;
}

export function replySubject(job: string): string {
  return `lacuna.replies.${job}`;
}

/** Says that a job's record has been rewritten. */
export function changeSubject(job: string): string {
  return `lacuna.changes.${job}`;
}

/** Each attempt at a job writes its own files, so a coordinator that was taken for dead cannot spoil another's. */
export function fileName(job: string, attempt: number, file: string): string {
  return `${job}/${attempt}/${file}`;
}

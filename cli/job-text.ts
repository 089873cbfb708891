/** Jobs as text for the terminal. */
import { hasEnded, type JobStatus, type JobSummary, secondsTaken } from '../shared/protocol/api.js';
import { counted, displayText, durationText } from '../shared/wording.js';
import { printable } from './terminal.js';

const LONGEST_DATA = 32;

function aligned(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('  '));
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}

function progressText({ state, progress: { stage, done, total } }: Pick<JobStatus, 'state' | 'progress'>): string {
  if (total === 0) return '';
  return hasEnded(state) ? `${done}/${total}` : `${stage} ${done}/${total}`;
}

export function jobListText(jobs: readonly JobSummary[]): string {
  const rows = jobs.map((job) => [
    job.id,
    job.state,
    job.analysis,
    displayText(job.data, LONGEST_DATA),
    job.submittedAt.replace(/\.\d+Z$/, 'Z'),
    durationText(secondsTaken(job)),
    job.error ? displayText(job.error.message) : progressText(job),
  ]);
  return aligned([['job', 'state', 'analysis', 'data', 'submitted', 'time', 'progress'], ...rows]);
}

export function statusText(status: JobStatus): string {
  const { id, state, job, submittedAt, finishedAt, progress, files, error, workers } = status;
  const facts = [
    ['job', id],
    ['state', state],
    ['reason', error?.message],
    ['analysis', job.analysis],
    ['data', job.data],
    ['seed', String(job.seed)],
    ['submitted', submittedAt],
    ['ended', finishedAt],
    ['time', durationText(secondsTaken(status))],
    ['progress', progressText(status) + (progress.reused > 0 ? `, ${progress.reused} reused` : '')],
    ['workers', hasEnded(state) ? '' : `${workers.count}, with ${counted(workers.threads, 'thread')}`],
    ['files', files?.join(', ')],
  ];
  return aligned(facts.filter((fact): fact is string[] => Boolean(fact[1])));
}

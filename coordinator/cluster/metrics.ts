/** What a coordinator tells Prometheus. No label holds anything that a user chose. */
import { Gauge, Histogram, type Registry } from 'prom-client';
import type { Progress } from '../../shared/protocol/job.js';
import type { JobRecord } from '../../shared/protocol/job-record.js';
import { liveGauge, outcomeCounter } from '../../shared/service/metrics.js';
import type { Roster } from './roster.js';

const SECONDS_BUCKETS = [0.05, 0.25, 1, 5, 15, 60, 300, 1800, 7200, 28_800];

type Outcome = 'done' | 'failed' | 'cancelled';

export interface JobMetrics {
  started(record: JobRecord): void;
  ended(record: JobRecord, outcome: Outcome): void;
}

/** Clocks of different coordinators may disagree a little. */
function secondsSince(time: string): number {
  return Math.max(0, (Date.now() - Date.parse(time)) / 1000);
}

/** `running` gives the progress of each job that this coordinator holds. */
export function jobMetrics(metrics: Registry, roster: Roster, running: () => readonly Progress[]): JobMetrics {
  const histogram = (name: string, help: string): Histogram =>
    new Histogram({ name, help, buckets: SECONDS_BUCKETS, registers: [metrics] });
  const count = outcomeCounter<Outcome>(metrics, 'lacuna_jobs_total', 'Jobs that ended, by outcome.', [
    'done',
    'failed',
    'cancelled',
  ]);
  const wait = histogram('lacuna_job_wait_seconds', 'Time from the submission of a job to its first start.');
  const duration = histogram('lacuna_job_duration_seconds', 'Time from the submission of a job to its result.');
  const lastSuccess = new Gauge({
    name: 'lacuna_last_success_timestamp_seconds',
    help: 'When this coordinator last finished a job; 0 if it has not yet.',
    registers: [metrics],
  });
  liveGauge(metrics, 'lacuna_jobs_running', 'Jobs that this coordinator holds.', () => running().length);
  liveGauge(
    metrics,
    'lacuna_backlog_tasks',
    "Unfinished tasks of this coordinator's jobs, those not yet queued included.",
    () => running().reduce((sum, { total, done }) => sum + total - done, 0),
  );
  liveGauge(
    metrics,
    'lacuna_live_workers',
    "Live workers of this coordinator's version.",
    () => roster.workers().count,
  );
  liveGauge(metrics, 'lacuna_live_threads', 'The threads of those workers.', () => roster.workers().threads);
  return {
    started({ attempt, submittedAt }): void {
      if (attempt === 1) wait.observe(secondsSince(submittedAt));
    },
    ended({ submittedAt }, outcome): void {
      count(outcome);
      if (outcome !== 'done') return;
      duration.observe(secondsSince(submittedAt));
      lastSuccess.setToCurrentTime();
    },
  };
}

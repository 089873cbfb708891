/** Runs the jobs that this coordinator takes from the queue. A job that was begun elsewhere is simply run again. */
import type { JsMsg } from '@nats-io/jetstream';
import type { Logger } from 'pino';
import { pluginFault } from '../../shared/analyses/plugins.js';
import { InputError, RunError, toFailure } from '../../shared/errors.js';
import type { JobRecord } from '../../shared/protocol/job-record.js';
import { fileName } from '../../shared/protocol/names.js';
import { taskCounter } from '../../shared/service/metrics.js';
import { isTransient } from '../../shared/service/retry.js';
import type { Service } from '../../shared/service/service.js';
import type { FileSink } from '../executor.js';
import { runJob } from '../run-job.js';
import { Claim } from './claim.js';
import { ClusterExecutor, type ExecutorContext } from './executor.js';
import type { JobStore } from './job-store.js';
import { type JobMetrics, jobMetrics } from './metrics.js';
import type { Roster } from './roster.js';
import type { Tables } from './tables.js';

const MAX_CRASHES = 5;

export interface Cluster {
  readonly service: Service;
  readonly jobs: JobStore;
  readonly tables: Tables;
  readonly roster: Roster;
}

type Ending = Pick<JobRecord, 'files' | 'error'> & { readonly state: 'done' | 'failed' };

export class JobRunner {
  private readonly running = new Map<Claim, AbortController>();
  private readonly executorContext: ExecutorContext;
  private readonly metrics: JobMetrics;

  constructor(private readonly cluster: Cluster) {
    const { broker, metrics, stop } = cluster.service;
    const countTask = taskCounter(metrics, ['reused']);
    const liveThreads = (): number => cluster.roster.workers().threads;
    this.executorContext = { broker, liveThreads, onReuse: () => countTask('reused') };
    this.metrics = jobMetrics(metrics, cluster.roster, () => [...this.running.keys()].map(({ progress }) => progress));
    stop.addEventListener('abort', () => {
      for (const controller of this.running.values()) controller.abort();
    });
  }

  async handle(message: JsMsg): Promise<void> {
    const { jobs, service } = this.cluster;
    const claim = await Claim.take(jobs, message.string(), message.seq);
    if (!claim) return message.ack();
    const { id, job, attempt } = claim.record;
    const log = service.log.child({ job: id });
    log.info({ analysis: job.analysis, attempt }, 'job started');
    this.metrics.started(claim.record);

    const executor = new ClusterExecutor(this.executorContext, id);
    const ending = await this.attempt(claim, executor, log);
    const recorded = await claim.write(
      ending ? { ...ending, finishedAt: new Date().toISOString() } : { state: 'queued' },
    );
    // The message is the new holder's now, and must be left alone.
    if (!recorded) return log.warn('job taken over by another coordinator');
    if (!ending) {
      log.info('job handed back');
      return message.nak();
    }
    this.metrics.ended(claim.record, ending.state);
    log.info(
      { tasks: claim.progress.done, reused: claim.progress.reused, reason: ending.error?.message },
      `job ${ending.state}`,
    );
    if (ending.state === 'failed') await executor.abandon();
    message.ack();
  }

  /** Gives nothing if the job was interrupted, and throws if NATS failed it in a way that may pass. */
  private async attempt(claim: Claim, executor: ClusterExecutor, log: Logger): Promise<Ending | undefined> {
    const controller = new AbortController();
    this.running.set(claim, controller);
    claim.lost.addEventListener('abort', () => controller.abort());
    if (this.cluster.service.stop.aborted) controller.abort();
    try {
      return { state: 'done', files: await this.run(claim, executor, controller.signal) };
    } catch (error) {
      if (controller.signal.aborted) return undefined;
      if (isTransient(error)) throw error;
      if (!(error instanceof InputError || error instanceof RunError)) log.error({ err: error }, 'unexpected error');
      return { state: 'failed', error: toFailure(error) };
    } finally {
      this.running.delete(claim);
      executor.close();
    }
  }

  private async run(claim: Claim, executor: ClusterExecutor, signal: AbortSignal): Promise<string[]> {
    const { id, job: spec, attempt, crashes } = claim.record;
    if (crashes >= MAX_CRASHES) {
      throw new RunError(`the job was given up after losing its coordinator or NATS ${crashes} times; see their logs`);
    }
    const fault = pluginFault(spec.plugins ?? [], 'the coordinator');
    if (fault) throw new RunError(fault);
    const { table, value } = await this.cluster.tables.get(claim.record.table);
    const attached = await this.cluster.tables.getNamed(spec.attachments);
    const files: string[] = [];
    const sink: FileSink = async (name, chunks) => {
      await this.cluster.service.broker.files.write(fileName(id, attempt, name), chunks);
      files.push(name);
    };
    await runJob({
      spec,
      table,
      value,
      attached,
      executor,
      sink,
      signal,
      onProgress: (progress) => claim.report(progress),
    });
    return files;
  }
}

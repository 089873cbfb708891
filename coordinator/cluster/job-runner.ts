/** Runs the jobs that this coordinator takes from the queue. A job that was begun elsewhere is simply run again. */
import type { JsMsg } from '@nats-io/jetstream';
import type { Logger } from 'pino';
import { pluginFault } from '../../shared/analyses/plugins.js';
import { InputError, RunError, toFailure } from '../../shared/errors.js';
import type { JobSpec } from '../../shared/protocol/job.js';
import { type JobRecord, UnreadableRecord } from '../../shared/protocol/job-record.js';
import { fileName } from '../../shared/protocol/names.js';
import type { EncodedTable } from '../../shared/protocol/value.js';
import { taskCounter } from '../../shared/service/metrics.js';
import { isTransient } from '../../shared/service/retry.js';
import type { Service } from '../../shared/service/service.js';
import type { Table } from '../../shared/table/table.js';
import type { FileSink } from '../executor.js';
import { resolveJob } from '../resolve.js';
import { runJob } from '../run-job.js';
import { Claim } from './claim.js';
import { Dispatcher } from './dispatcher.js';
import { ClusterExecutor, type ExecutorContext } from './executor.js';
import type { JobStore } from './job-store.js';
import { type JobMetrics, jobMetrics } from './metrics.js';
import type { Roster } from './roster.js';
import type { Tables } from './tables.js';
import { watchCancellations, watchOrphans } from './watch.js';
import { withdrawOtherVersions, withdrawTasks } from './withdraw.js';

const MAX_CRASHES = 5;
const CONFIRM_MS = 3000;
/** Within both limits a job gives up its slot once it has its tables, so that the jobs behind it need not wait for it. */
const MAX_LIGHT_JOBS = 1000;
const MAX_LIGHT_BYTES = 256 * 2 ** 20;
/** A job whose record only a later version can read is offered again for about a day. */
const NEWER_RECORD = { pauseMs: 10_000, deliveries: 8640 };

export interface Cluster {
  readonly service: Service;
  readonly jobs: JobStore;
  readonly tables: Tables;
  readonly roster: Roster;
}

type Ending = Pick<JobRecord, 'files' | 'error'> & { readonly state: 'done' | 'failed' };

export class JobRunner {
  private readonly running = new Map<Claim, AbortController>();
  /** The jobs that have given up their slots, with the bytes of their tables. */
  private readonly light = new Map<Claim, number>();
  private readonly executorContext: ExecutorContext;
  private readonly metrics: JobMetrics;

  constructor(private readonly cluster: Cluster) {
    const { broker, metrics, stop } = cluster.service;
    const countTask = taskCounter(metrics, ['reused']);
    const dispatcher = new Dispatcher(() => cluster.roster.workers().threads);
    this.executorContext = { broker, dispatcher, onReuse: () => countTask('reused') };
    this.metrics = jobMetrics(metrics, cluster.roster, () => [...this.running.keys()].map(({ progress }) => progress));
    stop.addEventListener('abort', () => {
      for (const controller of this.running.values()) controller.abort();
    });
    watchCancellations(cluster, (id) => {
      for (const [claim, controller] of this.running) if (claim.record.id === id) controller.abort();
    });
    void watchOrphans(cluster);
  }

  async handle(message: JsMsg, freeSlot: () => void): Promise<void> {
    try {
      await this.hold(message, freeSlot);
    } catch (error) {
      if (!(error instanceof UnreadableRecord)) throw error;
      this.cluster.service.log.error({ job: message.string(), reason: error.message }, 'cannot read a job');
      if (error.newer && message.info.deliveryCount < NEWER_RECORD.deliveries) message.nak(NEWER_RECORD.pauseMs);
      else message.term();
    }
  }

  private async hold(message: JsMsg, freeSlot: () => void): Promise<void> {
    const { jobs, service } = this.cluster;
    const claim = await Claim.take(jobs, message.string(), message.seq);
    if (!claim) {
      await this.endIfCancelled(message, () => withdrawTasks(service.broker, message.string()));
      return message.ack();
    }
    const { id, job, attempt } = claim.record;
    const log = service.log.child({ job: id });
    log.info({ analysis: job.analysis, attempt }, 'job started');
    this.metrics.started(claim.record);

    const executor = new ClusterExecutor(this.executorContext, {
      id,
      resumed: attempt > 1,
      remaining: () => claim.progress.total - claim.progress.done,
    });
    const ending = await this.attempt(claim, executor, log, freeSlot);
    const recorded = await claim.write(
      ending ? { ...ending, finishedAt: new Date().toISOString() } : { state: 'queued' },
    );
    if (!recorded && (await this.endIfCancelled(message, () => executor.abandon()))) return message.ack();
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

  /** Whoever takes a cancelled job's message off the queue counts the job, so that it is counted once. */
  private async endIfCancelled(message: JsMsg, withdraw: () => Promise<void>): Promise<boolean> {
    const record = (await this.cluster.jobs.get(message.string()))?.record;
    if (record?.state !== 'cancelled' || (record.sequence ?? message.seq) !== message.seq) return false;
    await withdraw();
    this.metrics.ended(record, 'cancelled');
    this.cluster.service.log.info({ job: record.id }, 'job cancelled');
    return true;
  }

  /** Gives nothing if the job was interrupted, and throws if NATS failed it in a way that may pass. */
  private async attempt(
    claim: Claim,
    executor: ClusterExecutor,
    log: Logger,
    freeSlot: () => void,
  ): Promise<Ending | undefined> {
    const controller = new AbortController();
    this.running.set(claim, controller);
    claim.lost.addEventListener('abort', () => controller.abort());
    if (this.cluster.service.stop.aborted) controller.abort();
    const confirm = (): void =>
      void claim.confirm(executor.underWay() > 0 || executor.hasBatch()).catch(() => undefined);
    const confirming = setInterval(confirm, CONFIRM_MS);
    try {
      return { state: 'done', files: await this.run(claim, executor, controller.signal, freeSlot) };
    } catch (error) {
      if (controller.signal.aborted) return undefined;
      if (isTransient(error)) throw error;
      if (!(error instanceof InputError || error instanceof RunError)) log.error({ err: error }, 'unexpected error');
      return { state: 'failed', error: toFailure(error) };
    } finally {
      clearInterval(confirming);
      this.running.delete(claim);
      this.light.delete(claim);
      executor.close();
    }
  }

  /** Says whether the job is light enough to go on without a slot. */
  private admitLight(claim: Claim, tables: readonly EncodedTable[]): boolean {
    const bytes = tables.reduce((sum, { value }) => sum + value.bytes.length, 0);
    const total = [...this.light.values()].reduce((sum, held) => sum + held, bytes);
    if (this.light.size >= MAX_LIGHT_JOBS || total > MAX_LIGHT_BYTES) return false;
    this.light.set(claim, bytes);
    return true;
  }

  /** The job may have been accepted by another version, whose options and defaults differ from this one's. */
  private async resolveAgain(
    claim: Claim,
    table: Table,
    attached: ReadonlyMap<string, EncodedTable>,
  ): Promise<JobSpec> {
    const { id, job: accepted, attempt } = claim.record;
    if (attempt > 1) await withdrawOtherVersions(this.cluster.service.broker, id);
    const job = await resolveJob(accepted, table, attached).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`the job was accepted by another version, and this one refuses it: ${error.message}`);
    });
    if (JSON.stringify(job) !== JSON.stringify(accepted)) await claim.write({ job });
    return job;
  }

  private async run(
    claim: Claim,
    executor: ClusterExecutor,
    signal: AbortSignal,
    freeSlot: () => void,
  ): Promise<string[]> {
    const { id, job, attempt, crashes } = claim.record;
    if (crashes >= MAX_CRASHES) {
      throw new RunError(
        `the job was given up after losing its coordinator or NATS ${crashes} times without getting further; see their logs`,
      );
    }
    const fault = pluginFault(job.plugins ?? [], 'the coordinator');
    if (fault) throw new RunError(fault);
    const { table, value } = await this.cluster.tables.get(claim.record.table);
    const attached = await this.cluster.tables.getNamed(job.attachments);
    const spec = await this.resolveAgain(claim, table, attached);
    if (this.admitLight(claim, [{ table, value }, ...attached.values()])) freeSlot();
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

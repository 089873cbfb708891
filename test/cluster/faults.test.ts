/** Tasks and processes that misbehave. Each test has a cluster of real processes to itself, and mostly waits. */
import { describe, expect, test, vi } from 'vitest';
import { JobStore } from '../../coordinator/cluster/job-store.js';
import type { JobList } from '../../shared/protocol/api.js';
import { encodeJobRecord, type JobRecord } from '../../shared/protocol/job-record.js';
import * as names from '../../shared/protocol/names.js';
import { BusyCluster, logged } from '../support/busy.js';
import { metric, until } from '../support/cluster.js';

vi.setConfig({ maxConcurrency: 8 });

const CANCELLED_JOBS = 'lacuna_jobs_total{outcome="cancelled"}';
const queued = async ({ broker }: BusyCluster, stream: string) =>
  (await broker.manager.streams.info(stream)).state.messages;

/** A job's record as it was first written, under another id. */
async function freshRecord(cluster: BusyCluster, id: string): Promise<JobRecord> {
  const { job, table, submittedAt } = await cluster.ended(await cluster.submit('model', {}));
  const progress = { stage: 'queued', done: 0, total: 0, reused: 0 };
  return { id, state: 'queued', job, table, submittedAt, progress, attempt: 0, crashes: 0 };
}

describe.concurrent('faults', () => {
  test('a task that kills its worker is reported, and one that shared the worker is not blamed', async (context) => {
    const cluster = await BusyCluster.start(context);
    const bystander = await cluster.submit('bystander', { ms: 1500 });
    const deadly = await cluster.submit('deadly', { ms: 200, mode: 'kill-worker' });
    await until(async () => (await queued(cluster, names.TASK_STREAM)) === 2);
    for (let deaths = 0; deaths < 5; deaths++) await (await cluster.worker('--threads=2')).child.ended;
    await cluster.worker('--threads=2');
    expect((await cluster.ended(deadly)).error?.message).toContain(
      'busy.step was given up after 5 tries: its worker died',
    );
    expect((await cluster.ended(bystander)).state).toBe('done');
    expect(cluster.starts('deadly')).toHaveLength(5);
    expect(cluster.starts('bystander').length).toBeLessThanOrEqual(3);
  });

  test('a task that kills its thread or throws is reported, and those in its batch run once', async (context) => {
    const cluster = await BusyCluster.start(context);
    await cluster.worker();
    const thrown = await cluster.ended(await cluster.submit('throws', { mode: 'throw' }));
    expect(thrown.error?.message).toBe('task busy.step failed: number 0 was told to throw');
    expect(cluster.starts('throws')).toEqual([0]);
    const killed = await cluster.ended(await cluster.submit('kills', { mode: 'kill-thread', tasks: 200 }));
    expect(killed.error?.message).toContain('busy.step was given up after 5 tries: its thread died');
    const starts = cluster.starts('kills');
    expect([starts.filter((index) => index === 199).length, starts.length]).toEqual([5, 204]);
  });

  test('a task that hangs is reported and logged, while another job goes on', async (context) => {
    const cluster = await BusyCluster.start(context);
    const worker = await cluster.worker('--threads=2', '--task-timeout=3');
    const id = await cluster.submit('hangs', { mode: 'hang' });
    expect((await cluster.ended(await cluster.submit('bystander', { tasks: 20 }))).state).toBe('done');
    expect((await cluster.ended(id)).error?.message).toContain(
      'busy.step was given up after 5 tries: it ran for more than 3 s',
    );
    await until(() => logged(worker, 'task failed').length > 0);
    expect(logged(worker, 'task cut short').filter(({ job }) => job === id)).toMatchObject(
      [1, 2, 3, 4, 5].map((count) => ({ task: 'busy.step', key: expect.any(String), try: count })),
    );
  });

  test('any coordinator cancels a job, be its own coordinator alive or dead', async (context) => {
    const cluster = await BusyCluster.start(context);
    const worker = await cluster.worker();
    const holder = cluster.api;
    const running = await cluster.submit('running', { tasks: 50, ms: 600_000 });
    await cluster.started('running');
    const orphaned = await cluster.submit('orphaned', { tasks: 50, ms: 600_000 });
    await until(() => logged(holder, 'job started').length === 2);
    cluster.api = await cluster.coordinator();

    await cluster.request(`jobs/${running}/cancel`, '');
    await until(async () => (await metric(holder, CANCELLED_JOBS)) === 1);
    await cluster.started('orphaned');
    await holder.child.stop('SIGKILL');
    await cluster.request(`jobs/${orphaned}/cancel`, '');
    await until(() => logged(worker, 'task stopped').some(({ job }) => job === orphaned));
    // The dead coordinator's lease has not run out, so the tasks did not wait for a takeover.
    expect(await metric(cluster.api, CANCELLED_JOBS)).toBe(0);
    await until(async () => (await queued(cluster, names.JOB_STREAM)) === 0);
    expect([await metric(cluster.api, CANCELLED_JOBS), await queued(cluster, names.TASK_STREAM)]).toEqual([1, 0]);
    expect([cluster.starts('running').length, cluster.starts('orphaned').length]).toEqual([1, 1]);
  });

  test('a takeover computes nothing twice, and forgives the losses of a job that gets further', async (context) => {
    const cluster = await BusyCluster.start(context);
    const jobs = new JobStore(cluster.broker);
    await cluster.worker();
    const id = await cluster.submit('long', { tasks: 30, ms: 100 });
    await cluster.started('long', 5);
    await cluster.api.child.stop('SIGKILL');
    await jobs.update(id, (found) => ({ ...found, crashes: 3 }));
    cluster.api = await cluster.coordinator();
    expect((await cluster.ended(id)).state).toBe('done');
    expect(cluster.starts('long')).toHaveLength(30);
    expect((await jobs.get(id))?.record).toMatchObject({ attempt: 2, crashes: 0 });

    const stuck = { ...(await freshRecord(cluster, 'a'.repeat(20))), state: 'running' as const, crashes: 4 };
    await jobs.submit(stuck);
    expect((await cluster.ended(stuck.id)).error?.message).toContain('5 times without getting further');
  });

  test('jobs left half-queued or by another version end rightly, and junk stops nothing', async (context) => {
    const cluster = await BusyCluster.start(context);
    const { jobRecords, jetstream, connection, fleet } = cluster.broker;
    const worker = await cluster.worker();
    const model = await freshRecord(cluster, 'a'.repeat(20));
    await jobRecords.put(model.id, encodeJobRecord(model));

    for (const [index, junk] of ['', 'junk', 'null', '{"formatVersion":1}', '\u0091'.repeat(9999)].entries()) {
      const id = String(index).repeat(20);
      await jobRecords.put(id, junk);
      for (const text of [id, junk]) await jetstream.publish(names.JOB_SUBJECT, text);
      await jetstream.publish(names.taskSubject(fleet, id), junk);
      const plain = [names.PRESENCE_SUBJECT, names.ROLL_CALL_SUBJECT, names.ABANDON_SUBJECT, names.changeSubject(id)];
      for (const subject of [...plain, names.replySubject(model.id)]) connection.publish(subject, junk);
    }

    const inherit = async (id: string, options: Record<string, unknown>) => {
      await jetstream.publish(names.taskSubject('older', id), 'a task of the older version');
      await jobRecords.put(id, encodeJobRecord({ ...model, id, job: { ...model.job, options }, attempt: 1 }));
      await jetstream.publish(names.JOB_SUBJECT, id);
      return cluster.ended(id);
    };
    const resolved = await inherit('b'.repeat(20), { tasks: 2 });
    expect([resolved.state, resolved.job.options]).toEqual(['done', { tasks: 2, ms: 0, mode: 'sleep' }]);
    expect((await inherit('c'.repeat(20), { retired: 1 })).error?.message).toMatch(/another version.*retired/);
    expect((await cluster.ended(model.id)).state).toBe('done');
    await until(
      async () => (await queued(cluster, names.JOB_STREAM)) + (await queued(cluster, names.TASK_STREAM)) === 0,
    );
    expect([cluster.api, worker].map(({ child }) => child.process.exitCode)).toEqual([null, null]);
  });

  test('a small job passes sixty large ones, and a worker that is told to stop drains', async (context) => {
    const cluster = await BusyCluster.start(context);
    const large = Array.from({ length: 60 }, (_, index) => `large ${index}`);
    for (const name of large) await cluster.submit(name, { tasks: 1000, ms: 250 });
    const small = await cluster.submit('small', { tasks: 3 });
    await until(async () => (await cluster.request(`jobs/${small}`)).progress.total === 3);
    const worker = await cluster.worker();
    expect((await cluster.ended(small)).state).toBe('done');
    await worker.child.stop();
    const starts = large.flatMap((name) => cluster.starts(name));
    expect(starts.length).toBeLessThan(20);
    expect(worker.child.process.exitCode).toBe(0);
    const done = async () =>
      (await cluster.request<JobList>('jobs?limit=100')).jobs.reduce((sum, job) => sum + job.progress.done, 0);
    await until(async () => (await done()) === starts.length + 3);
  });
});

/** Sweeps of a real JetStream, and a coordinator that sweeps by itself. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { sweep } from '../../coordinator/cluster/expiry.js';
import { JobStore } from '../../coordinator/cluster/job-store.js';
import { hashOf } from '../../shared/protocol/codec.js';
import type { JobRecord } from '../../shared/protocol/job-record.js';
import { fileName, JOB_STREAM, RESERVE_STREAM, taskSubject } from '../../shared/protocol/names.js';
import { type Broker, openBroker } from '../../shared/service/broker.js';
import { TestCluster, until } from '../support/cluster.js';
import { lacuna, scratchFolder } from '../support/command.js';

const DAY = 86_400_000;
let cluster: TestCluster;
let broker: Broker;

beforeEach(async () => {
  cluster = await new TestCluster().startNats();
  broker = await openBroker(await connect({ servers: cluster.nats.url }), 1);
});

afterEach(async () => {
  await broker.connection.close();
  await cluster.stop();
});

async function addValue(size = 10) {
  const bytes = randomBytes(size);
  await broker.values.put(hashOf(bytes), bytes);
  return hashOf(bytes);
}

async function addJob(state: JobRecord['state'], table: string, more: any = {}) {
  const id = randomBytes(10).toString('hex');
  const job = { analysis: 'mice', data: 'table', seed: 1, options: {}, ...more.job };
  const progress = { stage: 'queued', done: 0, total: 0, reused: 0 };
  const record = {
    id,
    state,
    table,
    submittedAt: new Date().toISOString(),
    progress,
    attempt: 2,
    crashes: 0,
    ...more,
    job,
  };
  await new JobStore(broker).submit(record as JobRecord);
  return id;
}

const addFile = (job: string, attempt: number) => broker.files.write(fileName(job, attempt, 'a.csv'), [randomBytes(9)]);
const hasFile = (job: string, attempt: number) => broker.files.has(fileName(job, attempt, 'a.csv'));

/** A moment that is after all earlier writes and before all later ones. */
async function moment() {
  await sleep(15);
  const time = Date.now();
  await sleep(15);
  return time;
}

/** Two coordinators sweep at once, with the retention period beginning at `cutoff`. */
const sweepUpTo = (cutoff: number, retention = 1) =>
  Promise.all([1, 2].map(() => sweep(broker, retention, cutoff + retention)));

async function messagesLeft() {
  const streams = await broker.manager.streams.list().next();
  const holding = streams.filter(({ config, state }) => config.name !== RESERVE_STREAM && state.messages > 0);
  return holding.map(({ config, state }) => [config.name, state.messages]);
}

test('what is old goes without a trace, and what is newer stays', async () => {
  const old = await addJob('done', await addValue(1_200_000));
  await Promise.all([addFile(old, 1), addFile(old, 2), addFile('unknown', 1)]);
  await broker.results.put(hashOf('small'), randomBytes(10));
  await broker.results.put(hashOf('large'), randomBytes(300_000));
  await broker.jetstream.publish('$O.lacuna_values.C.halfwritten', 'chunk');
  await broker.jetstream.publish('$O.lacuna_files.C.halfwritten', 'chunk');
  await broker.jetstream.publish(taskSubject('old-version', old), 'task');
  const cutoff = await moment();
  const table = await addValue(600_000);
  const recent = await addJob('failed', table);
  await addFile(recent, 2);
  await broker.results.put(hashOf('recent'), randomBytes(10));
  await broker.jetstream.publish('$O.lacuna_values.C.growing', 'chunk');

  await sweepUpTo(cutoff, DAY);
  const jobs = new JobStore(broker);
  expect([await jobs.get(old), await hasFile(old, 1), await hasFile(old, 2)]).toEqual([undefined, false, false]);
  expect([(await jobs.get(recent))?.record.id, await hasFile(recent, 2)]).toEqual([recent, true]);
  expect(hashOf((await broker.values.get(table))!)).toBe(table);
  const results = await Promise.all(['small', 'large', 'recent'].map((key) => broker.results.get(hashOf(key))));
  expect(results.map((bytes) => bytes?.length)).toEqual([undefined, undefined, 10]);
  const growing = { last_by_subj: '$O.lacuna_values.C.growing' };
  expect(await broker.manager.streams.getMessage('OBJ_lacuna_values', growing)).not.toBeNull();

  await sweepUpTo(await moment(), DAY);
  expect(await messagesLeft()).toEqual([]);
});

test.each(['queued', 'running'] as const)('a %s job keeps all that it uses, however old', async (state) => {
  const [table, attached, shared, unused] = await Promise.all([1, 2, 3, 4].map(() => addValue()));
  const expired = await addJob('done', table);
  await broker.results.put(hashOf('reused'), randomBytes(300_000));
  await broker.results.put(hashOf('unused'), randomBytes(10));
  await moment();
  const job = await addJob(state, table, { job: { attachments: [{ name: 'more', hash: attached }] } });
  await broker.values.put(shared, new Uint8Array());
  await broker.results.get(hashOf('reused'));
  await broker.results.put(hashOf('made'), randomBytes(10));
  await addFile(job, 2);
  await broker.jetstream.publish(taskSubject(broker.fleet, job), 'task');

  await sweepUpTo(Date.now() + 1000 * DAY);
  const values = await Promise.all([table, attached, shared, unused].map((hash) => broker.values.get(hash)));
  expect(values.map((bytes) => bytes?.length)).toEqual([10, 10, 10, undefined]);
  const results = await Promise.all(['reused', 'made', 'unused'].map((key) => broker.results.get(hashOf(key))));
  expect(results.map((bytes) => bytes?.length)).toEqual([300_000, 10, undefined]);
  expect([await hasFile(job, 2), await new JobStore(broker).get(expired)]).toEqual([true, undefined]);
  expect(await messagesLeft()).toEqual(
    expect.arrayContaining([
      ['LACUNA_TASKS', 1],
      ['KV_lacuna_jobs', 1],
    ]),
  );
});

test("an abandoned attempt's files go as soon as the job has ended", async () => {
  const job = await addJob('running', await addValue());
  await Promise.all([addFile(job, 1), addFile(job, 2)]);
  await moment();
  await new JobStore(broker).update(job, (record) => ({ ...record, state: 'done' }));
  await sweep(broker, DAY);
  expect([await hasFile(job, 1), await hasFile(job, 2)]).toEqual([false, true]);
});

test('a table that is claimed during a sweep is either whole or known to be gone', async () => {
  const hashes = await Promise.all(Array.from({ length: 60 }, () => addValue()));
  const sweeps = sweepUpTo(await moment());
  const claimed = await Promise.all(hashes.map((hash, index) => sleep(index).then(() => broker.values.renew(hash))));
  await sweeps;
  const found = await Promise.all(hashes.map((hash) => broker.values.get(hash)));
  expect(found.map((bytes) => bytes?.length === 10)).toEqual(claimed);
});

test('a table that is claimed after a sweep has judged it old stays', async () => {
  const hash = await addValue();
  const remove = broker.manager.streams.purge.bind(broker.manager.streams);
  broker.manager.streams.purge = async (...request) => {
    expect(await broker.values.renew(hash)).toBe(true);
    return remove(...request);
  };
  const cutoff = await moment();
  expect(await broker.values.expire(0, (_name, written) => written < cutoff)).toEqual({ objects: 0, fragments: 0 });
  expect(await broker.values.get(hash)).toHaveLength(10);
});

test('a job that was recorded but never queued is queued, once', async () => {
  await addJob('queued', await addValue(), { attempt: 0 });
  await broker.manager.streams.purge(JOB_STREAM);
  for (const days of [1, 2]) await sweep(broker, DAY, Date.now() + days * DAY);
  expect(await messagesLeft()).toContainEqual([JOB_STREAM, 1]);
});

test('two coordinators with a short retention empty the store after a job, which can then be run again', async () => {
  const start = () => cluster.coordinator('0', '--retention', '1s');
  const [{ url }] = await Promise.all([start(), start(), cluster.worker()]);
  const run = () => lacuna('mice', 'examples/airquality.csv', '--server', url, '--out', scratchFolder());
  expect((await run()).status).toBe(0);
  await until(async () => (await messagesLeft()).length === 0);
  expect((await run()).status).toBe(0);
});

test('a retention without a unit is refused', async () => {
  const { status, stderr } = await lacuna('coordinator', '--nats', cluster.nats.url, '--port', '0', '--retention', '7');
  expect([status, stderr]).toEqual([2, expect.stringContaining('such as 7d')]);
});

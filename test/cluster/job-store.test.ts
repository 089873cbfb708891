/** Listing, counting and cancelling jobs, on a real NATS server with no coordinator to run them. */
import { connect } from '@nats-io/transport-node';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { JobStore } from '../../coordinator/cluster/job-store.js';
import { encodeJobRecord, type JobRecord } from '../../shared/protocol/job-record.js';
import { JOB_BUCKET } from '../../shared/protocol/names.js';
import { type Broker, openBroker } from '../../shared/service/broker.js';
import { TestCluster } from '../support/cluster.js';

const COUNT = 3000;
const cluster = new TestCluster();
let broker: Broker;
let store: JobStore;

const idOf = (n: number) => n.toString(16).padStart(20, '0');

/** Jobs share their time of submission in sevens, so that pages end among ties. */
function record(n: number, state: JobRecord['state']): JobRecord {
  return {
    id: idOf(n),
    state,
    job: { analysis: 'mice', data: 'table', seed: 1, options: {} },
    table: '0'.repeat(64),
    submittedAt: new Date(1e12 + Math.floor(n / 7)).toISOString(),
    progress: { stage: 'queued', done: 0, total: 0, reused: 0 },
    attempt: 0,
    crashes: 0,
  };
}

beforeAll(async () => {
  await cluster.startNats();
  broker = await openBroker(await connect({ servers: cluster.nats.url }), 1);
  store = new JobStore(broker);
  expect((await store.list()).jobs).toEqual([]);
  const records = Array.from({ length: COUNT }, (_, n) => record(n, n % 10 === 0 ? 'failed' : 'done'));
  await Promise.all(records.map((job) => broker.jobRecords.put(job.id, encodeJobRecord(job))));
});

afterAll(async () => {
  await broker.connection.close();
  await cluster.stop();
});

test('pages hold every job once, newest first', async () => {
  const ids: string[] = [];
  let before: string | undefined;
  do {
    const page = await store.list({ limit: 1000, before });
    ids.push(...page.jobs.map(({ id }) => id));
    before = page.next;
  } while (before);
  expect(ids).toEqual(Array.from({ length: COUNT }, (_, n) => idOf(COUNT - 1 - n)));
  const { jobs, counts } = await store.list({ state: 'failed', limit: 2 });
  expect(jobs.map(({ id }) => id)).toEqual([idOf(2990), idOf(2980)]);
  expect(counts).toEqual({ queued: 0, running: 0, done: 2700, failed: 300, cancelled: 0 });
});

test('deleted, purged and unreadable records leave the list', async () => {
  await broker.jobRecords.delete(idOf(2999));
  await broker.manager.streams.purge(`KV_${JOB_BUCKET}`, { filter: `$KV.${JOB_BUCKET}.${idOf(2998)}` });
  await broker.jobRecords.put(idOf(2997), 'not JSON');
  expect((await store.list({ limit: 1 })).jobs[0].id).toBe(idOf(2996));
});

test('a cancelled job wakes its waiters and no longer counts, and an ended job keeps its state', async () => {
  const { revision } = await store.submit(record(COUNT, 'queued'));
  expect(await store.countUnfinished()).toBe(1);
  const waiting = store.wait(idOf(COUNT), revision, 60_000);
  const cancelled = await store.cancel(idOf(COUNT));
  expect(cancelled?.record).toMatchObject({ state: 'cancelled', finishedAt: expect.any(String) });
  expect([await waiting, await store.cancel(idOf(COUNT))]).toEqual([cancelled, cancelled]);
  expect(await store.countUnfinished()).toBe(0);
  expect((await store.cancel(idOf(1)))?.record.state).toBe('done');
  expect(await store.cancel(idOf(COUNT + 1))).toBeUndefined();
});

/** Requests that ask too much, or that name files and addresses. No worker runs, so accepted jobs stay queued. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { execute } from '../../client/execute.js';
import { answerSchemas } from '../../coordinator/api/answer-schemas.js';
import { makeTable, numberColumn } from '../../shared/table/table.js';
import { type Server, TestCluster } from '../support/cluster.js';

const DATA = 'examples/airquality.csv';
const cluster = new TestCluster();
let coordinator: Server;
let table: string;

async function post(path: string, body: BodyInit, headers = {}) {
  const request = { method: 'POST', body, headers, duplex: 'half' };
  const response = await fetch(`${coordinator.url}/v1/${path}`, request);
  return { status: response.status, headers: response.headers, body: await response.json() };
}

async function refusal(answer: ReturnType<typeof post>) {
  const { status, body } = await answer;
  return `${status} ${body.error?.message}`;
}

const submit = (job: object, headers = {}) => post('jobs', JSON.stringify({ table, ...job }), headers);
const cv = (options: object) => ({ analysis: 'cv', options: { learner: 'knn', target: 'y', ...options } });
const run = (rows: number) => {
  const values = Array.from({ length: rows }, (_, row) => row);
  return execute({ analysis: 'inspect', data: makeTable([numberColumn('x', values)]) }, { server: coordinator.url });
};

beforeAll(async () => {
  await cluster.startNats();
  coordinator = await cluster.coordinator('0', '--max-upload-mb=1', '--max-cells=1000', '--max-queued-jobs=1');
  const rows = Array.from({ length: 40 }, (_, row) => `${row % 7},${row % 11}\n`);
  table = (await post('tables', `x,y\n${rows.join('')}`)).body.table;
});

afterAll(() => cluster.stop());

test('a body over the limit gets 413, declared or chunked', async () => {
  const csv = `note\n${`${'x'.repeat(5000)}\n`.repeat(300)}`;
  for (const path of ['tables', 'jobs']) {
    for (const body of [csv, new Blob([csv]).stream()]) {
      expect(await refusal(post(path, body))).toMatch(/^413 the request is larger/);
    }
  }
  await expect(run(1_000_000)).rejects.toThrow(/refused the upload: .* --max-upload-mb/);
});

test('cells are counted as the reader sees them', async () => {
  const csv = (rows: number) => `a,"b,c"\r\n${'1,"x,""\n,y"\r\n'.repeat(rows)}`;
  expect((await post('tables', csv(500))).body).toMatchObject({ rows: 500, columns: 2 });
  expect(await refusal(post('tables', csv(501)))).toMatch(/^422 .*1000 cells/);
  expect(await refusal(post('tables', 'a,'.repeat(100_001)))).toMatch(/^422 .*100000 columns/);
  await expect(run(1001)).rejects.toThrow('--max-cells');
});

test('deep nesting is refused', async () => {
  expect(await refusal(post('jobs', '['.repeat(100_000) + ']'.repeat(100_000)))).toMatch(/^422 .*32 levels/);
});

test.each([
  ['m', { analysis: 'mice', options: { m: 1e9 } }, 'at most 10000'],
  ['formula', { analysis: 'mice', options: { model: `y ~ ${'('.repeat(900)}x${')'.repeat(900)}` } }, 'nested'],
  ['range', cv({ grid: { k: '1:1e12' } }), '--max-grid'],
  ['list of ranges', cv({ grid: { k: Array(20_000).fill('1:99999') }, sample: 5 }), '--max-grid'],
  ['product', cv({ grid: { k: '1:9999', q: 'lin:1:2:9999' } }), '--max-grid'],
  ['repeated grid', cv({ grid: { k: { from: 1, to: 9999 } }, repeats: 1000 }), '--max-grid'],
  ['number of folds', cv({ folds: 1e9 }), '--max-grid'],
  ['search of impute', { analysis: 'impute', options: { k: '1:9999', q: 'lin:1:2:99' } }, '--max-grid'],
])('a huge %s is refused', async (_name, job, message) => {
  expect(await refusal(submit(job))).toMatch(new RegExp(`^422 .*${message}`));
});

test('no path or address in a request is opened', async () => {
  const visited = vi.fn((_request, response) => response.end('x,y\n1,2\n'));
  const site = createServer(visited).listen(0, '127.0.0.1');
  onTestFinished(() => void site.close());
  await once(site, 'listening');
  for (const name of [resolve(DATA), `http://127.0.0.1:${(site.address() as AddressInfo).port}/a.csv`]) {
    expect(await refusal(submit({ ...cv({}), table: undefined, data: name }))).toMatch(/^422 table: /);
    expect(await refusal(submit(cv({ predict: name })))).toMatch(/^422 attachments: .*upload it/);
    // The file has this column, and the uploaded table has not.
    expect(await refusal(submit({ ...cv({ target: 'Ozone' }), data: name }))).toMatch(/^422 .*no column "Ozone"/);
  }
  expect(visited).not.toHaveBeenCalled();
});

test('a full queue gets 429, except for a job that it already holds', async () => {
  const again = () => submit(cv({}), { 'idempotency-key': 'first' });
  expect(answerSchemas.JobStatus.parse((await again()).body).state).toBe('queued');
  const { status, headers } = await submit(cv({}));
  expect([status, headers.get('retry-after'), (await again()).status]).toEqual([429, '30', 202]);
  await expect(run(10)).rejects.toThrow(/is busy: the queue is full.*try again in 30 s/);
});

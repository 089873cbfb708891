/** The HTTP API as curl would use it, and the client's words for what goes wrong. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runRemote } from '../../client/remote.js';
import { InputError } from '../../shared/errors.js';
import { VALUE_CONTENT_TYPE } from '../../shared/protocol/api.js';
import { encodeValue } from '../../shared/protocol/value.js';
import { readTable } from '../../shared/table/read.js';
import { type Server, TestCluster } from '../support/cluster.js';
import { lacuna, scratchFolder } from '../support/command.js';

const DATA = 'examples/airquality.csv';
const cluster = new TestCluster();
let coordinator: Server;
let worker: Server;
let table: string;

async function ask(path: string, body?: BodyInit, headers = {}) {
  const response = await fetch(`${coordinator.url}/v1/${path}`, { method: body ? 'POST' : 'GET', body, headers });
  return { status: response.status, body: await response.json() };
}

const submit = (job: object, headers = {}) => ask('jobs', JSON.stringify({ analysis: 'mice', table, ...job }), headers);

beforeAll(async () => {
  await cluster.startNats();
  [coordinator, worker] = await Promise.all([cluster.coordinator(), cluster.worker()]);
  table = (await ask('tables', readFileSync(DATA, 'utf8'))).body.table;
});

afterAll(() => cluster.stop());

test('a table has one hash, whether it is read here or uploaded as CSV', async () => {
  expect(table).toBe(encodeValue(await readTable(DATA)).hash);
  const { body } = await ask('tables?factor=Month&na=41', readFileSync(DATA, 'utf8'));
  expect(body.table).toBe(encodeValue(await readTable(DATA, { types: { Month: 'factor' }, na: ['41'] })).hash);
});

test('submit, wait and download', async () => {
  const { status, body: job } = await submit({ options: { m: 2 } });
  expect([status, job.state, job.workers]).toEqual([202, 'queued', { count: 1, threads: 1, otherVersions: 0 }]);
  const { body: ended } = await ask(`jobs/${job.id}?wait=60`);
  expect([ended.state, ended.files.at(-1)]).toEqual(['done', 'result.json']);
  const imputed = await fetch(`${coordinator.url}/v1/jobs/${job.id}/files/imputed.csv`);
  expect(imputed.headers.get('content-type')).toContain('text/csv');
  expect(await imputed.text()).toMatch(/^\.imp,\.id,/);
  expect((await ask(`jobs/${job.id}/files/imputd.csv`)).body.error.message).toContain('did you mean "imputed.csv"');
});

test('one idempotency key makes one job', async () => {
  const headers = { 'idempotency-key': 'nightly' };
  const [first, second] = await Promise.all([submit({ seed: 2 }, headers), submit({ seed: 2 }, headers)]);
  expect([first.status, second.status, second.body.id]).toEqual([202, 202, first.body.id]);
  expect((await submit({ seed: 3 }, headers)).status).toBe(422);
});

test.each([
  [{ analysis: 'mise' }, 'did you mean "mice"'],
  [{ options: { model: 'Ozone ~ Wnid' } }, 'no column "Wnid"'],
  [{ option: {} }, 'did you mean "options"'],
  [{ table: '0'.repeat(64) }, 'upload it'],
  [{ table: DATA }, 'table: '],
])('the job %j is refused', async (job, message) => {
  const { status, body } = await submit(job);
  expect([status, body.error.message]).toEqual([422, expect.stringContaining(message)]);
});

const factor = (levels: string[], codes: number[]) => ({
  type: 'factor',
  name: 'f',
  levels,
  codes: Int32Array.from(codes),
});

test.each([
  [{ rowCount: 1, columns: [factor(['a'], [1])] }, 'a code without a level'],
  [{ rowCount: 1, columns: [factor(['a', 'a'], [1])] }, 'a level twice'],
  [{ rowCount: 2, columns: [factor(['a'], [0])] }, 'claims 2 rows'],
  [{ rowCount: 1, columns: [{ type: 'number', name: 'x', values: [1] }] }, 'not a table'],
])('damaged table %# is refused', async (damaged, message) => {
  const { status, body } = await ask('tables', new Uint8Array(encodeValue(damaged).bytes), {
    'content-type': VALUE_CONTENT_TYPE,
  });
  expect([status, body.error.message]).toEqual([422, expect.stringContaining(message)]);
});

test('malformed requests are answered', async () => {
  const answers = [
    ask('tables', 'a,b\n1,2\n3,4,5\n'),
    ask('jobs', '{'),
    ask('jobs/*'),
    ask('jobs/x?wait=soon'),
    ask('nothing'),
  ];
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([422, 422, 404, 422, 404]);
});

test("the client turns the server's refusal into an InputError", async () => {
  const spec = { analysis: 'mice', data: 'air', seed: 1, options: { m: 0 } };
  const run = runRemote({
    server: coordinator.url,
    spec,
    value: encodeValue(await readTable(DATA)),
    sink: async () => {},
  });
  await expect(run).rejects.toBeInstanceOf(InputError);
});

test('every log line is JSON', () => {
  const lines = [...coordinator.lines, ...worker.lines].map((line) => JSON.parse(line));
  expect(lines).toContainEqual(expect.objectContaining({ level: 'info', msg: 'job done', job: expect.any(String) }));
});

test('the client says what is wrong with an address', async () => {
  const run = (server: string) => lacuna('mice', DATA, '--server', server, '--out', scratchFolder());
  expect(await run('localhost:80')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not an HTTP address'),
  });
  expect(await run(worker.url)).toMatchObject({ status: 1, stderr: expect.stringContaining('this is a worker') });
  await worker.child.stop();
  expect(await run(worker.url)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot reach the server'),
  });
});

/** Real services on a NATS server with room for 4 MiB. */
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { Child } from '../../cli/child.js';
import { metric, type Server, TestCluster, until } from '../support/cluster.js';
import { lacuna, scratchFolder } from '../support/command.js';

const FULL = 'the JetStream store is full';
const PLUGIN = ['--plugin', 'test/support/fault-plugin.mjs'];
const cluster = new TestCluster();
let connection: NatsConnection;
let coordinator: Server;
let worker: Server;
let table: string;

async function post(path: string, body: string) {
  const response = await fetch(`${coordinator.url}/v1/${path}`, { method: 'POST', body });
  return { status: response.status, body: (await response.json()) as { id: string; table: string } };
}

const submit = (options: object, seed = 1) => post('jobs', JSON.stringify({ analysis: 'busy', table, options, seed }));
const ending = async (id: string) => (await fetch(`${coordinator.url}/v1/jobs/${id}?wait=30`)).json();
const refusal = { status: 507, body: { error: { kind: 'run', message: expect.stringContaining(FULL) } } };
const makeRoom = async () => (await jetstreamManager(connection)).streams.purge('FILLER');

/** Takes the room to the last bytes. */
async function fill() {
  const jetstream = (await jetstreamManager(connection)).jetstream();
  for (let size = 2 ** 18; size >= 1; ) {
    await jetstream.publish('filler', new Uint8Array(size)).catch(() => {
      size /= 8;
    });
  }
}

beforeAll(async () => {
  const config = join(cluster.folder, 'nats.conf');
  writeFileSync(config, `listen: "127.0.0.1:-1"\njetstream { store_dir: "${cluster.folder}", max_file_store: 4MB }\n`);
  const server = spawn(process.env.LACUNA_NATS_SERVER!, ['--config', config], { stdio: ['ignore', 'ignore', 'pipe'] });
  const child = new Child(
    'nats-server',
    server,
    (line) => /client connections on (\S+)/.exec(line)?.[1],
    () => {},
  );
  cluster.nats = { child, url: `nats://${await child.address}`, lines: [] };
  [coordinator, worker] = await Promise.all([cluster.coordinator('0', ...PLUGIN), cluster.worker(...PLUGIN)]);
  connection = await connect({ servers: cluster.nats.url });
  await (await jetstreamManager(connection)).streams.add({ name: 'FILLER', subjects: ['filler'] });
  table = (await post('tables', 'x,y\n1,2\n3,\n')).body.table;
});

beforeEach(async () => void (await makeRoom()));

afterAll(async () => {
  await connection.close();
  await Promise.all([cluster.nats.child.stop('SIGKILL'), cluster.stop()]);
});

test('a table larger than the store is refused, and takes no room', async () => {
  const rows = Array.from({ length: 700_000 }, (_, row) => row + 0.5);
  expect(await post('tables', `x\n${rows.join('\n')}\n`)).toEqual(refusal);
  expect(await ending((await submit({})).body.id)).toMatchObject({ state: 'done' });
});

test('a full store refuses uploads and jobs, and takes them once there is room', async () => {
  await fill();
  expect(await post('tables', 'z\n1\n')).toEqual(refusal);
  expect(await submit({})).toEqual(refusal);
  const run = () => lacuna('inspect', 'examples/airquality.csv', '--server', coordinator.url, '--out', scratchFolder());
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining(FULL) });
  await makeRoom();
  expect((await run()).status).toBe(0);
});

test.each([1, 2, 3])('jobs under way end with the reason, and run later (round %i)', async (round) => {
  const before = await metric(worker, 'lacuna_tasks_total{outcome="completed"}');
  const jobs = await Promise.all([1, 2, 3].map((job) => submit({ tasks: 2000, ms: 30 }, 10 * round + job)));
  await until(async () => (await metric(worker, 'lacuna_tasks_total{outcome="completed"}')) > before);
  await fill();
  const failed = { state: 'failed', error: refusal.body.error };
  const endings = Promise.all(jobs.map(({ body }) => ending(body.id)));
  expect(await endings).toMatchObject([failed, failed, failed]);
  expect(await metric(worker, 'lacuna_tasks_total{outcome="retried"}')).toBe(0);
  await makeRoom();
  expect(await ending((await submit({ tasks: 5, ms: 30 }, 10 * round + 1)).body.id)).toMatchObject({ state: 'done' });
});

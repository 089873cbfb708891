/** Whole jobs on real processes: the same files as a local run, whatever is killed on the way. */
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { metric, type Server, TestCluster, until } from '../support/cluster.js';
import { lacuna, resultFiles, scratchFolder, startCommand } from '../support/command.js';

const COMPLETED = 'lacuna_tasks_total{outcome="completed"}';
const CHAINS = 'lacuna_task_duration_seconds_count{task="mice.chain"}';
const cluster = new TestCluster();
let coordinator: Server;
let workers: Server[];

beforeAll(async () => {
  await cluster.startNats();
  [coordinator, ...workers] = await Promise.all([cluster.coordinator(), cluster.worker(), cluster.worker()]);
});

afterAll(() => cluster.stop());

/** Each seed is new work. The chains are long enough for a fault to land among them. */
function job(seed: number, iterations = 300): string[] {
  const model = 'Ozone ~ Wind + Temp + Solar.R';
  return [
    'mice',
    'examples/airquality.csv',
    '--model',
    model,
    '--m=16',
    `--iterations=${iterations}`,
    `--seed=${seed}`,
  ];
}

async function filesOf(words: string[]) {
  const out = join(scratchFolder(), 'out');
  const { status, stderr } = await lacuna(...words, '--out', out);
  expect(status, stderr).toBe(0);
  return { files: resultFiles(out), stderr };
}

/** Freezes the first worker in mid-job, so that the job cannot end before `fault` has happened. */
async function expectToSurvive(seed: number, fault: () => Promise<void>): Promise<string> {
  const before = await metric(workers[0], CHAINS);
  const remote = filesOf([...job(seed), '--server', coordinator.url]);
  await until(async () => (await metric(workers[0], CHAINS)) >= before + 2);
  workers[0].child.process.kill('SIGSTOP');
  await fault();
  workers[0].child.process.kill('SIGCONT');
  const [local, { files, stderr }] = await Promise.all([filesOf([...job(seed), '--threads=1']), remote]);
  expect(files).toEqual(local.files);
  return stderr;
}

test('two workers give the bytes of a local run, and a second run computes nothing', async () => {
  const remote = await filesOf([...job(1), '--server', coordinator.url]);
  expect(Object.keys(remote.files)).toEqual(expect.arrayContaining(['imputed.csv', 'pooled.csv', 'report.html']));
  expect(remote.files).toEqual((await filesOf([...job(1), '--threads=2'])).files);
  const counts = await Promise.all(workers.map((worker) => metric(worker, COMPLETED)));
  expect(Math.min(...counts)).toBeGreaterThan(0);
  expect(await metric(workers[0], CHAINS)).toBeGreaterThan(0);

  expect((await filesOf([...job(1), '--server', coordinator.url])).files).toEqual(remote.files);
  expect(await Promise.all(workers.map((worker) => metric(worker, COMPLETED)))).toEqual(counts);
  expect(await metric(coordinator, 'lacuna_tasks_total{outcome="reused"}')).toBe(counts[0] + counts[1]);
  expect(await metric(coordinator, 'lacuna_jobs_total{outcome="done"}')).toBe(2);
  expect(await metric(coordinator, 'lacuna_backlog_tasks')).toBe(0);
});

test('a job outlives kill -9 of a worker', async () => {
  await expectToSurvive(2, () => workers.shift()!.child.stop('SIGKILL'));
  expect(await metric(workers[0], 'lacuna_tasks_total{outcome="retried"}')).toBeGreaterThan(0);
});

test.each([
  ['SIGTERM', 3],
  ['SIGKILL', 4],
] as const)('a new coordinator takes a job over after %s, and the client finds it', async (signal, seed) => {
  const stderr = await expectToSurvive(seed, async () => {
    await coordinator.child.stop(signal);
    coordinator = await cluster.coordinator(new URL(coordinator.url).port);
  });
  expect(stderr).toContain('trying again');
  expect(await metric(coordinator, 'lacuna_tasks_total{outcome="reused"}')).toBeGreaterThan(0);
});

test('a job outlives a restart of NATS, during which the services are not ready', async () => {
  await expectToSurvive(5, async () => {
    await cluster.nats.child.stop('SIGKILL');
    await until(async () => (await fetch(`${coordinator.url}/readyz`)).status === 503);
    expect((await fetch(`${coordinator.url}/healthz`)).status).toBe(200);
    await cluster.startNats();
  });
});

test('with no worker alive the client is told, and the job waits for one', async () => {
  await workers[0].child.stop();
  expect(workers[0].child.process.exitCode).toBe(0);
  const { child, ended } = startCommand([
    ...job(6, 5),
    '--server',
    coordinator.url,
    '--out',
    scratchFolder(),
    '--quiet',
  ]);
  onTestFinished(() => void child.kill());
  expect(await new Promise((resolve) => child.stderr.once('data', resolve))).toContain('no worker is alive');
  await until(async () => (await metric(coordinator, 'lacuna_backlog_tasks')) > 0);
  await cluster.worker();
  expect((await ended).status).toBe(0);
});

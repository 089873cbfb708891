/** Managing jobs as a user would: from the command line, and on the coordinator's page. */
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Server, TestCluster, until } from '../support/cluster.js';
import { lacuna, resultFiles, scratchFolder, startCommand } from '../support/command.js';

const DATA = 'examples/airquality.csv';
const PLUGIN = ['--plugin', 'test/support/fault-plugin.mjs'];
const MICE = ['mice', DATA, '--m', '2', '--model', 'Ozone ~ Wind'];
const cluster = new TestCluster();
let coordinator: Server;

const ask = (...words: string[]) => lacuna(...words, '--server', coordinator.url);
const detach = async (...words: string[]) => (await ask(...words, '--detach')).stdout.trim();
const page = async (path = '') => (await fetch(`${coordinator.url}/${path}`)).text();

beforeAll(async () => {
  await cluster.startNats();
  [coordinator] = await Promise.all([cluster.coordinator('0', ...PLUGIN), cluster.worker(...PLUGIN)]);
});

afterAll(() => cluster.stop());

test('a detached job is made once, and its result is that of a local run', async () => {
  const [fetched, local] = [scratchFolder(), scratchFolder()];
  const first = await ask(...MICE, '--detach', '--idempotency-key', 'nightly');
  expect([first.status, first.stdout]).toEqual([0, expect.stringMatching(/^[0-9a-f]{20}\n$/)]);
  const id = first.stdout.trim();
  expect(await detach(...MICE, '--idempotency-key', 'nightly')).toBe(id);
  const [result, here] = await Promise.all([ask('result', id, '--out', fetched), lacuna(...MICE, '--out', local)]);
  expect([result.status, result.stdout]).toEqual([0, here.stdout]);
  expect(resultFiles(fetched)).toEqual(resultFiles(local));

  const env = { ...process.env, LACUNA_SERVER: coordinator.url };
  const [list, late] = await Promise.all([startCommand(['jobs', '--json'], { env }).ended, ask('cancel', id)]);
  expect(JSON.parse(list.stdout).jobs).toMatchObject([{ id, state: 'done', analysis: 'mice' }]);
  expect([late.status, late.stderr]).toEqual([1, expect.stringContaining('has ended with the state "done"')]);
});

test('the page leads to a report, and the report to its tables', async () => {
  const [, report] = (await page()).match(/href="([^"]*report\.html)"/)!;
  const [, table] = (await page(report)).match(/href="([^"]*\.csv)"/)!;
  const response = await fetch(new URL(table, `${coordinator.url}/${report}`));
  expect([response.status, await response.text()]).toEqual([200, expect.stringContaining('Wind')]);
  expect(await page()).toContain('1 worker · 1 thread');
});

test("a failure's reason is shown, and a file's name stays text", async () => {
  const name = '<b>"x\x1b.csv';
  const folder = scratchFolder({ [name]: 'a\n1\n2\n' });
  const id = await detach('busy', join(folder, name), ...PLUGIN, '--mode', 'throw');
  const result = await ask('result', id, '--out', join(folder, 'out'));
  expect([result.status, result.stderr]).toEqual([1, expect.stringContaining('told to throw')]);
  const texts = await Promise.all([ask('status', id), ask('jobs', '--state', 'failed')]);
  for (const { stdout } of texts) {
    expect(stdout).toMatch(/failed[\s\S]*told to throw/);
    expect(stdout).not.toContain('\x1b');
  }
  const failed = await page('?state=failed');
  expect(failed).toMatch(/&#60;b&#62;&#34;x[\s\S]*told to throw/);
  expect(failed).not.toMatch(/<b>|airquality/);
});

test('Ctrl-C leaves a job running and says how to cancel it, which ends a wait for it', async () => {
  const words = ['busy', DATA, ...PLUGIN, '--tasks', '1000', '--ms', '100', '--out', scratchFolder()];
  const { child, ended } = startCommand([...words, '--server', coordinator.url]);
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
  });
  const [, id] = await until(() => said.match(/Job ([0-9a-f]{20})/));
  child.kill('SIGINT');
  expect((await ended).stderr).toContain(`lacuna cancel ${id} --server ${coordinator.url}\n`);
  await until(async () => (await page()).includes('<progress'));
  const waiting = ask('result', id, '--out', scratchFolder());
  expect(JSON.parse((await ask('cancel', id, '--json')).stdout)).toMatchObject({ id, state: 'cancelled' });
  expect(await waiting).toMatchObject({ status: 1, stderr: expect.stringContaining(`job ${id} was cancelled`) });
});

test('mistakes are refused by name', async () => {
  const refusals = [
    [ask('status', 'nightly'), 2, "is not a job's id"],
    [ask('cancel', '0'.repeat(20)), 1, 'there is no job'],
    [ask(...MICE, '--detach', '--out', 'x'), 2, 'give --out to "lacuna result"'],
    [ask(...MICE, '--detach', '--idempotency-key', 'né'), 2, 'ASCII'],
    [lacuna(...MICE, '--idempotency-key', 'k'), 2, 'only a job on a cluster'],
    [startCommand([...MICE, '--detach'], { env: {} }).ended, 2, 'give --server'],
  ] as const;
  for (const [run, status, words] of refusals) {
    expect(await run).toEqual({ status, stdout: '', stderr: expect.stringContaining(words) });
  }
  for (const query of ['state=lost', 'limit=0', 'limit=1001', 'before=x']) {
    expect((await fetch(`${coordinator.url}/v1/jobs?${query}`)).status).toBe(422);
  }
});

test('a token guards the page and the commands', async () => {
  const token = 'a-token-for-this-test';
  const { url } = await cluster.coordinator('0', ...PLUGIN, '--token', token);
  const headers = { authorization: `Basic ${btoa(`anyone:${token}`)}` };
  expect([(await fetch(url)).status, (await fetch(url, { headers })).status]).toEqual([401, 200]);
  const access = ['--server', url, '--token', token];
  const id = (await lacuna(...MICE, '--detach', ...access)).stdout.trim();
  const runs = await Promise.all([
    lacuna('jobs', '--server', url),
    lacuna('jobs', ...access),
    lacuna('result', id, '--out', scratchFolder(), ...access),
  ]);
  expect(runs.map(({ status }) => status)).toEqual([2, 0, 0]);
  expect(JSON.stringify(runs)).not.toContain(token);
});

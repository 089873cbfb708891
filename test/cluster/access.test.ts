/** The token, and the refusal of other sites' pages. */
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { execute } from '../../client/execute.js';
import { checkExposure } from '../../shared/service/access.js';
import { type Server, TestCluster, until } from '../support/cluster.js';
import { lacuna, scratchFolder, startCommand } from '../support/command.js';

const DATA = 'examples/airquality.csv';
const TOKEN = 'hush:4f1c9a';
const bearer = { authorization: `Bearer ${TOKEN}` };
const basic = { authorization: `Basic ${btoa(`anyone:${TOKEN}`)}` };
const cluster = new TestCluster();
let guarded: Server;
let open: Server;

/** `fetch` would not send a Host header of our choosing. */
function statusOf({ url }: Pick<Server, 'url'>, path: string, headers = {}) {
  return new Promise((resolve, reject) => {
    get(url + path, { headers }, (response) => resolve(response.resume().statusCode)).on('error', reject);
  });
}

const withEnv = (env: object, ...words: string[]) => startCommand(words, { env: { ...process.env, ...env } });

beforeAll(async () => {
  await cluster.startNats();
  [guarded, open] = await Promise.all([
    cluster.coordinator('0', '--token', `${TOKEN}\n`),
    cluster.coordinator(),
    cluster.worker(),
  ]);
});

afterAll(() => cluster.stop());

test.each([
  ['/v1/jobs', {}, 401],
  ['/', {}, 401],
  ['/v1/jobs', { authorization: `Bearer ${TOKEN}x` }, 401],
  ['/v1/jobs', { authorization: 'Basic' }, 401],
  ['/v1/jobs', bearer, 200],
  ['/v1/jobs', { ...bearer, host: 'lacuna.example' }, 200],
  ['/', basic, 200],
  ['/v1/jobs', { ...basic, origin: 'https://other.example' }, 403],
  ['/healthz', {}, 200],
  ['/readyz', {}, 200],
  ['/metrics', {}, 200],
])('with a token, %s with %j gets %i', async (path, headers, status) => {
  expect(await statusOf(guarded, path, headers)).toBe(status);
});

test.each([
  [{}, 200],
  [{ host: 'localhost:8080', origin: 'http://localhost:8080' }, 200],
  [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }, 200],
  [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' }, 403],
  [{ host: 'localhost:8080', origin: 'http://localhost:3000' }, 403],
  [{ origin: 'null' }, 403],
  [{ host: '127.0.0.1.other.example', 'sec-fetch-site': 'same-origin' }, 403],
])('without a token, %j gets %i', async (headers, status) => {
  expect(await statusOf(open, '/v1/jobs', headers)).toBe(status);
});

test("a browser is asked for the password, and another site's page cannot submit", async () => {
  expect((await fetch(guarded.url)).headers.get('www-authenticate')).toMatch(/^Basic /);
  const request = { method: 'POST', body: 'a\n1\n', headers: { origin: 'https://other.example' } };
  expect((await fetch(`${open.url}/v1/tables`, request)).status).toBe(403);
});

test('the library takes a token, and the report is sandboxed', async () => {
  let id = '';
  const onAccepted = (accepted: string) => (id = accepted);
  await execute({ analysis: 'inspect', data: DATA }, { server: guarded.url, token: TOKEN, onAccepted });
  const report = await fetch(`${guarded.url}/v1/jobs/${id}/files/report.html`, { headers: basic });
  expect(report.headers.get('content-security-policy')).toMatch(/^sandbox; default-src 'none'/);
});

test('the command takes a token, and never shows one', async () => {
  const job = (server = guarded.url) => ['inspect', DATA, '--server', server, '--out', scratchFolder()];
  const runs = await Promise.all([
    withEnv({ LACUNA_TOKEN: TOKEN }, ...job()).ended,
    lacuna(...job()),
    lacuna(...job(), '--token', `${TOKEN}x`),
    lacuna(...job(), '--token', `${TOKEN} x`),
    lacuna(...job(`ftp://me:${TOKEN}@127.0.0.1`)),
    withEnv({ LACUNA_TOKEN: TOKEN, LACUNA_NATS_PASSWORD: TOKEN }, 'coordinator', '--help').ended,
  ]);
  expect(runs.map(({ status }) => status)).toEqual([0, 2, 2, 2, 2, 0]);
  expect(runs[1].stderr).toContain('needs a token');
  expect(runs[2].stderr).toContain('refused the token');
  expect(JSON.stringify([runs, guarded.lines])).not.toContain(TOKEN);
});

test('listening beyond loopback takes a token or leave', async () => {
  const host = '0.0.0.0';
  expect(() => checkExposure({ host, token: TOKEN })).not.toThrow();
  expect(() => checkExposure({ host, allowAnonymous: true })).not.toThrow();
  expect(() => checkExposure({ host, token: '' })).toThrow('it is empty');
  const words = ['coordinator', '--host', host, '--port', '0', '--nats', cluster.nats.url];
  expect(await withEnv({ LACUNA_ALLOW_ANONYMOUS: 'false' }, ...words).ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--allow-anonymous'),
  });
});

test.runIf(process.platform === 'linux')("up keeps the token off its children's command lines", async () => {
  const store = scratchFolder();
  const words = ['up', '--port', '0', '--workers', '0', '--store', store, '--token', TOKEN];
  const { child, ended } = withEnv({ LACUNA_NATS_CA: 'of-another-cluster.pem' }, ...words);
  onTestFinished(async () => void (child.kill() && (await ended)));
  const urls: string[] = [];
  child.stdout.on('data', (text) => urls.push(...(/http:[\d/.:]+/.exec(text) ?? [])));
  const url = await until(() => urls[0]);
  expect([await statusOf({ url }, '/v1/jobs'), await statusOf({ url }, '/v1/jobs', bearer)]).toEqual([401, 200]);
  const children = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim().split(' ');
  const lines = children.map((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8')).join();
  expect(lines).toContain('coordinator');
  expect(lines + readFileSync(join(store, 'cluster.log'), 'utf8')).not.toContain(TOKEN);
});

/** Credentials and TLS against real NATS servers, with certificates and keys made here. */
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Child, startService } from '../../cli/child.js';
import { execute } from '../../client/execute.js';
import { natsOptions } from '../../shared/service/nats-options.js';
import { until } from '../support/cluster.js';
import { COMMAND } from '../support/command.js';

const SECRET = 'hush-77d0e2';
const folder = mkdtempSync(join(tmpdir(), 'lacuna-tls-'));
const file = (name: string) => join(folder, name);
const children: Child[] = [];
const lines: string[] = [];
const login = ['--nats-user', 'lacuna', '--nats-password', SECRET];
const authority = ['--nats-ca', file('ca.pem')];
const certificate = ['--nats-cert', file('client.pem'), '--nats-key', file('client.key')];
let secure: string;
let plain: string;

function certify(name: string, ...flags: string[]) {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
  const words = ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', `${name}.pem`, ...flags];
  execFileSync('openssl', words, { cwd: folder, stdio: 'pipe' });
}

function nats(name: string, settings: string) {
  writeFileSync(file(name), `listen: "127.0.0.1:-1"\njetstream { store_dir: "${name}-store" }\n${settings}`);
  const server = spawn(process.env.LACUNA_NATS_SERVER!, ['-c', name], { cwd: folder });
  const address = (line: string) => /client connections on (\S+)/.exec(line)?.[1];
  return started(new Child('nats-server', server, address, () => {}));
}

function started(child: Child) {
  children.push(child);
  return child.address;
}

function service(name: string, address: string, ...flags: string[]) {
  const words = [name, '--port', '0', '--nats', address, ...flags, ...(name === 'worker' ? ['--threads', '1'] : [])];
  return started(startService(COMMAND, words, (line) => lines.push(line)));
}

type Keys = ReturnType<typeof nkeys.createUser>;

function jwt(issuer: Keys, subject: Keys, claims: object) {
  const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const body = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { version: 2, ...claims } };
  const signed = `${part({ typ: 'JWT', alg: 'ed25519-nkey' })}.${part(body)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

beforeAll(async () => {
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key'];
  certify('ca');
  certify('server', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  certify('client', ...signed);
  const tls = 'tls { cert_file: "server.pem", key_file: "server.key", ca_file: "ca.pem", verify: true }';
  [secure, plain] = await Promise.all([
    nats('secure', `${tls}\nauthorization { user: lacuna, password: "${SECRET}" }`),
    nats('plain', `authorization { token: "${SECRET}" }`),
  ]);
});

afterAll(async () => {
  await Promise.all(children.map((child) => child.stop('SIGKILL')));
  rmSync(folder, { recursive: true });
});

test('a job runs over TLS, with a client certificate and a password', async () => {
  const [server] = await Promise.all(
    ['coordinator', 'worker'].map((name) => service(name, `tls://${secure}`, ...login, ...authority, ...certificate)),
  );
  const outcome = await execute({ analysis: 'mice', data: 'examples/airquality.csv', options: { m: 2 } }, { server });
  expect([...outcome.tables.keys()]).toContain('imputed');
});

test('a token logs in', async () => {
  expect(await service('worker', plain, '--nats-token', SECRET)).toMatch(/^http:/);
});

test('a credentials file logs in', async () => {
  const [operator, user] = [nkeys.createOperator(), nkeys.createUser()];
  const [system, account] = [nkeys.createAccount(), nkeys.createAccount()];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const entry = (keys: Keys, storage: object) => {
    const limits = { ...unlimited, conn: -1, imports: -1, exports: -1, wildcards: true, ...storage };
    return `${keys.getPublicKey()}: "${jwt(operator, keys, { type: 'account', limits })}"`;
  };
  const accounts = [
    entry(system, {}),
    entry(account, { disk_storage: -1, mem_storage: -1, streams: -1, consumer: -1 }),
  ];
  const address = await nats(
    'operated',
    `operator: "${jwt(operator, operator, { type: 'operator' })}"\nsystem_account: ${system.getPublicKey()}\n` +
      `resolver: MEMORY\nresolver_preload { ${accounts.join(', ')} }`,
  );
  const block = (name: string, text: string) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  const seed = block('USER NKEY SEED', Buffer.from(user.getSeed()).toString());
  writeFileSync(file('user.creds'), block('NATS USER JWT', jwt(account, user, { type: 'user', ...unlimited })) + seed);
  expect(await service('worker', address, '--nats-creds', file('user.creds'))).toMatch(/^http:/);
});

test.concurrent.for([
  ['a wrong token', () => [plain, '--nats-token', `${SECRET}x`], /Authorization Violation/i],
  ['a server without TLS', () => [`tls://${plain}`, '--nats-token', SECRET], /does not support 'tls'/],
  ['an unknown authority', () => [secure, ...login, ...certificate], /refused.*certificate/],
  [
    'another host name',
    () => [secure.replace('127.0.0.1', 'localhost'), ...login, ...authority, ...certificate],
    /match/,
  ],
] as const)('%s ends the service with the reason', { timeout: 25_000 }, async ([, flags, reason], { expect }) => {
  const [address, ...rest] = flags();
  await expect(service('worker', address, ...rest)).rejects.toThrow(reason);
});

test('without a client certificate the service waits, and names the flag', async () => {
  const said: string[] = [];
  const words = ['worker', '--nats', secure, ...login, ...authority];
  started(startService(COMMAND, words, (line) => said.push(line))).catch(() => undefined);
  await until(() => said.length > 1);
  expect(said[1]).toMatch(/--nats-cert.*waiting for NATS/);
});

test.each([
  [{ nats: `nats://me:${SECRET}@127.0.0.1` }, 'may not hold credentials'],
  [{ natsPassword: SECRET }, 'both or neither'],
  [{ natsToken: SECRET, natsCreds: 'x' }, 'only one'],
  [{ natsCreds: SECRET }, 'cannot read the file'],
  [{ natsCreds: file('plain') }, 'lacks a user JWT'],
  [{ natsCa: file('plain') }, 'certificates in PEM'],
  [{ natsCert: file('client.pem'), natsKey: file('server.key') }, 'its own key'],
])('bad settings %# are refused without the secret', (settings, message) => {
  const parse = () => natsOptions({ nats: '127.0.0.1', ...settings });
  expect(parse).toThrow(new RegExp(`^(?!.*${SECRET}).*${message}`));
});

test('no service said a secret', () => {
  expect(lines.join()).toContain('"ready"');
  expect(lines.join()).not.toContain(SECRET);
});

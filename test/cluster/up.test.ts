import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { lacuna, scratchFolder, startCommand } from '../support/command.js';

test('lacuna up runs jobs, keeps its store to itself, and leaves no process behind', async () => {
  const store = scratchFolder();
  const { child, ended } = startCommand(['up', '--workers=1'], {
    env: { ...process.env, LACUNA_PORT: '0', LACUNA_STORE: store },
  });
  onTestFinished(() => void child.kill());
  const greeting = await new Promise<string>((resolve) => child.stdout.once('data', resolve));
  const server = /--server (\S+)/.exec(greeting)![1];
  expect((await lacuna('mice', 'examples/airquality.csv', '--server', server, '--out', scratchFolder())).status).toBe(
    0,
  );

  const sameStore = await lacuna('up', '--port=0', '--store', store);
  expect(sameStore).toMatchObject({ status: 2, stderr: expect.stringContaining('another cluster is running') });
  const samePort = await lacuna('up', '--workers=0', '--port', new URL(server).port, '--store', scratchFolder());
  expect(samePort).toMatchObject({ status: 2, stderr: expect.stringContaining('the port is in use') });

  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
  const log = readFileSync(join(store, 'cluster.log'), 'utf8');
  const pids = new Set([...log.matchAll(/(?:^\[|"pid":)(\d+)/gm)].map(([, pid]) => Number(pid)));
  expect(pids.size).toBe(3);
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  expect(log.match(/"msg":"stopped"/g)).toHaveLength(2);
});

test('without nats-server it says how to get it', async () => {
  const store = scratchFolder();
  const { status, stderr } = await lacuna('up', '--store', store, '--nats-server', join(store, 'absent'));
  expect([status, stderr]).toEqual([2, expect.stringContaining('apt install nats-server')]);
});

test.each([
  [['worker', '--threads=0'], 'from 1 to 1024'],
  [['coordinator', '--host='], 'may not be empty'],
  [['coordinator', '--nats=http://127.0.0.1'], 'nats://HOST:PORT'],
])('%j is refused', async (words, message) => {
  expect(await lacuna(...words)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { lacuna, resultFiles, scratchFolder, startCommand } from '../support/command.js';

const DATA = resolve('examples/airquality.csv');

test('a job prints its answer, and writes to a folder named after it', async () => {
  const cwd = scratchFolder();
  const { stdout, stderr } = await startCommand(['mice', DATA, '--model', 'Ozone ~ Wind'], { cwd }).ended;
  expect(stdout).toMatch(/^\(Intercept\) +\d/m);
  expect(stderr).toContain(join('lacuna-results', 'airquality-mice', 'report.html'));
  expect(existsSync(join(cwd, 'lacuna-results/airquality-mice/result.json'))).toBe(true);
});

test('flags, JSON and YAML describe the same job', async () => {
  const folder = scratchFolder({
    'job.json': JSON.stringify({ analysis: 'mice', data: DATA, seed: 7, options: { m: 2, exclude: ['Day'] } }),
    'job.yaml': `analysis: mice\ndata: ${DATA}\noptions:\n  m: 2\n  exclude: [Day]\n`,
  });
  const out = (name: string) => ['--out', join(folder, name), '--quiet'];
  expect((await lacuna('mice', DATA, '--m', '2', '--exclude', 'Day', '--seed', '7', ...out('flags'))).stdout).toBe('');
  await lacuna('run', join(folder, 'job.json'), ...out('json'));
  await lacuna('run', join(folder, 'job.yaml'), '--seed', '7', ...out('yaml'));
  for (const name of ['json', 'yaml'])
    expect(resultFiles(join(folder, name))).toEqual(resultFiles(join(folder, 'flags')));
});

test.for([
  [['mice', 'absent.csv'], 'absent.csv'],
  [['mice', 'ragged.csv'], 'line 3'],
  [['mice', DATA, '--iteration', '3'], '--iterations'],
  [['mice', DATA, '--m', 'many'], 'm: "many" does not fit'],
  [['mice', DATA, '--threads', '0'], 'threads: 0 is too small'],
  [['mice', DATA, '--exclude', 'day'], 'did you mean "Day"?'],
  [['mice', DATA, '--model', 'Ozone ~ Wind +'], 'model'],
  [['mice', DATA, '--out', 'ragged.csv'], 'cannot write to ragged.csv'],
  [['mcie', DATA], 'mice'],
  [['run', 'absent.json'], 'absent.json: there is no such file'],
  [['run', 'broken.json'], 'line 2'],
] as const)('%j is refused before any work', async ([args, words]) => {
  const cwd = scratchFolder({ 'ragged.csv': 'a,b\n1,2\n3,4,5\n', 'broken.json': '{"analysis": "mice",\n"data" "x"}' });
  const { status, stderr } = await startCommand(args, { cwd }).ended;
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(cwd)).toHaveLength(2);
});

test('a larger m reuses the finished chains', async () => {
  const out = scratchFolder();
  await lacuna('mice', DATA, '--m', '5', '--out', out);
  const reused = /(\d+) reused/.exec((await lacuna('mice', DATA, '--m', '8', '--out', out)).stderr)?.[1];
  expect(Number(reused)).toBeGreaterThanOrEqual(5);
});

test.for(['SIGKILL', 'SIGINT'] as const)('a run ended by %s resumes, and gives the same bytes', async (signal) => {
  const [out, calm] = [scratchFolder(), scratchFolder()];
  const job = ['mice', DATA, '--m', '60', '--iterations', '100', '--threads', '1'];
  const { child, ended } = startCommand([...job, '--out', out]);
  const saved = () => {
    const log = readdirSync(join(out, '.lacuna')).find((name) => name.startsWith('checkpoints'));
    expect(statSync(join(out, '.lacuna', log!)).size).toBeGreaterThan(10_000);
  };
  await vi.waitFor(saved, { interval: 2, timeout: 60_000 });
  child.kill(signal);
  expect((await ended).status).not.toBe(0);
  expect(resultFiles(out)).toEqual({});
  expect((await lacuna(...job, '--out', out)).stderr).toContain('reused');
  await lacuna(...job, '--out', calm);
  expect(resultFiles(out)).toEqual(resultFiles(calm));
});

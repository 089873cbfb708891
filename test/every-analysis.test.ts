/** The contract that every registered analysis keeps, tried on the first example of its help. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { readResult } from '../client/read-result.js';
import { loadAnalysis, registry } from '../shared/analyses/registry.js';
import { lacuna, resultFiles, scratchFolder, wordsOf } from './support/command.js';

describe.each(Object.keys(registry))('%s', async (name) => {
  const analysis = await loadAnalysis(name);
  const example = wordsOf(analysis.examples?.[0] ?? '').slice(1);

  test('gives the same bytes on one thread, on two, and from checkpoints', async () => {
    const [one, two] = [scratchFolder(), scratchFolder()];
    const first = await lacuna(...example, '--out', one, '--threads', '1');
    expect(first.status, first.stderr).toBe(0);
    expect((await lacuna(...example, '--out', two, '--threads', '2')).stdout).toBe(first.stdout);
    expect(resultFiles(two)).toEqual(resultFiles(one));
    expect((await lacuna(...example, '--out', two)).stderr).toMatch(/\((\d+) tasks?, \1 reused\)/);
    expect(resultFiles(two)).toEqual(resultFiles(one));
    expect(Object.keys((await readResult(one)).tables).length).toBeGreaterThan(0);
  });

  test('describes every option in its help', async () => {
    const help = (await lacuna(name, '--help')).stdout.replace(/\s+/g, ' ');
    for (const [option, { description }] of Object.entries<any>(
      z.toJSONSchema(analysis.options, { io: 'input' }).properties!,
    )) {
      expect(description, option).toBeTruthy();
      expect(help).toContain(description);
    }
  });

  test('refuses an unknown option in a job file', async () => {
    const folder = scratchFolder({
      'job.json': JSON.stringify({ analysis: name, data: 'a.csv', options: { zzz: 1 } }),
    });
    const { status, stderr } = await lacuna('run', join(folder, 'job.json'));
    expect([status, stderr]).toEqual([2, expect.stringContaining('no option "zzz"')]);
  });
});

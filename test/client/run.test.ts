import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../index.js';
import { scratchFolder } from '../support/command.js';

const { InputError, readResult, readTable, run, toRows } = library;
const job = { analysis: 'mice', data: 'examples/airquality.csv', options: { m: 3, model: 'Ozone ~ Wind' } } as const;

test('a file, a table and rows give one result, which reads back from its folder', async () => {
  const out = scratchFolder();
  const result = await run(job, { out });
  const table = await readTable(job.data);
  expect(await run({ ...job, data: table })).toEqual(result);
  expect(await run({ ...job, data: toRows(table) })).toEqual(result);
  expect(toRows((await readResult(out)).tables.pooled)).toEqual(toRows(result.tables.pooled));
  expect((await run({ ...job, seed: 2 })).tables.pooled).not.toEqual(result.tables.pooled);
});

test('mistakes are refused by name', async () => {
  await expect(run({ ...job, option: {} } as any)).rejects.toThrow('did you mean "options"?');
  await expect(run({ ...job, data: 3 } as any)).rejects.toThrow(InputError);
  await expect(run(job, { thread: 2 } as any)).rejects.toThrow('did you mean "threads"?');
  await expect(run({ ...job, data: [] })).rejects.toThrow('no rows');
});

test('a signal stops a job, and leaves no result', async () => {
  const [out, controller] = [scratchFolder(), new AbortController()];
  const onProgress = () => controller.abort(new Error('enough'));
  await expect(run(job, { out, signal: controller.signal, onProgress })).rejects.toThrow('enough');
  await expect(readResult(out)).rejects.toThrow('no finished result');
});

test('a result from a newer format, or with a table cut short, is refused', async () => {
  const out = scratchFolder();
  await run(job, { out });
  const edit = (name: string, change: (text: string) => string) =>
    writeFileSync(join(out, name), change(readFileSync(join(out, name), 'utf8')));
  edit('pooled.csv', (text) => text.replace(/[^\n]*\n$/, ''));
  await expect(readResult(out)).rejects.toThrow('had 2 when written');
  edit('result.json', (text) => text.replace('"formatVersion": 1', '"formatVersion": 99'));
  await expect(readResult(out)).rejects.toThrow('upgrade');
});

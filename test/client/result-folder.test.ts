import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ResultFolder } from '../../client/result-folder.js';
import { resultFiles, scratchFolder } from '../support/command.js';

async function store(path: string, files: Record<string, string>, finish = true) {
  const folder = new ResultFolder(path);
  try {
    for (const [name, text] of Object.entries(files)) await folder.sink(name, [Buffer.from(text)]);
    const manifest = JSON.stringify({ engineVersion: '1', files: Object.keys(files) });
    if (finish) await folder.sink('result.json', [Buffer.from(manifest)]);
  } finally {
    await folder.close();
  }
}

test('a new result replaces the old one whole, and leaves other files alone', async () => {
  const path = scratchFolder({ 'notes.txt': 'mine' });
  await store(path, { 'a.csv': 'old', 'b.csv': 'old' });
  await store(path, { 'a.csv': 'new' });
  expect(resultFiles(path)).toEqual({ 'a.csv': 'new', 'notes.txt': 'mine', 'result.json': expect.any(String) });
});

test('an unfinished run leaves the old result as it was', async () => {
  const path = scratchFolder();
  await store(path, { 'a.csv': 'old' });
  const before = resultFiles(path);
  await store(path, { 'a.csv': 'new' }, false);
  expect(resultFiles(path)).toEqual(before);
});

test.for(['a.csv', 'result.json', 'report.html'])("someone else's %s is never overwritten", async (name) => {
  const path = scratchFolder({ [name]: '{}' });
  await expect(store(path, { 'a.csv': 'new' })).rejects.toThrow(`${name} is not from an earlier result`);
  expect(readFileSync(join(path, name), 'utf8')).toBe('{}');
});

test('a result does not replace its own input, or leave its folder', async () => {
  const path = scratchFolder();
  await store(path, { 'imputed.csv': 'x' });
  expect(() => new ResultFolder(path, [join(path, 'imputed.csv')])).toThrow('its own input');
  await expect(store(path, { '../a.csv': 'x' })).rejects.toThrow('cannot hold a file named');
});

test('a folder takes one run at a time', async () => {
  const path = scratchFolder();
  mkdirSync(join(path, '.lacuna'));
  writeFileSync(join(path, '.lacuna/lock'), `${process.ppid} ${hostname()}`);
  expect(() => new ResultFolder(path)).toThrow(`process ${process.ppid}`);
  writeFileSync(join(path, '.lacuna/lock'), `${process.pid} ${hostname()}`);
  const folder = new ResultFolder(path);
  expect(() => new ResultFolder(path)).toThrow('another run in this process');
  await folder.close();
});

import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readResult, run, toRows } from '../../index.js';
import { lacuna, scratchFolder } from '../support/command.js';

const [DATA, NEW] = ['examples/airquality.csv', 'examples/airquality-new.csv'].map((path) => resolve(path));

test("a job file's model lies beside it, and the library applies it to a file or to rows", async () => {
  const job = { analysis: 'impute', data: DATA, options: { method: 'mean', exclude: ['Ozone'], saveModel: 'm/a' } };
  const folder = scratchFolder({ 'job.json': JSON.stringify(job) });
  expect((await lacuna('run', join(folder, 'job.json'), '--out', join(folder, 'out'))).status).toBe(0);
  const options = { model: join(folder, 'm/a') };
  expect(readFileSync(options.model)).toEqual(readFileSync(join(folder, 'out/model.lacuna')));
  const rows = toRows((await run({ analysis: 'apply', data: NEW, options }, { threads: 1 })).tables.completed);
  // R: mean(airquality$Solar.R, na.rm = TRUE)
  expect(rows[1]['Solar.R']).toBeCloseTo(185.9315, 4);
  const alone = await run({ analysis: 'apply', data: [{ ...rows[1], 'Solar.R': null }], options }, { threads: 1 });
  expect(toRows(alone.tables.completed)).toEqual([rows[1]]);
});

test("a plug-in's learner is saved, and needs its plug-in again", async () => {
  const folder = scratchFolder();
  const [model, fitted, applied] = ['model', 'fitted', 'applied'].map((name) => join(folder, name));
  const plugin = ['--plugin', 'examples/plugin.js', '--threads', '1'];
  const options = ['--learner', 'smoother', '--target', 'Ozone', '--folds', '2', '--predict', NEW];
  await lacuna('cv', DATA, ...options, '--save-model', model, '--out', fitted, ...plugin);
  await lacuna('apply', model, NEW, '--out', applied, ...plugin);
  expect((await readResult(applied)).tables.predictions).toEqual((await readResult(fitted)).tables.predictions);
  const { status, stderr } = await lacuna('apply', model, NEW, '--out', applied);
  expect([status, stderr]).toEqual([2, expect.stringContaining('needs the learner "smoother"')]);
});

test.each(['N', '\uff4e'])('the level n spelt %s is unseen, unless cases are merged', async (site) => {
  const data = join(scratchFolder({ 'new.csv': `a,b,c,site,grade\n0.4,,-0.2,${site},p\n` }), 'new.csv');
  const job = { analysis: 'apply', data, options: { model: 'test/shared/analyses/apply/version-1/impute-knn.lacuna' } };
  expect((await run(job, { threads: 1 })).warnings).toEqual([expect.stringContaining('--level-case merge')]);
  const merged = await run({ ...job, read: { levelCase: 'merge' } }, { threads: 1 });
  expect([merged.warnings, toRows(merged.tables.completed)[0].site]).toEqual([[], 'n']);
});

test.each([
  ['data.csv', 'is an input of this job'],
  ['notes.txt', 'is not a model'],
  ['notes.txt/model', 'cannot write to'],
  ['models/', 'is a folder'],
  ['out', 'result folder'],
  ['out/report.html', 'result folder'],
])('saving to %s is refused before any work', async (path, words) => {
  const folder = scratchFolder({ 'data.csv': readFileSync(DATA), 'notes.txt': 'mine' });
  const [out, onProgress] = [join(folder, 'out'), vi.fn()];
  const options = { method: 'mean', saveModel: join(folder, path) } as const;
  const job = run({ analysis: 'impute', data: join(folder, 'data.csv'), options }, { out, onProgress, threads: 1 });
  await expect(job).rejects.toThrow(words);
  expect(onProgress).not.toHaveBeenCalled();
  expect(existsSync(join(out, 'summary.csv'))).toBe(false);
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
});

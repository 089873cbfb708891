import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { defaultThreads } from '../../worker/default-threads.js';
import { scratchFolder } from '../support/command.js';

const v1 = (folder: string, quota: number) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}`,
  [`${folder}/cpu.cfs_period_us`]: '100000',
});

test.each<[string, string, Record<string, string>, number]>([
  ['v2 in a container', '0::/', { 'cpu.max': '400000 100000' }, 4],
  ['v2 with another period', '0::/', { 'cpu.max': '150000 50000' }, 3],
  ['v2 with no quota', '0::/', { 'cpu.max': 'max 100000' }, 64],
  ['a part of a core', '0::/', { 'cpu.max': '25000 100000' }, 1],
  ['two cores and a half', '0::/', { 'cpu.max': '250000 100000' }, 2],
  ['a quota above the cores', '0::/', { 'cpu.max': '9900000 100000' }, 64],
  ['a tighter parent', '0::/pod/app', { 'pod/cpu.max': '200000 100000', 'pod/app/cpu.max': '800000 100000' }, 2],
  ['v1 mounted at its own group', '5:memory:/docker/a\n4:cpu,cpuacct:/docker/a', v1('cpu,cpuacct', 300_000), 3],
  ['v1 on a host', '4:cpuacct,cpu:/batch\n0::/', { ...v1('cpu', -1), ...v1('cpu/batch', 600_000) }, 6],
  ['v1 with no quota', '4:cpu:/', v1('cpu', -1), 64],
  ["another controller's group", '3:cpuset:/other\n4:cpu:/', v1('cpu/other', 100_000), 64],
  ['an unreadable quota', '0::/', { 'cpu.max': 'what' }, 64],
])('threads on 64 cores under %s', (_name, groups, files, threads) => {
  const root = scratchFolder();
  const entries = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [['proc/self/cgroup', groups], ...entries]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  expect(defaultThreads(root, 64)).toBe(threads);
});

test('a system without control groups uses every core', () => {
  expect(defaultThreads(scratchFolder(), 8)).toBe(8);
});

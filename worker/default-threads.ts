/**
 * How many threads to run when nobody says. A container sees all its host's cores but may use only its CPU quota, and
 * threads beyond the quota are throttled together and each take memory.
 */
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

/** Empty for a file that is not there, as on any system but Linux. */
function textOf(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** No quota is written "max" in cgroup v2 and -1 in v1. */
function cores(quota: string, period: string): number {
  const share = Number(quota) / Number(period);
  return share > 0 ? share : Number.POSITIVE_INFINITY;
}

function quotaV1(folder: string): number {
  return cores(textOf(folder, 'cpu.cfs_quota_us'), textOf(folder, 'cpu.cfs_period_us'));
}

function quotaV2(folder: string): number {
  const [quota, period] = textOf(folder, 'cpu.max').split(' ');
  return cores(quota, period);
}

/** A group's folder and all above it: their quotas bind too, and a container may have its own group mounted as the top. */
function lineage(mount: string, group: string): string[] {
  const names = group.split('/').filter(Boolean);
  return [mount, ...names.map((_, index) => join(mount, ...names.slice(0, index + 1)))];
}

/** The tightest quota on this process, in cores. Each line of /proc/self/cgroup is ID:CONTROLLERS:GROUP. */
function cpuQuota(root: string): number {
  const mount = join(root, 'sys/fs/cgroup');
  const quotas = [...textOf(root, 'proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)].flatMap(
    ([, controllers, group]) => {
      if (controllers === '') return lineage(mount, group).map(quotaV2);
      if (!controllers.split(',').includes('cpu')) return [];
      return [controllers, 'cpu'].flatMap((name) => lineage(join(mount, name), group)).map(quotaV1);
    },
  );
  return Math.min(...quotas);
}

/** One thread for each whole core that the process may use, and at least one. */
export function defaultThreads(root = '/', visibleCores: number = availableParallelism()): number {
  return Math.max(1, Math.floor(Math.min(visibleCores, cpuQuota(root))));
}

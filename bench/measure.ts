/** Times whole processes: Lacuna's command, and its peers. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import type { Peer } from './workloads.js';

export interface Measurement {
  readonly seconds: number;
  /** Of the largest single process. Undefined without GNU time. */
  readonly peakMegabytes?: number;
  readonly output: string;
}

const GNU_TIME = '/usr/bin/time';
const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

function succeeds(command: string, ...parameters: string[]): boolean {
  return spawnSync(command, parameters).status === 0;
}

export function measure(command: readonly string[], environment = process.env): Measurement {
  const timed = succeeds(GNU_TIME, '--version');
  const [program, ...parameters] = timed ? [GNU_TIME, '--format', 'peak %M', ...command] : command;
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, parameters, { encoding: 'utf8', env: environment });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${error?.message ?? stderr}`);
  const peak = /peak (\d+)\s*$/.exec(stderr);
  return { seconds, peakMegabytes: peak ? Number(peak[1]) / 1024 : undefined, output: stdout.trimEnd() };
}

/** The run of median length, among an odd number. */
export function medianRun<Run extends Pick<Measurement, 'seconds'>>(runs: readonly Run[]): Run {
  return [...runs].sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

export function isInstalled({ language, packages }: Pick<Peer, 'language' | 'packages'>): boolean {
  return packages.every((name) =>
    language === 'R' ? succeeds('Rscript', '-e', `library(${name})`) : succeeds(PYTHON, '-c', `import ${name}`),
  );
}

/** The R peers fork two processes, so each gets one BLAS thread. OpenBLAS can miss its best kernel in a virtual machine. */
function environmentOf({ language }: Peer): NodeJS.ProcessEnv {
  const { OPENBLAS_L2_SIZE: _unset, ...environment } = process.env;
  const hasAvx512 = existsSync('/proc/cpuinfo') && readFileSync('/proc/cpuinfo', 'utf8').includes('avx512f');
  return {
    ...environment,
    ...(language === 'R' && { OPENBLAS_NUM_THREADS: '1' }),
    ...(hasAvx512 && { OPENBLAS_CORETYPE: 'SkylakeX' }),
  };
}

export function measurePeer(peer: Peer, workload: string, folder: string): Measurement {
  const script = peer.language === 'R' ? ['Rscript', 'bench/peers/peers.R'] : [PYTHON, 'bench/peers/peers.py'];
  return measure([...script, workload, folder], environmentOf(peer));
}

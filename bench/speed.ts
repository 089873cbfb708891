/**
 * `npm run bench [-- WORKLOAD…] [-- --no-peers]`: runs each workload on the built command and on its peer, both as
 * whole processes on two cores, from the CSV file to the answer. It prints both answers, and then the times.
 * A run of a few seconds is easily disturbed, so Lacuna's is the median of five, on both sides of the peer's one long run.
 */
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { readResult } from '../client/read-result.js';
import { isInstalled, type Measurement, measure, measurePeer, medianRun } from './measure.js';
import { WORKLOADS, type Workload } from './workloads.js';

/** Seeded, so it is written once and kept. */
const DATA = 'bench/data';
const RUNS_BEFORE = 3;
const RUNS_AFTER = 2;

function writeData(): void {
  const partial = join(DATA, 'partial');
  mkdirSync(partial, { recursive: true });
  measure(['Rscript', 'bench/peers/workloads.R', partial]);
  renameSync(partial, join(DATA, 'workloads'));
}

async function measureLacuna({ name, answer }: Workload): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
  const [job, out] = [join(DATA, 'workloads', name, 'job.json'), join(folder, 'result')];
  try {
    const measured = measure([
      process.execPath,
      'dist/lacuna.js',
      'run',
      job,
      '--out',
      out,
      '--threads',
      '2',
      '--quiet',
    ]);
    return { ...measured, output: answer(await readResult(out)) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measureRepeatedly(workload: Workload, count: number): Promise<Measurement[]> {
  const runs: Measurement[] = [];
  while (runs.length < count) runs.push(await measureLacuna(workload));
  return runs;
}

const rounded = (value: number | undefined, digits: number): number | string =>
  value === undefined ? '-' : Number(value.toFixed(digits));

async function compare(workload: Workload, withPeer: boolean): Promise<Record<string, number | string>> {
  const { name, peer, target } = workload;
  const before = await measureRepeatedly(workload, RUNS_BEFORE);
  console.log(`\n${name}: Lacuna\n${before[0].output}`);
  const theirs = withPeer && isInstalled(peer) ? measurePeer(peer, name, join(DATA, 'workloads')) : undefined;
  if (withPeer)
    console.log(
      `${name}: ${peer.label}\n${theirs?.output ?? `not installed: it needs ${peer.language} with ${peer.packages.join(' and ')}`}`,
    );
  const ours = medianRun([...before, ...(await measureRepeatedly(workload, RUNS_AFTER))]);
  return {
    seconds: rounded(ours.seconds, 2),
    'peak MB': rounded(ours.peakMegabytes, 0),
    peer: peer.label,
    'peer seconds': rounded(theirs?.seconds, 1),
    'peer peak MB': rounded(theirs?.peakMegabytes, 0),
    'times faster': rounded(theirs && theirs.seconds / ours.seconds, 1),
    target,
  };
}

const names = WORKLOADS.map(({ name }) => name);
const command = new Command('npm run bench --')
  .argument('[workloads...]', `any of ${names.join(', ')}; by default all`)
  .option('--no-peers', 'run only Lacuna')
  .parse();
const unknown = command.args.find((name) => !names.includes(name));
if (unknown) command.error(`There is no workload "${unknown}"; choose from ${names.join(', ')}.`, { exitCode: 2 });
if (!existsSync(join(DATA, 'workloads'))) {
  if (!isInstalled({ language: 'R', packages: ['stats'] }))
    command.error('R writes the workloads: install it, with Rscript on the PATH.');
  writeData();
}
const rows: Record<string, object> = {};
for (const workload of WORKLOADS.filter(({ name }) => command.args.length === 0 || command.args.includes(name))) {
  rows[workload.name] = await compare(workload, command.opts().peers);
}
console.table(rows);

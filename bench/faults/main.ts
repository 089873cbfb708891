/** `npm run bench:faults [-- --seed N]`: the long fault trial. It fails unless every job ends with the right tables. */
import { appendFileSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { stopSignal } from '../../shared/service/shutdown.js';
import { findNatsServer } from '../../test/support/programs.js';
import type { FaultPlan } from './faults.js';
import { type Findings, runTrial } from './trial.js';

const LIMIT_MS = 330_000;
const PLAN: FaultPlan = {
  kinds: ['kill', 'pause', 'restart', 'cut', 'silence'],
  counts: { worker: 50, coordinator: 30, nats: 30, client: 50 },
  longShare: 0.15,
};

function print({ faults, jobsDone, failures, mismatches, longestStallSeconds }: Findings): void {
  const byKind = [...new Set(faults.map(({ part }) => part))].map((part) => {
    const count = (kind: string): number => faults.filter((fault) => fault.part === part && fault.kind === kind).length;
    return [part, Object.fromEntries(PLAN.kinds.map((kind) => [kind, count(kind)]))];
  });
  console.table(Object.fromEntries(byKind));
  console.log(`faults in mid-job: ${faults.length}\njobs done: ${jobsDone}`);
  console.log([`failures: ${failures.length}`, ...failures].join('\n  '));
  console.log([`mismatches: ${mismatches.length}`, ...mismatches.map((seed) => `job ${seed}`)].join('\n  '));
  console.log(`longest stall: ${longestStallSeconds.toFixed(1)} s`);
}

const { seed } = new Command('bench:faults')
  .option('--seed <number>', 'chooses the faults', Number, 1)
  .parse()
  .opts<{ seed: number }>();
const logFile = join(mkdtempSync(join(tmpdir(), 'lacuna-fault-log-')), 'trial.log');
console.log(`Seed ${seed}. This takes about five minutes; every process logs to ${logFile}`);

const ended = new AbortController();
setTimeout(() => ended.abort(), LIMIT_MS).unref();
// Even a second Ctrl-C waits for the clean-up, which would otherwise leave paused processes behind.
stopSignal(() => {}).addEventListener('abort', () => ended.abort());
const findings = await runTrial({
  ...PLAN,
  seed,
  natsServer: findNatsServer(),
  deadline: ended.signal,
  log: (source, line) => appendFileSync(logFile, `${(performance.now() / 1000).toFixed(2)} ${source} ${line}\n`),
});
print(findings);
if (ended.signal.aborted || findings.failures.length + findings.mismatches.length > 0) process.exitCode = 1;

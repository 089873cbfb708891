/** The short fault trial. `npm run bench:faults` is the long one. */
import { expect, onTestFailed, test } from 'vitest';
import { runTrial } from '../../bench/faults/trial.js';

test('jobs give the tables of a calm run while every kind of process is killed, paused and restarted', async () => {
  const lines: string[] = [];
  onTestFailed(() => console.error(lines.join('\n')));
  const { faults, jobsDone, failures, mismatches } = await runTrial({
    seed: 1,
    kinds: ['kill', 'pause', 'restart'],
    counts: { worker: 3, coordinator: 3, nats: 3, client: 2 },
    longShare: 0,
    natsServer: process.env.LACUNA_NATS_SERVER!,
    deadline: AbortSignal.timeout(200_000),
    log: (source, line) => lines.push(`${source} ${line}`),
  });
  expect({ failures, mismatches }).toEqual({ failures: [], mismatches: [] });
  expect(new Set(faults.map(({ part, kind }) => `${part} ${kind}`)).size).toBe(11);
  expect(jobsDone).toBeGreaterThanOrEqual(3);
}, 240_000);

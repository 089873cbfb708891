/** A plug-in for cluster tests. Its analysis `busy` has tasks that take their time or misbehave to order. */
import { appendFileSync } from 'node:fs';
import { defineAnalysis, defineTask } from 'lacuna-stats';
import * as z from 'zod';

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

const FAULTS = {
  sleep() {},
  throw(index) {
    throw new Error(`number ${index} was told to throw`);
  },
  hang: () => sleep(Number.POSITIVE_INFINITY),
  'kill-thread': () => process.exit(1),
  'kill-worker': () => process.kill(process.pid, 'SIGKILL'),
};

const step = defineTask('busy.step', (_table, { index, ms, mode, trace }, random) => {
  if (trace) appendFileSync(trace, `${index}\n`);
  sleep(ms);
  FAULTS[mode](index);
  return random.derive('busy', index).uniform();
});

const busy = defineAnalysis({
  name: 'busy',
  summary: 'tasks that sleep, and may then misbehave',
  options: z.strictObject({
    tasks: z.int().min(1).default(1).describe('how many tasks'),
    ms: z.number().min(0).default(0).describe('how long each sleeps'),
    mode: z.enum(Object.keys(FAULTS)).default('sleep').describe('what the last task does after sleeping'),
    trace: z.string().optional().describe('a file to which each task adds its number as it starts'),
  }),
  tasks: [step],
  async run(job, _table, { tasks, ms, mode, trace = '' }) {
    const inputs = Array.from({ length: tasks }, (_, index) => ({
      index,
      ms,
      mode: index === tasks - 1 ? mode : 'sleep',
      trace,
    }));
    const values = Float64Array.from(await job.map(step, inputs));
    return { tables: { draws: { rowCount: tasks, columns: [{ type: 'number', name: 'draw', values }] } } };
  },
});

export default { analyses: [busy] };

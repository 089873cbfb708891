/** cluster-sleeper.ts NATS SLOTS: the real worker's loop over simulated threads, which sleep for a task's `ms`. */
import { setTimeout as sleep } from 'node:timers/promises';
import { decode, encode } from '../shared/protocol/codec.js';
import { runService } from '../shared/service/service.js';
import type { TaskPool } from '../worker/pool.js';
import { serveTasks } from '../worker/service.js';

const [nats, slots] = process.argv.slice(2);
const run: TaskPool['run'] = ({ input }) => sleep((decode(input) as { ms: number }).ms, { output: encode(0) });

await runService('worker', { nats, host: '127.0.0.1', port: 0, replicas: 1 }, (service) =>
  serveTasks(service, { run, threads: Number(slots) }, 2 ** 24),
);

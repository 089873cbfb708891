/** What a worker tells Prometheus about its queue, threads and cache. */
import type { JsMsg } from '@nats-io/jetstream';
import { Histogram, type Registry } from 'prom-client';
import { liveGauge, outcomeCounter } from '../shared/service/metrics.js';
import { ValueCache } from '../shared/service/value-cache.js';
import type { TaskPool } from './pool.js';

const WAIT_BUCKETS = [0.005, 0.025, 0.1, 0.5, 2.5, 15, 60, 300, 1800];

/** Gives the function that records how long a message waited. Only its first delivery counts. */
export function queueWait(metrics: Registry): (message: JsMsg) => void {
  const wait = new Histogram({
    name: 'lacuna_task_wait_seconds',
    help: 'Time that a message of tasks spent in the queue.',
    buckets: WAIT_BUCKETS,
    registers: [metrics],
  });
  return ({ info }) => {
    if (info.deliveryCount === 1) wait.observe(Math.max(0, Date.now() / 1e3 - info.timestampNanos / 1e9));
  };
}

export function meteredPool(
  metrics: Registry,
  pool: Pick<TaskPool, 'run' | 'threads'>,
): Pick<TaskPool, 'run' | 'threads'> {
  let busy = 0;
  liveGauge(metrics, 'lacuna_threads', "This worker's threads.", () => pool.threads);
  liveGauge(metrics, 'lacuna_busy_threads', 'Threads that are running a task.', () => busy);
  return {
    threads: pool.threads,
    run(...assignment): ReturnType<TaskPool['run']> {
      busy++;
      return pool.run(...assignment).finally(() => busy--);
    },
  };
}

export function meteredCache(
  metrics: Registry,
  load: (hash: string) => Promise<Uint8Array | undefined>,
  capacity: number,
): ValueCache {
  const count = outcomeCounter(metrics, 'lacuna_cache_requests_total', 'Requests for a table or shared value.', [
    'hit',
    'miss',
  ]);
  const cache = new ValueCache(load, capacity, count);
  liveGauge(metrics, 'lacuna_cache_bytes', 'Tables and shared values held in memory.', () => cache.size);
  return cache;
}

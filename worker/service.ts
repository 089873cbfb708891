/** `lacuna worker`: pulls tasks for its free threads. Asked to stop, it finishes those in hand and takes no more. */
import { randomUUID } from 'node:crypto';
import { encodeMessage, PRESENCE_INTERVAL_MS, type Presence } from '../shared/protocol/messages.js';
import { ABANDON_SUBJECT, PRESENCE_SUBJECT, ROLL_CALL_SUBJECT } from '../shared/protocol/names.js';
import { DEFAULT_TASK_TIMEOUT_SECONDS } from '../shared/service/defaults.js';
import { runService, type Service, type ServiceSettings } from '../shared/service/service.js';
import { type Handler, WorkQueue } from '../shared/service/work-queue.js';
import { BatchRunner } from './batch-runner.js';
import { CallRunner } from './call-runner.js';
import { defaultThreads } from './default-threads.js';
import { meteredCache, meteredPool, queueWait } from './metrics.js';
import { TaskPool } from './pool.js';

export interface WorkerSettings extends ServiceSettings {
  readonly threads?: number;
  readonly cacheMb: number;
  /** Seconds. */
  readonly taskTimeout: number;
}

/** Tells the coordinators that these threads exist, until the returned function says that they have gone. */
function announce({ broker: { connection, fleet } }: Service, threads: number): () => void {
  const presence: Presence = { worker: randomUUID(), fleet, threads };
  const send = (): void => connection.publish(PRESENCE_SUBJECT, encodeMessage(presence));
  const timer = setInterval(send, PRESENCE_INTERVAL_MS);
  connection.subscribe(ROLL_CALL_SUBJECT, { callback: send });
  send();
  return () => {
    clearInterval(timer);
    presence.threads = 0;
    send();
  };
}

export async function serveTasks(
  service: Service,
  pool: Pick<TaskPool, 'run' | 'threads'>,
  cacheBytes: number,
  timeoutSeconds = DEFAULT_TASK_TIMEOUT_SECONDS,
): Promise<void> {
  const { broker, log, metrics, stop } = service;
  const cache = meteredCache(metrics, (hash) => broker.values.get(hash), cacheBytes);
  const runner = new BatchRunner(service, new CallRunner(service, meteredPool(metrics, pool), cache, timeoutSeconds));
  const recordWait = queueWait(metrics);
  const handle: Handler = (message, freeSlot) => {
    recordWait(message);
    return runner.handle(message, freeSlot);
  };
  broker.connection.subscribe(ABANDON_SUBJECT, {
    callback: (error, message) => void (error || runner.abandon(message.string())),
  });
  const leave = announce(service, pool.threads);
  await broker.connection.flush();
  service.ready();
  await new WorkQueue(broker.taskQueue, pool.threads, handle, log).run(stop);
  leave();
}

export async function runWorker(settings: WorkerSettings): Promise<void> {
  const pool = new TaskPool(settings.threads ?? defaultThreads());
  try {
    await runService('worker', settings, (service) =>
      serveTasks(service, pool, settings.cacheMb * 2 ** 20, settings.taskTimeout),
    );
  } finally {
    await pool.close();
  }
}

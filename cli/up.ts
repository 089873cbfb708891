/** `lacuna up`: a whole cluster on this machine, as separate processes, until Ctrl-C. */
import { appendFileSync, closeSync, mkdirSync, openSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { lockFolder } from '../client/folder-lock.js';
import type { Limits } from '../coordinator/api/limits.js';
import type { ExpirySettings } from '../coordinator/cluster/expiry.js';
import { loadedPlugins } from '../shared/analyses/plugins.js';
import { InputError, messageOf } from '../shared/errors.js';
import { type AccessSettings, checkExposure } from '../shared/service/access.js';
import { aborted, stopSignal } from '../shared/service/shutdown.js';
import { counted, quote } from '../shared/wording.js';
import { defaultThreads } from '../worker/default-threads.js';
import { type Child, couldNotRun, HOW_TO_GET_NATS, startNats, startService } from './child.js';

export interface UpSettings extends AccessSettings, ExpirySettings, Limits {
  readonly port: number;
  readonly workers: number;
  readonly threads?: number;
  readonly store: string;
  readonly natsServer: string;
  readonly natsPort: number;
}

const LOG_FILE = 'cluster.log';

/** Two NATS servers on one store would corrupt it. */
function lockStore(store: string): () => void {
  mkdirSync(store, { recursive: true });
  try {
    return lockFolder(resolve(store, 'lock'), store);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`--store: another cluster is running in ${store}; stop it, or choose another folder`);
  }
}

/**
 * Children inherit the environment. The token goes that way, since any user can read a command line. Settings for
 * some other NATS must not, since this cluster has its own.
 */
function prepareEnvironment({ token }: UpSettings): void {
  if (token !== undefined) process.env.LACUNA_TOKEN = token;
  for (const name of ['USER', 'PASSWORD', 'TOKEN', 'CREDS', 'CA', 'CERT', 'KEY'])
    delete process.env[`LACUNA_NATS_${name}`];
}

function apiFlags(settings: UpSettings): Record<string, string | number> {
  return {
    'allow-anonymous': String(settings.allowAnonymous ?? false),
    'max-upload-mb': settings.maxUploadMb,
    'max-cells': settings.maxCells,
    'max-grid': settings.maxGrid,
    'max-queued-jobs': settings.maxQueuedJobs,
  };
}

class LocalCluster {
  private nats: Child | undefined;
  private readonly services: Child[] = [];

  constructor(
    private readonly settings: UpSettings,
    private readonly log: (line: string) => void,
  ) {}

  /** Ends when `stop` aborts, and throws if NATS or the coordinator ends first. A cluster outlives a worker. */
  async run(stop: AbortSignal): Promise<void> {
    const { host, port, workers: count, store, natsServer, natsPort } = this.settings;
    this.nats = startNats(natsServer, store, natsPort, this.log);
    const nats = await this.nats.address.catch((error: unknown) => {
      throw couldNotRun(error) ? new InputError(`cannot run ${quote(natsServer)}; ${HOW_TO_GET_NATS}`) : error;
    });
    const threads = this.settings.threads ?? Math.max(1, Math.floor(defaultThreads() / Math.max(1, count)));
    const retention = `${this.settings.retention / 1000}s`;
    const coordinator = this.start('coordinator', { nats, host, port, retention, ...apiFlags(this.settings) });
    const workers = Array.from({ length: count }, () => this.start('worker', { nats, host, port: 0, threads }));
    const [server] = await Promise.all(this.services.map((service) => service.address));
    process.stdout.write(
      `Lacuna is up at ${server}, with ${counted(count, 'worker')} of ${counted(threads, 'thread')}.\n\n` +
        `  Run a job:     lacuna mice DATA.csv --server ${server}\n` +
        `  Add a worker:  lacuna worker --nats ${nats}\n` +
        `  Metrics:       ${server}/metrics\n` +
        `  Logs:          ${join(store, LOG_FILE)}\n\nPress Ctrl-C to stop.\n`,
    );
    for (const worker of workers) {
      void worker.ended.then((error) => stop.aborted || process.stderr.write(`lacuna: ${messageOf(error)}\n`));
    }
    const failure = await Promise.race([aborted(stop), this.nats.ended, coordinator.ended]);
    if (failure) throw failure;
  }

  /** NATS goes last, so that the others can hand back their work. */
  async stop(signal: NodeJS.Signals): Promise<void> {
    await Promise.all(this.services.map((service) => service.stop(signal)));
    await this.nats?.stop();
  }

  private start(name: string, flags: Record<string, string | number>): Child {
    const words = Object.entries({ ...flags, replicas: 1 }).map(([flag, value]) => `--${flag}=${value}`);
    const plugins = loadedPlugins().map(({ path }) => `--plugin=${path}`);
    const service = startService(process.argv[1], [name, ...words, ...plugins], this.log);
    this.services.push(service);
    return service;
  }
}

export async function up(settings: UpSettings): Promise<void> {
  checkExposure(settings);
  prepareEnvironment(settings);
  const unlock = lockStore(settings.store);
  const logFile = openSync(join(settings.store, LOG_FILE), 'w');
  const cluster = new LocalCluster(settings, (line) => appendFileSync(logFile, `${line}\n`));
  const failed = new AbortController();
  try {
    await cluster.run(AbortSignal.any([stopSignal(() => void cluster.stop('SIGKILL')), failed.signal]));
  } finally {
    failed.abort();
    await cluster.stop('SIGTERM');
    closeSync(logFile);
    unlock();
  }
}

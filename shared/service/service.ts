/** The life of a coordinator or worker process: listen, connect, work until told to stop, and leave tidily. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { NatsConnection } from '@nats-io/transport-node';
import type { Hono } from 'hono';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import type { Registry } from 'prom-client';
import { RunError } from '../errors.js';
import { ENGINE_VERSION } from '../generated/version.js';
import type { AccessSettings } from './access.js';
import { type Broker, openBroker } from './broker.js';
import { connectPatiently, watchConnection } from './connection.js';
import { listen, type ServiceState } from './http.js';
import { createMetrics, liveGauge } from './metrics.js';
import { type NatsSettings, natsOptions } from './nats-options.js';
import { isOldNats, OLD_NATS_WARNING } from './nats-version.js';
import { stopSignal } from './shutdown.js';

const FLUSH_MS = 2000;
const DISCONNECTED = 'not connected to NATS';

export interface ServiceSettings extends NatsSettings, AccessSettings {
  readonly port: number;
  readonly replicas: number;
}

export interface Service {
  readonly broker: Broker;
  readonly log: Logger;
  readonly metrics: Registry;
  /** Aborts when the process is asked to stop. */
  readonly stop: AbortSignal;
  /** To be called once the service can work. */
  ready(api?: Hono): void;
}

function createLogger(service: string): Logger {
  const options = { name: service, timestamp: stdTimeFunctions.isoTime };
  return pino({ ...options, formatters: { level: (level) => ({ level }) } }, destination({ fd: 2, sync: true }));
}

/** Sends the last acknowledgements, unless NATS is away. */
async function disconnect(connection: NatsConnection): Promise<void> {
  await Promise.race([connection.flush().catch(() => undefined), sleep(FLUSH_MS, undefined, { ref: false })]);
  await connection.close();
}

export async function runService(
  name: string,
  settings: ServiceSettings,
  work: (service: Service) => Promise<void>,
): Promise<void> {
  const nats = natsOptions(settings);
  const log = createLogger(name);
  const metrics = createMetrics();
  const stop = stopSignal(() => process.exit(1));
  const state: ServiceState = { obstacle: DISCONNECTED };
  const { server, url } = await listen(settings, state, metrics);
  log.info({ url, engine: ENGINE_VERSION }, 'listening');

  let isConnected = false;
  liveGauge(metrics, 'lacuna_nats_connected', '1 while the service is connected to NATS.', () => Number(isConnected));
  const setConnected = (connected: boolean): void => {
    isConnected = connected;
    if (!stop.aborted) state.obstacle = connected ? undefined : DISCONNECTED;
  };
  const ready = (api?: Hono): void => {
    state.api = api;
    setConnected(true);
    log.info({ url }, 'ready');
  };
  stop.addEventListener('abort', () => {
    state.obstacle = 'shutting down';
    log.info('shutting down');
  });

  let connection: NatsConnection | undefined;
  try {
    connection = await connectPatiently(nats, `lacuna ${name}`, log, stop);
    if (!connection) return;
    if (!connection.info?.jetstream) throw new RunError('the NATS server has no JetStream; start it with --jetstream');
    const { version } = connection.info;
    if (isOldNats(version)) log.warn({ version }, OLD_NATS_WARNING);
    void watchConnection(connection, log, setConnected);
    const closed = connection.closed().then((error) => {
      throw new RunError(`NATS closed the connection: ${error?.message ?? 'no reason given'}`);
    });
    const working = openBroker(connection, settings.replicas).then((broker) =>
      work({ broker, log, metrics, stop, ready }),
    );
    await Promise.race([working, closed]);
  } finally {
    if (connection) await disconnect(connection);
    server.close().closeAllConnections();
  }
  log.info('stopped');
}

/** A NATS connection that waits for its server at the start, and comes back by itself after any outage. */
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import type { Logger } from 'pino';
import { InputError, messageOf, RunError } from '../errors.js';
import { isTransient } from './retry.js';

const RETRY_MS = 500;
const TRIES_BETWEEN_WARNINGS = 20;

/** The host and port of each address in a list with commas. */
export function parseServers(list: string): string[] {
  return list.split(',').map((entry) => {
    const text = entry.includes('://') ? entry.trim() : `nats://${entry.trim()}`;
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (url?.protocol !== 'nats:' || !url.host || url.username || url.password) {
      throw new InputError('--nats: give addresses of the form nats://HOST:PORT, with commas between them');
    }
    return url.host;
  });
}

/** Gives nothing if `stop` aborts first. */
export async function connectPatiently(
  servers: string[],
  name: string,
  log: Logger,
  stop: AbortSignal,
): Promise<NatsConnection | undefined> {
  for (let tries = 0; !stop.aborted; tries++) {
    try {
      return await connect({
        servers,
        name,
        timeout: 5000,
        maxReconnectAttempts: -1,
        reconnectTimeWait: RETRY_MS,
        pingInterval: 5000,
        // Capturing a stack for every request costs more than sending it.
        noAsyncTraces: true,
      });
    } catch (error) {
      const reason = messageOf(error);
      const mayPass = isTransient(error) || (error instanceof Error && 'syscall' in error);
      if (!mayPass) throw new RunError(`NATS at ${servers.join(', ')} refused the connection: ${reason}`);
      if (tries % TRIES_BETWEEN_WARNINGS === 0) log.warn({ servers, reason }, 'waiting for NATS');
      await sleep(RETRY_MS);
    }
  }
  return undefined;
}

/** Reports each loss and return of the connection until it is closed. */
export async function watchConnection(
  connection: NatsConnection,
  log: Logger,
  onChange: (connected: boolean) => void,
): Promise<void> {
  for await (const { type } of connection.status()) {
    if (type !== 'disconnect' && type !== 'reconnect') continue;
    if (type === 'disconnect') log.warn('lost the connection to NATS');
    else log.info('connected to NATS again');
    onChange(type === 'reconnect');
  }
}

/** A NATS connection that waits for its server at the start, and comes back by itself after any outage. */
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import type { Logger } from 'pino';
import { messageOf, RunError } from '../errors.js';
import type { NatsOptions } from './nats-options.js';
import { isTransient } from './retry.js';

const RETRY_MS = 500;
const TRIES_BETWEEN_WARNINGS = 20;

/** The client reports these as it does an outage, but they will not pass. */
const TLS_FAULT = /certificate|\btls\b|\bssl\b/i;

/** A server that goes away in mid-handshake, or a name that does not resolve yet, may mention TLS too. */
function isCutOff(error: unknown): boolean {
  return /disconnected before|getaddrinfo/.test(messageOf(error));
}

function refusal(servers: readonly string[], reason: string): RunError {
  const remedy = TLS_FAULT.test(reason)
    ? "check the server's TLS settings, and --nats-ca, --nats-cert and --nats-key"
    : 'check --nats-user and --nats-password, --nats-token or --nats-creds';
  return new RunError(`NATS at ${servers.join(', ')} refused the connection: ${reason.trim()}; ${remedy}`);
}

/** Gives nothing if `stop` aborts first. */
export async function connectPatiently(
  options: NatsOptions,
  name: string,
  log: Logger,
  stop: AbortSignal,
): Promise<NatsConnection | undefined> {
  const { servers } = options;
  // To the client, a server that rejects its certificate looks like one that does not answer.
  const hint = options.tls ? 'if NATS is up, it may want another --nats-cert' : undefined;
  for (let tries = 0; !stop.aborted; tries++) {
    try {
      return await connect({
        ...options,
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
      if (!mayPass || (TLS_FAULT.test(reason) && !isCutOff(error))) throw refusal(servers, reason);
      if (tries % TRIES_BETWEEN_WARNINGS === 0) log.warn({ servers, reason, hint }, 'waiting for NATS');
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

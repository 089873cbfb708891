/** Rides out the seconds in which JetStream elects a leader or the connection is made again. */
import { setTimeout as sleep } from 'node:timers/promises';
import { JetStreamApiCodes, JetStreamApiError, JetStreamError } from '@nats-io/jetstream';
import { ConnectionError, NoRespondersError, RequestError, TimeoutError } from '@nats-io/transport-node';
import { RunError } from '../errors.js';

const PATIENCE_MS = 60_000;
const LONGEST_PAUSE_MS = 1000;
/** Too few servers have joined to place a stream; an earlier copy of a message is still being stored. */
const PASSING_CODES: readonly number[] = [10_005, 10_158];
const CONFLICT_CODES: readonly number[] = [
  JetStreamApiCodes.StreamWrongLastSequence,
  JetStreamApiCodes.StreamWrongLastSequenceUnknown,
];
const STORE_FULL = /insufficient (storage )?resources|maximum bytes exceeded|resource limits exceeded|no space left/;

export class StoreFullError extends RunError {
  constructor() {
    super('the JetStream store is full; give the NATS servers more storage, or the coordinators a shorter --retention');
  }
}

function isStoreFull(error: unknown): boolean {
  return error instanceof JetStreamApiError && STORE_FULL.test(error.message);
}

/** Whether a write was refused because its subject is no longer at the revision that it named. */
export function isConflict(error: unknown): boolean {
  return error instanceof JetStreamApiError && CONFLICT_CODES.includes(error.code);
}

/** Whether NATS may well succeed at a second try. */
export function isTransient(error: unknown): boolean {
  if (error instanceof JetStreamApiError) {
    return (error.status >= 500 || PASSING_CODES.includes(error.code)) && !isStoreFull(error);
  }
  const kinds = [TimeoutError, RequestError, NoRespondersError, ConnectionError, JetStreamError];
  // The client does not export this class, and throws it while a leader is being elected.
  return (
    kinds.some((kind) => error instanceof kind) || (error instanceof Error && error.name === 'JetStreamNotEnabled')
  );
}

/** Puts a full store into words that an operator can act on. */
export function explained(error: unknown): unknown {
  return isStoreFull(error) ? new StoreFullError() : error;
}

/** Repeats an idempotent action through transient failures, for a minute at most. */
export async function retrying<T>(action: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let pause = 50; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await action();
    } catch (error) {
      if (!isTransient(error) || performance.now() > deadline) throw explained(error);
      await sleep(pause);
    }
  }
}

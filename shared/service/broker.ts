/** Lacuna's streams, consumers and buckets. Every service creates what is absent, so they start in any order. */
import {
  AckPolicy,
  type Consumer,
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  RetentionPolicy,
} from '@nats-io/jetstream';
import { type KV, Kvm } from '@nats-io/kv';
import { Objm, setSha256Backend } from '@nats-io/obj';
import { type NatsConnection, nanos } from '@nats-io/transport-node';
import { ENGINE_VERSION } from '../generated/version.js';
import * as names from '../protocol/names.js';
import { Blobs } from './blobs.js';
import { Reserve } from './reserve.js';
import { Results } from './results.js';
import { retrying } from './retry.js';
import { ensureStream } from './streams.js';

/** How long after its holder's last heartbeat a message goes to someone else. */
const TASK_LEASE_MS = 5000;
const JOB_LEASE_MS = 10_000;
/** The defaults are for the whole fleet, and would cap it at 512 workers and 1,000 threads. */
const FLEET_LIMITS = { max_ack_pending: 1_000_000, max_waiting: 100_000 };

export interface Broker {
  readonly connection: NatsConnection;
  readonly jetstream: JetStreamClient;
  readonly manager: JetStreamManager;
  /** The fleet that runs this process's code. */
  readonly fleet: string;
  readonly jobQueue: Consumer;
  readonly taskQueue: Consumer;
  readonly jobRecords: KV;
  readonly reserve: Reserve;
  readonly results: Results;
  readonly values: Blobs;
  readonly files: Blobs;
}

interface QueueLayout {
  readonly stream: string;
  readonly subject: string;
  readonly consumer: string;
  readonly filter: string;
  readonly leaseMs: number;
}

async function openQueue(manager: JetStreamManager, replicas: number, layout: QueueLayout): Promise<Consumer> {
  await ensureStream(manager, {
    name: layout.stream,
    subjects: [layout.subject],
    retention: RetentionPolicy.Workqueue,
    discard: DiscardPolicy.New,
    num_replicas: replicas,
  });
  // Deliveries are unlimited: at a limit a message would sit unseen. Its receiver counts them and reports instead.
  const info = await manager.consumers.info(layout.stream, layout.consumer).catch((error: unknown) => {
    if (!(error instanceof JetStreamApiError && error.code === JetStreamApiCodes.ConsumerNotFound)) throw error;
    return manager.consumers.add(layout.stream, {
      durable_name: layout.consumer,
      filter_subject: layout.filter,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(layout.leaseMs),
      ...FLEET_LIMITS,
    });
  });
  return manager.jetstream().consumers.getConsumerFromInfo(info);
}

export async function openBroker(connection: NatsConnection, replicas: number): Promise<Broker> {
  setSha256Backend('native');
  const manager = await jetstreamManager(connection, { checkAPI: false });
  const jetstream = manager.jetstream();
  const fleet = names.fleetName(ENGINE_VERSION);
  const queue = (layout: QueueLayout): Promise<Consumer> => retrying(() => openQueue(manager, replicas, layout));
  const bucket = (name: string, direct: boolean): Promise<KV> =>
    retrying(() => new Kvm(jetstream).create(name, { replicas, allow_direct: direct }));
  const blobs = async (name: string): Promise<Blobs> =>
    new Blobs(await retrying(() => new Objm(jetstream).create(name, { replicas })), manager, name);

  const values = await blobs(names.VALUE_STORE);
  return {
    connection,
    jetstream,
    manager,
    fleet,
    values,
    files: await blobs(names.FILE_STORE),
    // A direct read may come from a replica that lags. That costs a result a second run, but would mislead about a job.
    results: new Results(await bucket(names.RESULT_BUCKET, true), values),
    jobRecords: await bucket(names.JOB_BUCKET, false),
    reserve: await Reserve.open(manager, replicas),
    jobQueue: await queue({
      stream: names.JOB_STREAM,
      subject: names.JOB_SUBJECT,
      consumer: names.JOB_CONSUMER,
      filter: names.JOB_SUBJECT,
      leaseMs: JOB_LEASE_MS,
    }),
    taskQueue: await queue({
      stream: names.TASK_STREAM,
      subject: names.taskSubject('*', '*'),
      consumer: fleet,
      filter: names.taskSubject(fleet, '*'),
      leaseMs: TASK_LEASE_MS,
    }),
  };
}

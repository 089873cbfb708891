import { randomBytes } from 'node:crypto';
import { Objm } from '@nats-io/obj';
import { connect, TimeoutError } from '@nats-io/transport-node';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { VALUE_STORE } from '../../shared/protocol/names.js';
import { writeBlob } from '../../shared/service/blob-writer.js';
import { type Broker, openBroker } from '../../shared/service/broker.js';
import { TestCluster } from '../support/cluster.js';

const cluster = new TestCluster();
const bytes = randomBytes(1_300_000);
let broker: Broker;

beforeAll(async () => {
  await cluster.startNats();
  broker = await openBroker(await connect({ servers: cluster.nats.url }), 1);
});

afterAll(async () => {
  await broker.connection.close();
  await cluster.stop();
});

const messages = async () => (await broker.manager.streams.info(`OBJ_${VALUE_STORE}`)).state.messages;

/** Three chunks and a description were added, which the NATS client's own reader accepts too. */
async function expectStoredOnce(name: string, before: number) {
  const store = await new Objm(broker.jetstream).open(VALUE_STORE);
  for (const read of [broker.values.get(name), store.getBlob(name)]) expect(bytes.equals((await read)!)).toBe(true);
  expect((await messages()) - before).toBe(4);
}

test.each(['message', 'acknowledgement'])('an object is stored once although each first %s is lost', async (lost) => {
  let tries = 0;
  const publish: Broker['jetstream']['publish'] = async (...given) => {
    if (tries++ % 2 === 1) return broker.jetstream.publish(...given);
    if (lost === 'acknowledgement') await broker.jetstream.publish(...given);
    throw new TimeoutError();
  };
  const manager: any = { streams: broker.manager.streams, jetstream: () => ({ publish }) };
  const before = await messages();
  const chunks = [bytes.subarray(0, 7), bytes.subarray(7)];
  await writeBlob(manager, { bucket: VALUE_STORE, name: lost, previousRevision: 0 }, chunks);
  await expectStoredOnce(lost, before);
});

test('of two writers of one name, the later takes its chunks back', async () => {
  const before = await messages();
  await Promise.all([broker.values.write('twice', [bytes]), broker.values.write('twice', [bytes])]);
  await expectStoredOnce('twice', before);
});

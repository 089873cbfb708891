/** The executor and the worker's loop on a real JetStream, with a pool that does what each test says. */
import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import { pino } from 'pino';
import { Registry } from 'prom-client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Dispatcher } from '../../coordinator/cluster/dispatcher.js';
import { ClusterExecutor } from '../../coordinator/cluster/executor.js';
import { InputError } from '../../shared/errors.js';
import { hashOf } from '../../shared/protocol/codec.js';
import { TASK_STREAM, taskSubject } from '../../shared/protocol/names.js';
import type { TaskCall } from '../../shared/protocol/task.js';
import { encodeValue } from '../../shared/protocol/value.js';
import { type Broker, openBroker } from '../../shared/service/broker.js';
import { aborted } from '../../shared/service/shutdown.js';
import type { TaskPool } from '../../worker/pool.js';
import { serveTasks } from '../../worker/service.js';
import { TestCluster, until } from '../support/cluster.js';

const cluster = new TestCluster();
const table = encodeValue({ values: Float64Array.from({ length: 300_000 }, (_, i) => i) });
const never = new AbortController().signal;
setMaxListeners(0, never);
let broker: Broker;

beforeAll(async () => {
  await cluster.startNats();
  broker = await openBroker(await connect({ servers: cluster.nats.url }), 1);
  await broker.values.put(table.hash, table.bytes);
});

afterAll(async () => {
  await broker.connection.close();
  await cluster.stop();
});

function call(text: string): TaskCall {
  return {
    key: hashOf(text),
    analysis: 'a',
    task: 't',
    seed: 1,
    table: table.hash,
    input: Buffer.from(text),
    shared: [],
  };
}

const echo: TaskPool['run'] = async ({ input }) => ({ output: input });
const textOf = ({ output }: { output: Uint8Array }) => Buffer.from(output).toString();
const queue = async () => (await broker.manager.streams.info(TASK_STREAM)).state;

function startWorker(run: TaskPool['run'], threads = 1) {
  const controller = new AbortController();
  const service = {
    broker,
    log: pino({ enabled: false }),
    metrics: new Registry(),
    stop: controller.signal,
    ready() {},
  };
  const served = serveTasks(service, { run, threads }, 2 ** 24);
  const stop = () => {
    controller.abort();
    return served;
  };
  onTestFinished(stop);
  return stop;
}

function startExecutor(on = broker) {
  const executor = new ClusterExecutor(
    { broker: on, dispatcher: new Dispatcher(() => 1), onReuse() {} },
    { id: randomBytes(10).toString('hex'), resumed: false, remaining: () => 1 },
  );
  onTestFinished(() => {
    executor.close();
    return executor.abandon();
  });
  return executor;
}

describe('results', () => {
  test('a value and an output larger than a message arrive whole, and another job reuses the output', async () => {
    let runs = 0;
    startWorker(async (_call, values) => {
      runs++;
      expect(values.get(table.hash)!.buffer).toBeInstanceOf(SharedArrayBuffer);
      return { output: values.get(table.hash)! };
    });
    for (const reused of [false, true]) {
      const answer = await startExecutor().execute(call('large'), never);
      expect([hashOf(answer.output), answer.reused]).toEqual([table.hash, reused]);
    }
    expect(runs).toBe(1);
  });

  test('short tasks share messages, and each runs once even when some turn out slow or large', async () => {
    const texts = Array.from({ length: 1000 }, (_, i) => `short ${i}${i % 200 > 195 ? '.'.repeat(100_000) : ''}`);
    const keys: string[] = [];
    startWorker(async ({ key, input }) => {
      if (keys.push(key) === 100) await sleep(300);
      return { output: input };
    }, 2);
    const executor = startExecutor();
    await executor.execute(call('first'), never);
    const before = (await queue()).last_seq;
    const answers = await Promise.all(texts.map((text) => executor.execute(call(text), never)));
    expect(answers.map(textOf)).toEqual(texts);
    expect([keys.length, new Set(keys).size]).toEqual([1001, 1001]);
    expect((await queue()).last_seq - before).toBeLessThan(500);
  });
});

describe('faults', () => {
  test('a task that throws fails at once, with its kind and message', async () => {
    let runs = 0;
    startWorker(async () => ({ failure: { kind: 'input', message: `refused at try ${++runs}` } }));
    await expect(startExecutor().execute(call('throws'), never)).rejects.toEqual(new InputError('refused at try 1'));
  });

  test('a task that kills its thread is tried five times and reported, while another job goes on', async () => {
    let deaths = 0;
    startWorker(async (given, values) => {
      if (given.key !== call('deadly').key) return echo(given, values);
      throw new Error(`death ${++deaths}`);
    });
    const deadly = startExecutor().execute(call('deadly'), never);
    expect(textOf(await startExecutor().execute(call('bystander'), never))).toBe('bystander');
    await expect(deadly).rejects.toThrow('task t was given up after 5 tries: its thread died (death 5)');
  });

  test('a task that vanishes from the queue is sent again', async () => {
    const answer = startExecutor().execute(call('lost'), never);
    await until(async () => (await queue()).messages === 1);
    await broker.manager.streams.purge(TASK_STREAM);
    startWorker(echo);
    expect(textOf(await answer)).toBe('lost');
  });

  test('a task longer than its lease runs once, and a stopping worker finishes it', async () => {
    let runs = 0;
    const slow: TaskPool['run'] = async ({ input }) => {
      runs++;
      return sleep(5500, { output: input });
    };
    const stop = startWorker(slow);
    const answer = startExecutor().execute(call('long'), never);
    await until(() => runs === 1);
    startWorker(slow);
    await stop();
    expect([textOf(await answer), runs]).toEqual(['long', 1]);
  });

  test('abandoning a job stops its running task and empties its queue', async () => {
    const signals: AbortSignal[] = [];
    startWorker(async (_call, _values, signal) => {
      signals.push(signal!);
      await aborted(signal!);
      throw signal!.reason;
    });
    const executor = startExecutor();
    const answers = Promise.allSettled(['a', 'b', 'c'].map((text) => executor.execute(call(text), never)));
    await until(() => signals.length === 1);
    executor.close();
    await executor.abandon();
    await aborted(signals[0]);
    expect((await answers).map(({ status }) => status)).toEqual(['rejected', 'rejected', 'rejected']);
    expect([(await queue()).messages, signals.length]).toEqual([0, 1]);
  });

  test("a worker drops a malformed message, and leaves another version's task alone", async () => {
    await broker.jetstream.publish(taskSubject(broker.fleet, 'junk'), 'not msgpack');
    startExecutor({ ...broker, fleet: 'other' })
      .execute(call('other version'), never)
      .catch(() => {});
    await until(async () => (await queue()).messages === 2);
    startWorker(echo);
    expect(textOf(await startExecutor().execute(call('after junk'), never))).toBe('after junk');
    await until(async () => (await queue()).messages === 1);
    expect(await broker.results.get(call('other version').key)).toBeUndefined();
  });
});

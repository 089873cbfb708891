import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scheduler } from '../../coordinator/scheduler.js';
import { defineTask } from '../../shared/analyses/define.js';
import { decode, encode } from '../../shared/protocol/codec.js';
import { MAX_INLINE_BYTES, type TaskCall } from '../../shared/protocol/task.js';
import { encodeValue } from '../../shared/protocol/value.js';

const echo = defineTask('echo', (_table, input: any) => input);

function setUp({ window = 3, seed = 1, table = 'table', answer = async (input: any) => input } = {}) {
  const seen = { calls: [] as TaskCall[], provided: [] as string[], running: 0, most: 0, progress: undefined as any };
  const controller = new AbortController();
  const job = new Scheduler({
    spec: { analysis: 'test', data: 'table', seed, options: {} },
    value: encodeValue(table),
    signal: controller.signal,
    onProgress: (progress) => Object.assign(seen, { progress }),
    executor: {
      window: () => window,
      provide: async ({ hash }) => void seen.provided.push(hash),
      async execute(call) {
        seen.calls.push(call);
        seen.most = Math.max(seen.most, ++seen.running);
        const output = encode(await answer(decode(call.input)));
        seen.running--;
        return { output, reused: false };
      },
    },
  });
  return { job, seen, controller };
}

test('outputs keep input order and the window holds, in whatever order tasks end', () =>
  fc.assert(
    fc.asyncProperty(fc.scheduler(), fc.integer({ min: 1, max: 6 }), fc.nat(20), async (order, window, count) => {
      const { job, seen } = setUp({ window, answer: (input) => order.schedule(Promise.resolve(input)) });
      const batches = ['a', 'b'].map((batch) => Array.from({ length: count }, (_, index) => ({ batch, index })));
      expect(await order.waitFor(Promise.all(batches.map((inputs) => job.map(echo, inputs))))).toEqual(batches);
      expect(seen.most).toBeLessThanOrEqual(window);
    }),
  ));

test('announced tasks are in the total from the start, and are counted once', async () => {
  const { job, seen } = setUp();
  job.announce(3);
  await job.map(echo, [{ a: 1 }, { a: 2 }]);
  expect(seen.progress).toMatchObject({ done: 2, total: 3 });
  await job.map(echo, [{ a: 3 }, { a: 4 }]);
  expect(seen.progress).toMatchObject({ done: 4, total: 4 });
});

test('a key changes with the input, seed and table, and with nothing else', async () => {
  const keyOf = async (settings: object, input: object) => {
    const { job, seen } = setUp(settings);
    await job.run(echo, input);
    return seen.calls[0].key;
  };
  const key = await keyOf({}, { x: 1 });
  expect(await keyOf({ window: 9 }, { x: 1, y: undefined })).toBe(key);
  const others = [keyOf({}, { x: 2 }), keyOf({ seed: 2 }, { x: 1 }), keyOf({ table: 'other' }, { x: 1 })];
  expect(new Set([key, ...(await Promise.all(others))]).size).toBe(4);
});

test('a large field travels once, as a value', async () => {
  const { job, seen } = setUp();
  const large = new Float64Array(MAX_INLINE_BYTES);
  await job.map(
    echo,
    [1, 2, 3].map((index) => ({ index, large })),
  );
  const { $shared } = await job.share(large);
  expect(seen.provided).toEqual([seen.calls[0].table, $shared]);
  expect(seen.calls.map(({ shared }) => shared)).toEqual(Array(3).fill([['large', $shared]]));
});

test('equal inputs under way are computed once', async () => {
  const { job, seen } = setUp({ answer: (input) => setTimeout(5, input) });
  expect(await job.map(echo, [{ x: 1 }, { x: 1 }], 'twins')).toEqual([{ x: 1 }, { x: 1 }]);
  expect(seen.calls).toHaveLength(1);
  expect(seen.progress).toEqual({ stage: 'twins', done: 2, total: 2, reused: 1 });
});

test('a failure or an abort starts no more tasks', async () => {
  const inputs = Array.from({ length: 50 }, (_, index) => ({ index }));
  const failing = setUp({ window: 1, answer: () => Promise.reject(new Error('boom')) });
  await expect(failing.job.map(echo, inputs)).rejects.toThrow('boom');
  const aborted = setUp({ window: 1, answer: async () => aborted.controller.abort(new Error('stop')) });
  await expect(aborted.job.map(echo, inputs)).rejects.toThrow('stop');
  expect([failing.seen.calls.length, aborted.seen.calls.length]).toEqual([1, 1]);
});

import { expect, test } from 'vitest';
import { ValueCache } from '../../shared/service/value-cache.js';

/** A value's size is the length of its name. */
function cacheOf(capacity: number) {
  const loads: string[] = [];
  return { loads, cache: new ValueCache(async (hash) => new Uint8Array(loads.push(hash) && hash.length), capacity) };
}

test('the least recently used value goes first', async () => {
  const { cache, loads } = cacheOf(4);
  for (const hash of ['aa', 'bb', 'aa', 'cc', 'aa', 'bb']) await cache.get(hash);
  expect(loads).toEqual(['aa', 'bb', 'cc', 'bb']);
});

test('callers at one time share one load, and a value over the capacity stays until the next', async () => {
  const { cache, loads } = cacheOf(2);
  await Promise.all([cache.get('large'), cache.get('large')]);
  for (const hash of ['large', 'a', 'large']) await cache.get(hash);
  expect(loads).toEqual(['large', 'a', 'large']);
});

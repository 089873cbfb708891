import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withScratch } from '../../../shared/numerics/scratch.js';
import { nearestKeys, sortAndRank } from '../../../shared/numerics/sort.js';

const crowdedWithOutliers = fc.oneof(
  fc.integer({ min: 0, max: 9 }),
  fc.integer({ min: 0, max: 999 }).map((k) => k / 8),
  fc.integer(),
);
const numbers = fc
  .array(crowdedWithOutliers, { minLength: 1, maxLength: 400, size: 'max' })
  .map((list) => Float64Array.from(list));

test('the sort is stable, and ranks count the keys below', () => {
  fc.assert(
    fc.property(numbers, numbers, (keys, queries) =>
      withScratch((scratch) => {
        const { sorted, order, ranks } = sortAndRank(keys, queries, scratch);
        expect([...sorted]).toEqual([...keys.toSorted()]);
        expect([...order]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
        expect([...ranks]).toEqual([...queries].map((query) => keys.filter((key) => key < query).length));
      }),
    ),
  );
});

test('the nearest keys are those of a full search', () => {
  fc.assert(
    fc.property(numbers, numbers, (keys, queries) =>
      withScratch((scratch) => {
        const skips = Int32Array.from(queries, (_, q) => q % Math.min(5, keys.length));
        const { sorted, places } = nearestKeys(keys, queries, skips, scratch);
        const expected = queries.map((query, q) => keys.map((key) => Math.abs(key - query)).sort()[skips[q]]);
        expect(queries.map((query, q) => Math.abs(sorted[places[q]] - query))).toEqual(expected);
      }),
    ),
  );
});

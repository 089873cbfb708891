import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  absentIn,
  groupByPattern,
  pairsNeverTogether,
  patternCount,
  rowsOf,
} from '../../../shared/methods/patterns.js';
import { factorColumn, numberColumn } from '../../../shared/table/table.js';

test('patterns partition the rows, commonest first, and show which pairs never meet', () => {
  const masks = fc.array(fc.array(fc.boolean(), { minLength: 4, maxLength: 4 }), { maxLength: 30 });
  fc.assert(
    fc.property(masks, (mask) => {
      const columns = [0, 1, 2, 3].map((j) =>
        j % 2
          ? factorColumn(
              'f',
              mask.map((row) => (row[j] ? null : 'a')),
            )
          : numberColumn(
              'x',
              mask.map((row) => (row[j] ? Number.NaN : 1)),
            ),
      );
      const expected = new Map<string, number[]>();
      mask.forEach((row, i) => {
        const key = row.flatMap((gap, j) => (gap ? [j] : [])).join();
        expected.set(key, [...(expected.get(key) ?? []), i]);
      });
      const patterns = groupByPattern(columns, mask.length);
      const found = Array.from({ length: patternCount(patterns) }, (_, k) => [
        absentIn(patterns, k).join(),
        [...rowsOf(patterns, k)],
      ]);
      expect(found).toEqual([...expected].sort((a, b) => b[1].length - a[1].length));
      const pairs = [1, 2, 3].flatMap((b) => Array.from({ length: b }, (_, a) => [a, b]));
      expect(pairsNeverTogether(patterns, 4)).toEqual(pairs.filter(([a, b]) => mask.every((row) => row[a] || row[b])));
    }),
    { seed: 1 },
  );
});

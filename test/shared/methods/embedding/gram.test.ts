import fc from 'fast-check';
import { expect, test } from 'vitest';
import { varianceBounds } from '../../../../shared/methods/embedding/bounds.js';
import { gramModel, gramOperator, gramTile, MISSINGNESS } from '../../../../shared/methods/embedding/gram.js';
import { screeCount, shareCount } from '../../../../shared/methods/embedding/scree.js';
import { entry, identity } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { mean, sequence, variance } from '../../../../shared/numerics/vector.js';

const _ = Number.NaN;
const SMALL = [
  [1, 3, 0, _],
  [2, _, 5, 1],
  [_, _, 2, 7],
  [4, 1, _, 2],
  [0.5, _, 1.5, 4],
].map((cells) => Float64Array.from(cells));

// NumPy, to 1e-9: o = ~isnan(x); y = nan_to_num(x - nanmean(x, 0)); p = outer(o.mean(1), o.mean(0));
// p /= max(p.max(), o.mean()), or p[:] = o.mean(), or p[:] = 1; g = y @ y.T / (p @ p.T);
// fill_diagonal(g, (y * y).sum(1) / p.sum(1)); g[triu_indices(4)]
const EXPECTED = {
  heterogeneous: [
    1.3958333333, -1.7013888889, -0.1105902778, -0.7486111111, 2.2777777778, -1.3611111111, 0.2722222222, 3.4305555556,
    -3.4112847222, 3.2847222222,
  ],
  homogeneous: [
    1.5952380952, -1.1337868481, -0.1473922902, -0.9977324263, 1.3015873016, -0.9070294785, 0.1814058957, 3.9206349206,
    -4.5464852608, 3.753968254,
  ],
  none: [
    1.1166666667, -0.5555555556, -0.0722222222, -0.4888888889, 0.9111111111, -0.4444444444, 0.0888888889, 2.7444444444,
    -2.2277777778, 2.6277777778,
  ],
};

test.each(MISSINGNESS)('%s agrees with NumPy, also beside an empty row and column', (missingness) => {
  const padded = [...SMALL.map((cells) => Float64Array.of(...cells, _)), new Float64Array(5).fill(_)];
  for (const columns of [SMALL, padded]) {
    const gram = gramTile(columns, gramModel(columns, missingness), sequence(4));
    const upper = [0, 1, 2, 3].flatMap((i) => Array.from(sequence(4 - i, i), (j) => entry(gram, i, j)));
    expect(upper).toEqual(EXPECTED[missingness].map((value) => expect.closeTo(value, 9)));
  }
});

test('tiles and the operator give the whole matrix', () => {
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 5, max: 600 }),
    fc.constantFrom(...MISSINGNESS),
    fc.boolean(),
    (seed, width, missingness, scale) => {
      const random = new Random(seed);
      const columns = Array.from({ length: width }, (__, s) =>
        random.normals(7).map((value) => (s > 0 && random.uniform() < 0.4 ? _ : value)),
      );
      const model = gramModel(columns, missingness, { scale });
      const whole = gramTile(columns, model, sequence(7));
      const tile = gramTile(columns, model, sequence(4, 3), sequence(3));
      for (let j = 0; j < 3; j++)
        for (let i = 0; i < 4; i++) expect(entry(tile, i, j)).toBeCloseTo(entry(whole, i + 3, j), 10);
      const applied = withScratch((scratch) => gramOperator(columns, model, sequence(7), scratch).apply(identity(7)));
      expect([...applied.data]).toEqual([...whole.data].map((value) => expect.closeTo(value, 10)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('the corrected entry is unbiased, the plain one is not, and the variance lies within its bounds', () => {
  const random = new Random(2);
  const shares = [0.5, 0.6, ...new Array(38).fill(1)];
  const pair = sequence(2);
  const draws = Array.from({ length: 600 }, () => {
    const columns = Array.from({ length: 100 }, () => {
      const cells = random.normals(40);
      cells[1] = 0.8 * cells[0] + 0.6 * cells[1];
      return cells.map((value, row) => (random.uniform() < shares[row] ? value : _));
    });
    return (['heterogeneous', 'none'] as const).map((kind) =>
      entry(gramTile(columns, gramModel(columns, kind), pair), 0, 1),
    );
  });
  const corrected = draws.map(([value]) => value);
  // Centring on 40 rows takes about 0.06 from the covariance of 0.8.
  expect(Math.abs(mean(corrected) - 0.74)).toBeLessThan(0.04);
  expect(mean(draws.map(([, plain]) => plain))).toBeLessThan(0.3);
  const known = {
    diagonal: Float64Array.of(0.94, 0.94),
    expected: Float64Array.of(50, 60),
    overlap: Float64Array.of(5, 6),
    width: 100,
  };
  const { lower, upper } = varianceBounds(known, 0, 1, 0.74);
  expect(variance(corrected)).toBeGreaterThan(0.85 * lower);
  expect(variance(corrected)).toBeLessThan(upper);
  expect(varianceBounds(known, 0, 0, 0.94)).toEqual({
    lower: expect.closeTo((2 * 0.94 ** 2) / 50, 12),
    upper: expect.closeTo((0.94 ** 2 / 100) * (3 / 0.5 - 1), 12),
  });
});

test('the scree test and the share of variance count components', () => {
  expect(screeCount(Float64Array.of(20, 11, 1, 0.9, 0.8, 0.7, 0.6))).toBe(2);
  expect(screeCount(Float64Array.of(20, 20, 20, 19, 1, 0.9, 0.8, 0.7, 0.6))).toBe(4);
  expect(screeCount(Float64Array.of(5, 4, 3, 2, 1))).toBeUndefined();
  expect([0.5, 0.51, 0.9, 1].map((share) => shareCount(Float64Array.of(5, 3, 1), 10, share))).toEqual([
    1,
    2,
    3,
    undefined,
  ]);
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { association } from '../../../../shared/methods/neighbours/association.js';
import { withNeighbours } from '../../../../shared/methods/neighbours/search.js';
import { entry } from '../../../../shared/numerics/matrix.js';
import { matrixOfRows, sortedNeighbours, uniforms } from '../../../support/neighbours.js';

const KINDS: Record<string, (u: number, row: number) => number> = {
  plain: (u) => 4 * u - 2,
  tied: (u) => Math.floor(3 * u),
  factor: (u) => Math.floor(5 * u),
  timestamp: (u) => 1.7e12 + 8.64e7 * Math.floor(4 * u),
  sorted: (_, row) => row,
  heavy: (u) => 1 / (u - 0.5) ** 3,
  tiny: (u) => 1e-170 * u,
  constant: () => 7,
};

const problems = fc.record({
  kinds: fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 1, maxLength: 9 }),
  rows: fc.integer({ min: 1, max: 400 }),
  k: fc.constantFrom(1, 2, 3, 5, 10, 20, 200),
  q: fc.constantFrom(2, 2, 2, 1, 1.5, 3, 10),
  gaps: fc.constantFrom(0, 0, 0.2, 0.7),
  queryGaps: fc.constantFrom(0, 0.3),
  weighted: fc.boolean(),
  seed: fc.nat(),
});

describe('neighbour search', () => {
  it('finds the rows that sorting every distance finds, with ties in row order', () => {
    const pool = uniforms(20_000, 1);
    const property = fc.property(problems, ({ kinds, rows, k, q, gaps, queryGaps, weighted, seed }) => {
      let place = seed;
      const next = () => pool[place++ % pool.length];
      const draw = (count: number, share: number) =>
        Array.from({ length: count }, (_, i) => kinds.map((kind) => (next() < share ? NaN : KINDS[kind](next(), i))));
      const x = matrixOfRows(draw(rows, gaps));
      const queries = draw(4, queryGaps);
      const factors = [...kinds.keys()].filter((j) => kinds[j] === 'factor');
      const metric = {
        q,
        factors,
        weights: weighted ? Float64Array.from(kinds, () => 10 ** (-6 * next())) : undefined,
      };
      const needed = [0, kinds.length - 1];
      withNeighbours(x, metric, k, (find) => {
        queries.forEach((query, row) => {
          const sorted = sortedNeighbours(x, query, metric);
          find(matrixOfRows(queries), row, needed).forEach((found, list) => {
            const expected = sorted.filter((near) => !Number.isNaN(entry(x, near.row, needed[list]))).slice(0, k);
            expect([...found.rows]).toEqual(expected.map((near) => near.row));
          });
        });
      });
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it('is exact when the first rows that it sees mislead it, whichever they are', () => {
    for (let stride = 1; stride < 256; stride += 2) {
      const values = Array.from({ length: 255 }, () => [1000]);
      for (let i = 0; i < 8; i++) values[((i * stride) % 256) % 255] = [i];
      const x = matrixOfRows(values);
      const [found] = withNeighbours(x, { q: 2 }, 12, (find) => find(x, 0, [0]));
      const sorted = sortedNeighbours(x, values[0], { q: 2 });
      expect([...found.rows]).toEqual(sorted.slice(0, 12).map(({ row }) => row));
    }
  });

  it.each([3001, 70_000])('does not overflow on rows of %i columns', (columns) => {
    const x = matrixOfRows([-5, 5, 1, 4].map((value) => new Array(columns).fill(value)));
    const [found] = withNeighbours(x, { q: 2 }, 4, (find) => find(x, 1, [0]));
    expect([...found.rows]).toEqual([1, 3, 2, 0]);
    expect([...found.distances]).toEqual([0, 1, 4, 10]);
  });

  it('refuses distances that overflow', () => {
    const x = matrixOfRows([[1e200], [-1e200]]);
    expect(() => withNeighbours(x, { q: 2 }, 2, (find) => find(x, 0, [0]))).toThrow(/smaller units/);
  });
});

describe('association', () => {
  const x = matrixOfRows([
    [1, 2, 0, 0, 5],
    [2, 1, 0, 1, 5],
    [4, 5, 1, 1, 5],
    [3, 7, 1, 1, 5],
    [8, 6, 2, 0, 5],
    [6, 9, 2, 0, 5],
    [NaN, 3, NaN, 1, 5],
  ]);
  const levels = [0, 0, 3, 2, 0];

  // R, on the first six rows: cor(a, b); sqrt(summary(lm(a ~ factor(f)))$r.squared); sqrt(chisq.test(f, g)$statistic / 6)
  it.each([
    [0, 1, 0.682724345523],
    [0, 2, 0.954863710632],
    [2, 0, 0.954863710632],
    [2, 3, 0.816496580928],
    [0, 4, 0],
  ])('of columns %i and %i agrees with R', (first, second, expected) => {
    expect(association(x, levels, first, second)).toBeCloseTo(expected, 10);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fisherTest } from '../../../../shared/methods/independence/fisher.js';
import { findSkeleton, SkeletonSearch } from '../../../../shared/methods/pc/skeleton.js';
import { runBatch } from '../../../../shared/methods/pc/skeleton-batch.js';
import { advanceSubset, subsetAtRank, subsetCount } from '../../../../shared/methods/pc/skeleton-subsets.js';
import { correlationTiles } from '../../../../shared/numerics/correlation-tiles.js';
import { linearDagColumns } from '../../../support/linear-dag.js';

const settings = { variables: 12, alpha: 0.05 };
const testOf = (seed: number) =>
  fisherTest(correlationTiles(linearDagColumns(300, 12, 4, seed).map(({ values }) => values)), 300);
const forSeeds = (check: (seed: number) => void) => fc.assert(fc.property(fc.nat(), check), { seed: 1, numRuns: 25 });

test('stepping through subsets meets each rank in turn', () => {
  const subset = [0, 1, 2];
  expect(subsetCount(7, 3)).toBe(35);
  for (let rank = 0; rank < 35; rank++, advanceSubset(subset, 7)) expect(subsetAtRank(7, 3, rank)).toEqual(subset);
  expect(subset).toEqual([4, 5, 6]);
});

test('the size of the batches changes nothing', () => {
  forSeeds((seed) => {
    for (const size of [1, 17])
      expect(findSkeleton(testOf(seed), settings, size)).toEqual(findSkeleton(testOf(seed), settings));
  });
});

test('each sepset separates its pair, and no set of neighbours separates an edge that remains', () => {
  forSeeds((seed) => {
    const fisher = testOf(seed);
    const { adjacency, sepsets } = findSkeleton(fisher, settings);
    for (const { x, y, set, p } of sepsets) {
      expect(fisher.given(set)(x, y)).toBe(p);
      expect(p).toBeGreaterThanOrEqual(settings.alpha);
      expect(adjacency[x]).not.toContain(y);
    }
    for (const [x, neighbours] of adjacency.entries()) {
      for (let mask = 0; mask < 2 ** neighbours.length; mask++) {
        const set = neighbours.filter((_, i) => mask & (1 << i));
        const others = neighbours.filter((y) => !set.includes(y));
        expect(Math.max(...others.map((y) => fisher.given(set)(x, y)))).toBeLessThan(settings.alpha);
      }
    }
  });
});

test('maxDepth bounds the sets', () => {
  const sizes = (maxDepth?: number) =>
    findSkeleton(testOf(1), { ...settings, maxDepth }).sepsets.map(({ set }) => set.length);
  expect(Math.max(...sizes())).toBeGreaterThan(1);
  expect(Math.max(...sizes(1))).toBe(1);
  expect(sizes(0)).toEqual([]);
});

test('a fixed edge stays at every level', () => {
  const found = findSkeleton(
    { given: () => () => 1 },
    {
      variables: 3,
      alpha: 0.05,
      fixed: [
        [2, 1],
        [0, 1],
      ],
    },
  );
  expect(found).toMatchObject({ adjacency: [[1], [0, 2], [1]], sepsets: [] });
});

test('a test that fails keeps its edge and is listed, and the search stops when all fail', () => {
  const found = findSkeleton(
    { given: (set) => () => (set.length > 0 ? Number.NaN : 0) },
    { variables: 40, alpha: 0.05 },
  );
  expect(found.depth).toBe(1);
  expect(found.untested).toHaveLength(780);
  expect(found.untested[0]).toEqual({ x: 0, y: 1, set: [2] });
  expect(found.adjacency[0]).toHaveLength(39);
});

test('without maxDepth, the search stops before a level that is too large', () => {
  const search = new SkeletonSearch({ variables: 700, alpha: 0.05 });
  search.absorb(search.nextBatches(1e6).map((batch) => runBatch({ given: () => () => 0 }, batch)));
  search.absorb([{ cells: new Int32Array(), p: new Float64Array(), computed: 1 }]);
  expect(search.nextBatches(1e6)).toEqual([]);
  expect(search.result()).toMatchObject({ depth: 1, abandoned: true });
});

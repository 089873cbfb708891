import fc from 'fast-check';
import { expect, test } from 'vitest';
import { agglomerate, clustersOf } from '../../../shared/methods/hierarchical.js';
import { makeMatrix } from '../../../shared/numerics/matrix.js';

function distances(points: number[][], power: number) {
  const cells = points.flatMap(([x, y]) => points.map(([u, v]) => Math.hypot(x - u, y - v) ** power));
  return makeMatrix(points.length, points.length, Float64Array.from(cells));
}

// R: x = cbind(sin(1:9 * 1.7), cos((1:9)^2)); hclust(dist(x), "average"); hclust(dist(x)^2, "ward.D"); cutree(h, 3)
test.each([
  ['average', 1, [0.19897986, 0.43628142, 0.45543139, 0.58367934, 0.71802928, 0.94359931, 1.34074509, 1.76758581]],
  ['ward', 2, [0.03959298, 0.19034148, 0.20741775, 0.51556604, 0.56412668, 1.51862157, 2.59792211, 11.83341856]],
] as const)("%s linkage gives R's tree", (linkage, power, heights) => {
  const points = Array.from({ length: 9 }, (_, i) => [Math.sin(1.7 * (i + 1)), Math.cos((i + 1) ** 2)]);
  const merges = agglomerate(distances(points, power), linkage);
  expect(merges.map(({ height }) => height)).toEqual(heights.map((height) => expect.closeTo(height, 7)));
  expect(clustersOf(merges, 3).map((items) => items.toSorted())).toEqual([[0, 4, 7, 8], [1, 2, 5, 6], [3]]);
});

test('every cut is a partition into runs of the leaves, even with ties', () => {
  const points = fc.array(fc.tuple(fc.nat(3), fc.nat(3)), { minLength: 1, maxLength: 15 });
  const property = fc.property(points, fc.constantFrom('average', 'ward'), (given, linkage) => {
    const merges = agglomerate(distances(given, 2), linkage);
    const [order] = clustersOf(merges, 1);
    expect(order.toSorted((a, b) => a - b)).toEqual([...given.keys()]);
    for (let count = 1; count <= given.length; count++) {
      const clusters = clustersOf(merges, count);
      expect([clusters.length, clusters.flat().length]).toEqual([count, given.length]);
      for (const items of clusters) expect(`,${order},`).toContain(`,${items},`);
    }
  });
  fc.assert(property, { seed: 1 });
});

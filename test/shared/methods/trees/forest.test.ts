import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { forest } from '../../../../shared/methods/learners/forest.js';
import type { Examples } from '../../../../shared/methods/learners/learner.js';
import { fitForest, forestImportance, predictForest } from '../../../../shared/methods/trees/forest.js';
import { entry, makeMatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { withScratch } from '../../../../shared/numerics/scratch.js';
import { leafOf, rowsOf, treeGrower } from '../../../../shared/numerics/tree.js';
import { randomMatrix } from '../../../support/matrices.js';
import { cutAt, expectWithin, someRows, waves } from '../../../support/waves.js';

const random = new Random(1);
const context = { random, warn: () => {} };

const grow = ({ x, y, classes }: Examples, nodeSize: number, bootstrap: boolean) =>
  withScratch((scratch) => treeGrower(x, y, classes, scratch)({ mtry: x.columns, nodeSize, bootstrap }, random));

describe('a tree', () => {
  // scikit-learn 1.2: DecisionTreeRegressor(min_samples_split=31).fit(x, y), its predict(x[:5]) and tree_.node_count
  it('matches scikit-learn', () => {
    const tree = grow(waves, 30, false);
    const fitted = [0, 1, 2, 3, 4].map((row) => tree.values[leafOf(tree, waves.x, row)]);
    expectWithin(fitted, [1.89895713, 0.16553046, -0.44339291, -0.84709648, 1.58483768], 1e-8);
    expect(tree.features.length).toBe(15);
  });

  it('takes the best split at every node, despite ties and repeated rows', () => {
    const check = (rows: number, seed: number, byClass: boolean) => {
      const x = makeMatrix(
        rows,
        3,
        randomMatrix(rows, 3, seed).data.map((value) => Math.round(3 * value)),
      );
      const numbers = { x, y: randomMatrix(rows, 1, seed).data, classes: 0 };
      const examples = byClass ? cutAt(numbers, -0.5, 0.5) : numbers;
      const targets = byClass ? [0, 1, 2].map((k) => examples.y.map((label) => Number(label === k))) : [examples.y];
      const tree = grow(examples, 3, true);
      const sum = (members: number[], of: (row: number) => number) =>
        members.reduce((total, row) => total + tree.weights[row] * of(row), 0);
      const explained = (members: number[]) =>
        targets.reduce((total, y) => total + sum(members, (row) => y[row]) ** 2 / sum(members, () => 1), 0) || 0;
      const score = (members: number[], j: number, threshold: number) =>
        explained(members.filter((row) => entry(x, row, j) <= threshold)) +
        explained(members.filter((row) => entry(x, row, j) > threshold));
      expect(sum([...tree.rows], () => 1)).toBe(rows);
      for (const [node, feature] of tree.features.entries()) {
        const members = [...rowsOf(tree, node)];
        if (feature < 0) {
          expect(members.every((row) => leafOf(tree, x, row) === node)).toBe(true);
          continue;
        }
        const scores = members.flatMap((row) => [0, 1, 2].map((j) => score(members, j, entry(x, row, j))));
        expect(score(members, feature, tree.values[node])).toBeCloseTo(Math.max(...scores), 9);
      }
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 150 }), fc.nat(), fc.boolean(), check), { numRuns: 25, seed: 1 });
  });

  it('separates every one of many rows, even neighbouring doubles', () => {
    const y = Float64Array.from(random.permutation(9000));
    const x = makeMatrix(
      9000,
      1,
      y.map((rank) => 1 + rank * Number.EPSILON),
    );
    const tree = grow({ x, y, classes: 0 }, 1, false);
    expect(y.every((value, row) => tree.values[leafOf(tree, x, row)] === value)).toBe(true);
  });
});

describe('a forest', () => {
  // ranger 0.14.1: r <- ranger(y ~ ., d[1:110, ], num.trees = 20000, importance = "impurity", seed = 1)
  // predict(r, d[111:115, ]); r$variable.importance. The tolerances allow for the trees being random.
  it('matches ranger for numbers', () => {
    const model = forest.fit(someRows(waves, 0, 110), { trees: 5000 }, context);
    const expected = [-0.43191859, 0.71736584, 1.1248373, 1.8301892, 1.2652546];
    expectWithin(predictForest(model, someRows(waves, 110, 115).x).data, expected, 0.04);
    expectWithin(forestImportance(model), [61.292651, 30.460189, 18.888271, 24.002258], 1.2);
  });

  // The same, with y <- factor((y > 0) + (y > 1)), probability = TRUE, min.node.size = 10 and d[111:113, ].
  it('matches ranger for classes', () => {
    const model = forest.fit(someRows(cutAt(waves, 0, 1), 0, 110), { trees: 5000, nodeSize: 10 }, context);
    const expected = [0.62022, 0.173356, 0.161427, 0.303742, 0.455036, 0.264991, 0.076038, 0.371609, 0.573582];
    expectWithin(predictForest(model, someRows(waves, 110, 113).x).data, expected, 0.02);
    expectWithin(forestImportance(model), [17.851336, 11.821979, 9.2406149, 11.763033], 0.4);
  });

  it('gives on a path the bits of separate fits', () => {
    const points = [{ trees: 9 }, { trees: 2 }, { trees: 9 }];
    const shared: unknown[] = [];
    forest.path?.predict(waves, points, waves.x, context, (index, prediction) => {
      shared[index] = prediction;
    });
    expect(shared).toEqual(points.map((point) => forest.predict(forest.fit(waves, point, context), waves.x)));
  });

  it('predicts a mean from constant features, and refuses an mtry above their number', () => {
    const flat = { ...waves, x: makeMatrix(120, 2) };
    const model = fitForest(flat, { trees: 300, mtry: 2, nodeSize: 5 }, random);
    expect(predictForest(model, flat.x).data[0]).toBeCloseTo(0.55, 1);
    expect(() => forest.fit(flat, { mtry: 3 }, context)).toThrow('mtry: 3 is more than the 2 features');
  });
});

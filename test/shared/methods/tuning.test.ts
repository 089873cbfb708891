import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failedScore, pickBest, scoreFolds } from '../../../shared/methods/tuning/best.js';
import { assignFolds } from '../../../shared/methods/tuning/folds.js';
import { gridPoints } from '../../../shared/methods/tuning/grid.js';
import { losses } from '../../../shared/methods/tuning/losses.js';
import { expandValues } from '../../../shared/methods/tuning/values.js';
import { makeMatrix } from '../../../shared/numerics/matrix.js';
import { Random } from '../../../shared/numerics/random.js';

const codes = fc.array(fc.nat(7), { minLength: 20, maxLength: 80 });
const settings = { seed: 1, numRuns: 50 };

describe('folds', () => {
  test('spread the rows, and each stratum, to within one', () => {
    const property = fc.property(codes, fc.integer({ min: 2, max: 6 }), (strata, folds) => {
      const assignment = assignFolds(strata.length, { folds, strata }, new Random(1));
      for (const stratum of [undefined, ...new Set(strata)]) {
        const own = assignment.filter((_, row) => stratum === undefined || strata[row] === stratum);
        const sizes = Array.from({ length: folds }, (_, fold) => own.filter((each) => each === fold).length);
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
      }
    });
    fc.assert(property, settings);
  });

  test('keep each group whole and leave no fold empty', () => {
    const property = fc.property(codes, (groups) => {
      fc.pre(new Set(groups).size >= 3);
      const strata = groups.map((group) => group % 3);
      const assignment = assignFolds(groups.length, { folds: 3, groups, strata }, new Random(1));
      expect(new Set(groups.map((group, row) => `${group} ${assignment[row]}`)).size).toBe(new Set(groups).size);
      expect(new Set(assignment).size).toBe(3);
    });
    fc.assert(property, settings);
  });

  test('differ between repeats, and are refused if too many', () => {
    const draw = (repeat: number) => assignFolds(30, { folds: 3 }, new Random(1), repeat);
    expect(draw(0)).not.toEqual(draw(1));
    expect(() => assignFolds(3, { folds: 4 }, new Random(1))).toThrow('3 rows cannot fill 4 folds');
  });
});

describe('grids', () => {
  const expand = (given: any, type: 'number' | 'integer' = 'number') =>
    expandValues(given, { type, min: 0, description: '' }, 'a');

  test('expand lists and ranges', () => {
    expect(expand('log:0.01:10:4')).toEqual([0.01, 0.1, 1, 10]);
    expect(expand({ from: 0, to: 0.3, count: 4 })).toEqual([0, 0.1, 0.2, 0.3]);
    expect(expand([5, '1:3', 2])).toEqual([5, 1, 2, 3]);
    expect(expand('log:1:4:9', 'integer')).toEqual([1, 2, 3, 4]);
    expect(() => expand(-1)).toThrow('a: -1 is too small');
    expect(() => expand('log:0:1:3')).toThrow('above 0');
  });

  test('are sampled without being built, and a larger sample holds a smaller', () => {
    const axes = [...'abcdef'].map((name) => ({ name, values: [...Array(1000).keys()] }));
    const sample = (size: number) =>
      gridPoints(axes, { size, random: new Random(1) }).map((point) => JSON.stringify(point));
    expect(new Set(sample(50)).size).toBe(50);
    expect(sample(50)).toEqual(expect.arrayContaining(sample(10)));
    expect(() => gridPoints(axes)).toThrow('try a sample');
  });
});

describe('the winner', () => {
  const axes = [{ name: 'k', values: [1, 2, 3, 4], simpler: 'larger' as const }];
  const scores = [{ loss: 1, se: 0.5 }, { loss: 1.4, se: 0 }, { loss: 1.6, se: 9 }, failedScore('too large')];
  const trials = scores.map((score, i) => ({ ...score, point: { k: i + 1 } }));

  test('follows the rule, and never failed', () => {
    expect([pickBest(axes, trials), pickBest(axes, trials, '1se')]).toEqual([0, 1]);
    expect(() => pickBest(axes, trials.slice(3))).toThrow('every point of the grid failed: too large');
  });

  test('has a standard error that repeats do not shrink', () => {
    expect(scoreFolds([2, 6], [2, 2])).toEqual({ loss: 2, se: 1 });
    expect(scoreFolds([2, 6, 2, 6], [2, 2, 2, 2], 2)).toEqual({ loss: 2, se: 1 });
  });
});

// scikit-learn 1.2.1: roc_auc_score and log_loss of [0, 1, 1, 0, 1] and [.2, .6, .4, .4, .9]
test('the losses of classes match scikit-learn', () => {
  const y = Float64Array.of(0, 1, 1, 0, 1);
  const prediction = makeMatrix(5, 2, Float64Array.of(0.8, 0.4, 0.6, 0.6, 0.1, 0.2, 0.6, 0.4, 0.4, 0.9));
  expect(1 - losses.auc.sum(y, prediction)! / 5).toBeCloseTo(0.9166666666666666, 12);
  expect(losses.log.sum(y, prediction)! / 5).toBeCloseTo(0.45328920927563443, 12);
  expect(losses.misclassification.sum(y, prediction)).toBe(1);
  expect(losses.auc.sum(new Float64Array(5), prediction)).toBeNull();
});

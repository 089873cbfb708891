/** Predicts the mean, or the class shares, of the layered nearest neighbours. Identical rows do not hide each other. */
import { columnOf, type Matrix, makeMatrix, setEntry, transpose } from '../../numerics/matrix.js';
import { layeredNeighbours } from '../neighbours/layered.js';
import type { Learner } from './learner.js';

interface LayeredModel {
  /** The distinct rows of the features. */
  readonly points: readonly Float64Array[];
  /** The targets seen at each point. */
  readonly targets: readonly (readonly number[])[];
  readonly classes: number;
}

export const layered: Learner<LayeredModel> = {
  name: 'layered',
  targets: ['number', 'factor'],
  parameters: {},
  defaults: () => ({}),

  fit({ x, y, classes }): LayeredModel {
    const rows = transpose(x);
    const distinct = new Map<string, { point: Float64Array; targets: number[] }>();
    y.forEach((target, row) => {
      const point = columnOf(rows, row).slice();
      const key = point.join();
      const same = distinct.get(key);
      if (same) same.targets.push(target);
      else distinct.set(key, { point, targets: [target] });
    });
    const groups = [...distinct.values()];
    return { points: groups.map(({ point }) => point), targets: groups.map(({ targets }) => targets), classes };
  },

  predict({ points, targets, classes }, x): Matrix {
    const queries = transpose(x);
    const prediction = makeMatrix(x.rows, Math.max(classes, 1));
    for (let row = 0; row < x.rows; row++) {
      const totals = new Float64Array(prediction.columns);
      let count = 0;
      for (const neighbour of layeredNeighbours(points, columnOf(queries, row))) {
        for (const target of targets[neighbour]) {
          if (classes > 0) totals[target]++;
          else totals[0] += target;
          count++;
        }
      }
      for (const [column, total] of totals.entries()) setEntry(prediction, row, column, total / count);
    }
    return prediction;
  },
};

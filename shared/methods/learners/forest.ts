/** The random forest as a learner. Points that differ only in `trees` share their trees. */
import {
  type Forest,
  type ForestOptions,
  fitForest,
  forestDefaults,
  forestImportance,
  predictBySize,
  predictForest,
} from '../trees/forest.js';
import type { Point } from '../tuning/parameter.js';
import type { Examples, Learner } from './learner.js';

const optionsAt = (examples: Examples, point: Point): ForestOptions => ({ ...forestDefaults(examples), ...point });

export const forest: Learner<Forest> = {
  name: 'forest',
  targets: ['number', 'factor'],
  parameters: {
    trees: { type: 'integer', min: 1, simpler: 'smaller', description: 'number of trees' },
    mtry: { type: 'integer', min: 1, simpler: 'smaller', description: 'features tried at each split' },
    nodeSize: { type: 'integer', min: 1, simpler: 'larger', description: 'largest node that is not split' },
  },
  defaults(examples): ReturnType<Learner['defaults']> {
    const { trees, mtry, nodeSize } = forestDefaults(examples);
    return { trees: [trees], mtry: [mtry], nodeSize: [nodeSize] };
  },
  fit: (examples, point, { random }) => fitForest(examples, optionsAt(examples, point), random),
  predict: predictForest,
  path: {
    parameters: ['trees'],
    predict(examples, points, x, { random }, emit): void {
      const options = points.map((point) => optionsAt(examples, point));
      const sizes = options.map(({ trees }) => trees);
      for (const [index, prediction] of predictBySize(examples, options[0], sizes, x, random).entries()) {
        emit(index, prediction);
      }
    },
  },
  importance: forestImportance,
};

/** Finds a learner, built in or from a plug-in, and checks what it predicts. */
import { InputError } from '../../errors.js';
import type { Learner } from '../../methods/learners/learner.js';
import { learners } from '../../methods/learners/registry.js';
import type { Matrix } from '../../numerics/matrix.js';
import { quote, suggest } from '../../wording.js';
import { loadedPlugins } from '../plugins.js';

export function allLearners(): Learner[] {
  return [...learners, ...loadedPlugins().flatMap((plugin) => plugin.learners)];
}

export function learnerNamed(name: string): Learner {
  const known = allLearners();
  const learner = known.find((each) => each.name === name);
  if (learner) return learner;
  throw new InputError(
    `learner: there is no ${quote(name)}; ${suggest(
      name,
      known.map((each) => each.name),
    )}`,
  );
}

export function checkedPrediction(prediction: Matrix, rows: number, classes: number): Matrix {
  const columns = Math.max(1, classes);
  const shaped = prediction?.rows === rows && prediction.columns === columns;
  if (!shaped || !(prediction.data instanceof Float64Array) || prediction.data.length !== rows * columns) {
    throw new InputError(`the learner must predict { rows: ${rows}, columns: ${columns}, data: Float64Array }`);
  }
  if (!prediction.data.every(Number.isFinite)) throw new InputError('the learner predicted a value that is not finite');
  return prediction;
}

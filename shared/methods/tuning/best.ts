/** Scores the points of a grid from their folds, and picks the winner. */
import { InputError } from '../../errors.js';
import type { Axis } from './grid.js';
import type { Point } from './parameter.js';

export const RULES = ['min', '1se'] as const;
export type Rule = (typeof RULES)[number];

export interface Score {
  readonly loss: number;
  /** NaN if there is only one fold. */
  readonly se: number;
  /** Why the point failed. Its loss is then NaN. */
  readonly reason?: string;
}

export interface Trial extends Score {
  readonly point: Point;
}

export function failedScore(reason: string): Score {
  return { loss: Number.NaN, se: Number.NaN, reason };
}

/**
 * From each fold's summed loss and its number of rows: the mean over all rows, and the standard error from the spread
 * of the folds' means, weighted by their sizes. Repeats reuse the rows, so they do not shrink it.
 */
export function scoreFolds(sums: ArrayLike<number>, counts: ArrayLike<number>, repeats = 1): Score {
  let [sum, count, folds, spread] = [0, 0, 0, 0];
  for (let fold = 0; fold < sums.length; fold++) {
    sum += sums[fold];
    count += counts[fold];
  }
  const loss = sum / count;
  if (!Number.isFinite(loss)) return failedScore('the loss is not finite');
  for (let fold = 0; fold < sums.length; fold++) {
    if (counts[fold] === 0) continue;
    const deviation = sums[fold] / counts[fold] - loss;
    spread += counts[fold] * deviation * deviation;
    folds++;
  }
  return { loss, se: folds > repeats ? Math.sqrt(spread / count / (folds / repeats - 1)) : Number.NaN };
}

/** Negative if `a` is the simpler. Earlier axes count first. */
function compareSimplicity(axes: readonly Axis[], a: Point, b: Point): number {
  for (const { name, simpler } of axes) {
    const difference = Number(a[name]) - Number(b[name]);
    if (simpler && difference) return simpler === 'smaller' ? difference : -difference;
  }
  return 0;
}

/**
 * The winner's index: the simplest point with the least loss or, by the rule `1se`, within one standard error of it.
 * A failed point never wins, and it is an error if all failed.
 */
export function pickBest(axes: readonly Axis[], trials: readonly Trial[], rule: Rule = 'min'): number {
  const sound = trials.filter(({ loss, reason }) => reason === undefined && Number.isFinite(loss));
  if (sound.length === 0) {
    const reasons = [...new Set(trials.map(({ reason }) => reason ?? 'the loss is not finite'))];
    throw new InputError(`every point of the grid failed: ${reasons.slice(0, 3).join('; ')}`);
  }
  const simplestWithin = (bound: number): Trial =>
    sound
      .filter(({ loss }) => loss <= bound)
      .reduce((a, b) => ((compareSimplicity(axes, b.point, a.point) || b.loss - a.loss) < 0 ? b : a));
  const least = simplestWithin(sound.reduce((low, { loss }) => Math.min(low, loss), Number.POSITIVE_INFINITY));
  return trials.indexOf(rule === '1se' ? simplestWithin(least.loss + (least.se || 0)) : least);
}

/**
 * EM with the squared extrapolation of `normal/accelerate.ts`, applied to the expected moments. The M-step then puts
 * each trial back inside the model, and starts from the last mixture that was kept, never from a refused one.
 */
import { copyOf } from '../../numerics/floats.js';
import { boundedRate, type Mixture, type Moments } from './mixture.js';

export interface Point {
  readonly mixture: Mixture;
  readonly logLikelihood: number;
  readonly certainty: number;
  /** What the mixture's E-step gives. */
  readonly next: Moments;
}

/** An M-step and then an E-step; undefined if the mixture collapses. */
type Step = (moments: Moments, previous: Mixture) => Point | undefined;

interface Climb {
  /** Absent if a plain step collapsed. */
  readonly point?: Point;
  readonly steps: number;
  readonly converged: boolean;
}

/** The bound on a trial's length grows by this factor when it holds back a success, and shrinks on a failure. */
const GROWTH = 4;

/** |r| / |v|, over the proportions and the means in standard deviations. */
function trialLength([a, b, c]: readonly Moments[], variances: Float64Array): number {
  let [first, second] = [0, 0];
  const add = (x: number, y: number, z: number, weight: number): void => {
    first += weight * (y - x) ** 2;
    second += weight * (z - 2 * y + x) ** 2;
  };
  c.proportions.forEach((share, k) => {
    add(a.proportions[k], b.proportions[k], share, 1 / share);
    for (let j = 0; j < variances.length; j++) add(a.means[k][j], b.means[k][j], c.means[k][j], share / variances[j]);
  });
  return Math.max(1, Math.sqrt(first / second) || 1);
}

function extrapolate(path: readonly Moments[], length: number): Moments {
  const along = (part: (moments: Moments) => Float64Array): Float64Array => {
    const [a, b, c] = path.map(part);
    const trial = copyOf(a);
    for (let i = 0; i < a.length; i++) trial[i] += length * (2 * (b[i] - a[i]) + length * (c[i] - 2 * b[i] + a[i]));
    return trial;
  };
  const { means, covariances, gaps } = path[0];
  const shares = along(({ proportions }) => proportions);
  const total = shares.reduce((sum, share) => sum + share);
  return {
    proportions: shares.map((share) => share / total),
    means: means.map((_, k) => along((moments) => moments.means[k])),
    covariances: covariances.map((matrix, k) => ({ ...matrix, data: along((moments) => moments.covariances[k].data) })),
    ...(gaps && { gaps: { ...gaps, rates: along((moments) => (moments.gaps ?? gaps).rates).map(boundedRate) } }),
  };
}

/** It has converged when two plain steps in a row each gain no more than `gain`. */
export function climb(
  step: Step,
  origin: Point | undefined,
  variances: Float64Array,
  rule: { readonly gain: number; readonly steps: number },
): Climb {
  if (!origin) return { steps: 1, converged: false };
  let [point, steps, bound, calm] = [origin, 1, GROWTH, 0];
  let path = [point.next];
  while (steps < rule.steps && calm < 2) {
    steps++;
    if (path.length === 3) {
      const length = Math.min(bound, trialLength(path, variances));
      const trial = step(extrapolate(path, length), point.mixture);
      if (trial && trial.logLikelihood >= point.logLikelihood) {
        if (trial.logLikelihood - point.logLikelihood > rule.gain) calm = 0;
        if (length === bound) bound *= GROWTH;
        point = trial;
      } else bound = Math.max(1, length / GROWTH);
      path = [point.next];
      continue;
    }
    const next = step(point.next, point.mixture);
    if (!next) return { steps, converged: false };
    calm = next.logLikelihood - point.logLikelihood <= rule.gain ? calm + 1 : 0;
    point = next;
    path.push(point.next);
  }
  return { point, steps, converged: calm === 2 };
}

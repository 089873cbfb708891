/**
 * The free fit with its E-steps as tasks, for many large studies. The plan takes each step of the ascent, which costs
 * about as much as one study, and batches of studies are evaluated at the point that it reaches. A last task finishes
 * from there, which fills the unobserved pairs as every other fit does.
 */
import { boundedStudies } from '../../methods/wishart/bounded.js';
import type { Limits } from '../../methods/wishart/em.js';
import { DEFAULT_LIMITS, type WishartFit } from '../../methods/wishart/fit.js';
import { pooledVariances } from '../../methods/wishart/starts.js';
import { type Study, sumTerms, totalDf } from '../../methods/wishart/study.js';
import { standardise } from '../../methods/wishart/units.js';
import { cholesky, solve } from '../../numerics/cholesky.js';
import { type Climb, climb, type Slope } from '../../numerics/climb.js';
import { identity, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { scaleBothSides } from '../../numerics/symmetric.js';
import { addScaled } from '../../numerics/vector.js';
import { defineTask, type Job, type Shared } from '../define.js';
import type { Problem } from './problem.js';
import { type FitSettings, fitTask } from './tasks.js';

/** Work is counted as Σm³ over studies of m variables. A batch has at least this much. */
const BATCH_WORK = 2e8;
const MOST_BATCHES = 16;
/** The studies must outweigh the plan's own step by this factor, and that step must stay light. */
const LEAST_RATIO = 16;
const MOST_VARIABLES = 500;
/** The ascent starts afresh after this many points, which bounds what is replayed and kept. */
const LEG = 20;

/** 1 if splitting would not pay. Studies of the same variables count once, since a single task merges them. */
export function batchCount({ studies, variables }: Problem): number {
  const sizes = new Map(studies.map((study) => [[...study.variables].sort().join(), study.variables.length]));
  const work = [...sizes.values()].reduce((sum, size) => sum + size ** 3, 0);
  if (variables.length > MOST_VARIABLES || work < LEAST_RATIO * variables.length ** 3) return 1;
  return Math.max(1, Math.min(MOST_BATCHES, Math.floor(work / BATCH_WORK)));
}

export const prepareTask = defineTask('combine.prepare', (_, { problem }: { problem: Problem }) => {
  const { studies } = boundedStudies(problem.studies);
  const deviations = pooledVariances(studies, problem.variables.length).map(Math.sqrt);
  return { ...standardise(studies, deviations), deviations };
});

export const termsTask = defineTask(
  'combine.terms',
  (_, { studies, covariance }: { studies: readonly Study[]; covariance: Matrix }) =>
    sumTerms(studies, covariance) ?? null,
);

/** At Σ = LLᵀ, for the root L, as in free.ts. */
async function slopeAt(
  job: Job,
  batches: readonly Shared<readonly Study[]>[],
  root: Matrix,
): Promise<Slope | undefined> {
  const covariance = await job.share(crossProduct(root, { ofRows: true }));
  const inputs = batches.map((studies) => ({ studies, covariance }));
  const [score, weight] = [makeMatrix(root.rows, root.rows), makeMatrix(root.rows, root.rows)];
  let objective = 0;
  for (const terms of await job.map(termsTask, inputs, 'fitting')) {
    if (!terms) return undefined;
    objective += terms.loglik;
    addScaled(score.data, 1, terms.score.data);
    addScaled(weight.data, 1, terms.weight.data);
  }
  const factor = cholesky(weight);
  return factor && { objective, gradient: multiply(score, root).data, precondition: (vector) => solve(factor, vector) };
}

/** `climb` cannot wait for a task, so it is replayed over the slopes known so far, up to the first point that is new. */
async function climbLeg(
  evaluate: (point: Float64Array) => Promise<Slope | undefined>,
  start: Float64Array,
  limits: Limits,
  magnitude: number,
): Promise<Climb | undefined> {
  const slopes: (Slope | undefined)[] = [];
  const solutions: Float64Array[] = [];
  for (;;) {
    let [asked, solved] = [0, 0];
    const wanted: Float64Array[] = [];
    const replay = (point: Float64Array): Slope | undefined => {
      if (asked >= slopes.length) wanted.push(point);
      const slope = slopes[asked++];
      const precondition = (vector: Float64Array): Float64Array => {
        if (slope && solved === solutions.length) solutions.push(slope.precondition(vector));
        return solutions[solved++].slice();
      };
      return slope && { ...slope, precondition };
    };
    const top = climb(replay, start, { ...limits, steps: Math.min(limits.steps, slopes.length + 1) }, magnitude);
    if (wanted.length === 0) return top;
    slopes.push(await evaluate(wanted[0]));
  }
}

export async function spreadFit(
  job: Job,
  problem: Shared<Problem>,
  count: number,
  settings: FitSettings,
): Promise<WishartFit> {
  const { studies, offset, deviations } = await job.run(prepareTask, { problem }, 'checking the studies');
  const size = deviations.length;
  const bySize = [...studies].sort((a, b) => b.variables.length - a.variables.length);
  const batches = await Promise.all(
    Array.from({ length: count }, (_, batch) => job.share(bySize.filter((_study, i) => i % count === batch))),
  );
  const evaluate = (at: Float64Array): Promise<Slope | undefined> => slopeAt(job, batches, makeMatrix(size, size, at));
  const tolerance = settings.tolerance ?? DEFAULT_LIMITS.tolerance;
  const trace: number[] = [];
  let [point, steps] = [identity(size).data, 0];
  while (steps + 2 < settings.steps) {
    const limits = { tolerance, steps: Math.min(LEG, settings.steps - steps - 1) };
    const leg = await climbLeg(evaluate, point, limits, totalDf(studies) * size);
    if (!leg) break;
    // A leg's last point is the next one's first.
    trace.push(...leg.trace.slice(0, -1).map((value) => value + offset));
    [point, steps] = [leg.point, steps + leg.steps];
    if (leg.converged || leg.trace.length === 1) break;
  }
  const start = scaleBothSides(crossProduct(makeMatrix(size, size, point), { ofRows: true }), deviations);
  const rest = { ...settings, steps: settings.steps - steps };
  const fit = await job.run(fitTask, { problem, start, settings: rest }, 'fitting');
  return { ...fit, trace: [...trace, ...fit.trace], steps: steps + fit.steps };
}

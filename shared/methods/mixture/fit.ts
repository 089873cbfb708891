/** Maximum likelihood for a Gaussian mixture, by EM on the observed cells. */
import { type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { remembered } from '../../remembered.js';
import { logLikelihoodShift, type StandardRows } from '../normal/data.js';
import { climb, type Point } from './climb.js';
import { isSingular, isSpurious } from './collapse.js';
import { gapRatesOf } from './expect.js';
import { firstMoments, observedMoments, partitionWeights } from './first-moments.js';
import { maximise } from './maximise.js';
import type { Mixture, Moments } from './mixture.js';
import { constraintsOf, type ModelName, parameterCount } from './models.js';
import { expectationFor } from './quick-expect.js';

export interface MixtureOptions {
  readonly model: ModelName;
  readonly k: number;
  readonly mechanism?: 'mar' | 'mnarz';
  /** The places of the columns that `mnarz` covers; by default, all. If they have no gap, no rates are fitted. */
  readonly mnarColumns?: readonly number[];
  /** It has converged when a plain step adds less than this to the log-likelihood, for each observed cell. */
  readonly tolerance?: number;
  /** The most E-steps. */
  readonly iterations?: number;
}

/** A partition (from 0; a negative label leaves a row out), weights (rows × k), or a mixture of any model. */
export type MixtureStart = { readonly labels: ArrayLike<number> } | { readonly weights: Matrix } | Mixture;

export interface MixtureFit extends Mixture {
  readonly model: ModelName;
  readonly k: number;
  /** In the table's units; −∞ if the fit collapsed, and then its mixture is of no use. */
  readonly logLikelihood: number;
  /** The sum of the logs of each row's largest probability. */
  readonly certainty: number;
  readonly parameters: number;
  readonly status: 'converged' | 'unfinished' | 'collapsed';
  readonly iterations: number;
}

const MIXTURE_DEFAULTS = { tolerance: 1e-6, iterations: 1000 } as const;

function coveredColumns({ values, patterns }: StandardRows, options: MixtureOptions): readonly number[] | undefined {
  if (options.mechanism !== 'mnarz') return undefined;
  const columns = options.mnarColumns ?? Array.from({ length: values.rows }, (_, j) => j);
  return columns.some((column) => patterns.absent.includes(column)) ? columns : undefined;
}

function isUsable({ proportions, covariances }: Moments): boolean {
  return proportions.every((share) => share > 0) && covariances.every(({ data }) => data.every(Number.isFinite));
}

/** What every fit to these rows needs. The models of a search share their starts, and so the starts' moments. */
const preparedOf = remembered((rows: StandardRows) => {
  const { variances: overall, lacking } = observedMoments(rows.values);
  const cells = lacking.reduce((sum, gaps) => sum + rows.values.columns - gaps, 0);
  return { overall, cells, shift: logLikelihoodShift(rows), starts: new WeakMap<MixtureStart, Moments>() };
});

/** The start as moments, with gap rates for just the covered columns. A mixture's own parameters serve as its moments. */
function startingMoments(rows: StandardRows, options: MixtureOptions, start: MixtureStart): Moments {
  const columns = coveredColumns(rows, options);
  const count = rows.values.columns;
  if ('proportions' in start) {
    const { proportions, means, covariances, gaps } = start;
    if (!columns) return { proportions, means, covariances };
    const even = (): Matrix => makeMatrix(count, options.k, new Float64Array(count * options.k).fill(1));
    const { rates } = gaps ?? gapRatesOf(rows, even(), columns);
    return { proportions, means, covariances, gaps: { columns, rates } };
  }
  const weights = (): Matrix => ('labels' in start ? partitionWeights(start.labels, options.k) : start.weights);
  const { overall, starts } = preparedOf(rows);
  const known = starts.get(start);
  const moments = known?.means.length === options.k ? known : firstMoments(rows, weights(), overall);
  starts.set(start, moments);
  return { ...moments, ...(columns && { gaps: gapRatesOf(rows, weights(), columns) }) };
}

function fitInScratch(rows: StandardRows, options: MixtureOptions, start: MixtureStart, scratch: Scratch): MixtureFit {
  const { model, k, tolerance = MIXTURE_DEFAULTS.tolerance, iterations = MIXTURE_DEFAULTS.iterations } = options;
  const { rows: width, columns: count } = rows.values;
  const constraints = constraintsOf(model, k, width);
  const { overall, cells, shift } = preparedOf(rows);
  const first = startingMoments(rows, options, start);
  const expectation = expectationFor(rows, constraints, k, scratch);

  const step = (moments: Moments, previous?: Mixture): Point | undefined => {
    if (!isUsable(moments)) return undefined;
    const mixture = maximise(moments, constraints, previous);
    if (isSingular(mixture, overall, constraints.orientation === 'I')) return undefined;
    const expected = expectation(mixture);
    if (!expected || !Number.isFinite(expected.logLikelihood)) return undefined;
    const { logLikelihood, certainty, proportions, means, covariances, gaps } = expected;
    return { mixture, logLikelihood, certainty, next: { proportions, means, covariances, ...(gaps && { gaps }) } };
  };
  const origin = step(first, 'proportions' in start ? start : undefined);
  const { point, steps, converged } = climb(step, origin, overall, { gain: tolerance * cells, steps: iterations });

  const facts = { model, k, parameters: parameterCount(model, k, width, Boolean(first.gaps)), iterations: steps };
  if (!point || isSpurious(point.mixture, count))
    return { ...first, ...facts, logLikelihood: -Infinity, certainty: Number.NaN, status: 'collapsed' };
  const scores = { logLikelihood: point.logLikelihood + shift, certainty: point.certainty };
  return { ...point.mixture, ...facts, ...scores, status: converged ? 'converged' : 'unfinished' };
}

export function fitMixture(rows: StandardRows, options: MixtureOptions, start: MixtureStart): MixtureFit {
  return withScratch((scratch) => fitInScratch(rows, options, start, scratch));
}

/**
 * Stage B of SelvarMNARz: from a ranking of the columns to their roles, for one number of clusters and covariance model.
 * The joint version searches on the incomplete rows. The decoupled one searches on rows that were imputed once, where
 * the BIC is BICclust + BICreg + BICindep, and fits only the model that it chose to the incomplete rows.
 *
 * MNARz's gap rates are fitted last, with the clusters held. Where gaps depend on the values, clusters that are free to
 * follow the rates gather rows with many and few gaps, and take noise columns into S.
 */
import { columnOf, entry, type Matrix, transpose } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import type { MixtureFit, MixtureOptions } from '../mixture/fit.js';
import { finiteMoments, logLikelihoodShift, type StandardRows } from '../normal/data.js';
import { withGapRates } from './gap-rates.js';
import { type Effort, fitJointly, type JointFit } from './joint-fit.js';
import { asMixture } from './maximise.js';
import { type Problem, parameterCount, type Structure, wholeClusters } from './model.js';
import { refineRoles } from './refine.js';
import { scanRanking } from './scan.js';

export interface RoleOptions
  extends Pick<MixtureOptions, 'k' | 'model' | 'mechanism' | 'mnarColumns'>,
    Pick<Problem, 'regressionForms' | 'independentForms'> {
  readonly selection: 'joint' | 'decoupled';
  /** The scan of the ranking stops after this many refusals in a row. */
  readonly patience: number;
}

export interface Selection {
  readonly structure: Structure;
  /** The model as a mixture of all columns, with the SRUW model's likelihood and number of parameters. */
  readonly fit: MixtureFit;
  /** The scores of the values alone, without the term that MNARz adds for the gaps. */
  readonly ofValues: Pick<MixtureFit, 'logLikelihood' | 'parameters' | 'certainty'>;
  /** False if the search ran out of rounds. */
  readonly settled: boolean;
}

const FINAL: Effort = { steps: 1000, gain: 1e-3 };

function columnMoments(values: Matrix): Problem['columns'] {
  const columns = transpose(values);
  return Array.from({ length: values.rows }, (_, j) => {
    const { count, mean, spread } = finiteMoments(columnOf(columns, j));
    return { count, mean, variance: spread ** 2 };
  });
}

function informativeColumns(
  { values, patterns }: StandardRows,
  { mechanism, mnarColumns }: RoleOptions,
): readonly number[] {
  const columns = mnarColumns ?? Array.from({ length: values.rows }, (_, j) => j);
  return mechanism === 'mnarz' && columns.some((j) => patterns.absent.includes(j)) ? columns : [];
}

export function problemOf(rows: StandardRows, options: RoleOptions): Problem {
  return {
    ...options,
    values: rows.values,
    columns: columnMoments(rows.values),
  };
}

/** The rows with their gaps taken from `completed`, whose columns may be in any units: the observed cells tell which. */
function fillGaps({ values, columns }: Problem, completed: Matrix): Matrix {
  const seen = columnMoments({
    ...values,
    data: completed.data.map((value, i) => (Number.isNaN(values.data[i]) ? Number.NaN : value)),
  });
  const data = values.data.map((value, i) => {
    const j = i % values.rows;
    if (!Number.isNaN(value)) return value;
    return columns[j].mean + (completed.data[i] - seen[j].mean) * Math.sqrt(columns[j].variance / seen[j].variance);
  });
  return { ...values, data };
}

/** The sums of a fit to complete rows, as if its responses had the problem's gaps. */
function startFrom(problem: Problem, { sums, structure }: JointFit): JointFit['sums'] {
  return {
    ...sums,
    responses: sums.responses.map((response, i) => {
      const share = problem.columns[structure.redundant[i]].count / entry(response, 0, 0);
      return { ...response, data: response.data.map((value) => value * share) };
    }),
  };
}

function certaintyOf(probabilities: Matrix): number {
  let sum = 0;
  for (let row = 0; row < probabilities.columns; row++) sum += Math.log(Math.max(...columnOf(probabilities, row)));
  return sum;
}

/** `completed` is laid out as `rows.values`, with no gap. Undefined if every fit collapses. */
export function assignRoles(
  rows: StandardRows,
  completed: Matrix,
  ranking: readonly number[],
  options: RoleOptions,
  random: Random,
): Selection | undefined {
  return withScratch((scratch) => {
    const hold = (values: Matrix): Matrix => ({ ...values, data: scratch.hold(values.data) });
    const problem = problemOf({ ...rows, values: hold(rows.values) }, options);
    const filled = fillGaps(problem, completed);
    const cells = options.selection === 'joint' ? {} : { values: hold(filled), columns: columnMoments(filled) };
    const searched = { ...problem, ...cells };
    const scanned = scanRanking(searched, filled, ranking, options.patience, random.derive('scan'));
    const found = scanned && refineRoles(searched, filled, scanned, random.derive('refine'));
    const fit =
      found && fitJointly(problem, found.fit.structure, startFrom(problem, found.fit), FINAL, found.fit.parameters);
    if (!found || !fit) return undefined;
    const { structure, parameters } = fit;
    const { axes: _, ...mixture } = asMixture({
      ...parameters,
      clusters: wholeClusters(problem, structure, parameters),
    });
    const ofValues: MixtureFit = {
      ...mixture,
      model: options.model,
      k: options.k,
      logLikelihood: fit.logLikelihood + logLikelihoodShift(rows),
      certainty: certaintyOf(fit.probabilities),
      parameters: parameterCount(problem, structure),
      status: fit.converged ? 'converged' : 'unfinished',
      iterations: fit.trace.length,
    };
    const informative = informativeColumns(rows, options);
    const whole =
      informative.length > 0 ? withGapRates(rows, ofValues, transpose(fit.probabilities), informative) : ofValues;
    const { logLikelihood, certainty } = ofValues;
    const scores = { logLikelihood, certainty, parameters: ofValues.parameters };
    return whole && { structure, settled: found.settled, fit: whole, ofValues: scores };
  });
}

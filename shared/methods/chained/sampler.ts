/**
 * One chain of multivariate imputation by chained equations (van Buuren and Groothuis-Oudshoorn 2011). Gaps start as
 * random observed values; then each round redraws every column's gaps from a model of it given the other columns.
 * Each draw has its own random stream, named by its round and column.
 */
import type { Random } from '../../numerics/random.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { mean, sequence, variance } from '../../numerics/vector.js';
import { columnNamed, type Table } from '../../table/table.js';
import { Completed, type Target } from './completed.js';
import { imputationMethods } from './methods.js';
import type { ChainPlan, Visit } from './plan.js';
import type { IterativeFit } from './problem.js';
import { codedValues, type Variable, withoutGaps } from './variable.js';

/** What a chain made of one column. */
export interface ImputedColumn {
  readonly name: string;
  /** One for each gap, in row order. A factor's are codes. */
  readonly values: Float64Array;
  /** The mean and standard deviation of those values after each round. */
  readonly means: Float64Array;
  readonly deviations: Float64Array;
}

export interface Chain {
  readonly columns: readonly ImputedColumn[];
  /** Columns that some model of the last round left out, wholly or in part, as collinear. */
  readonly collinear: readonly string[];
  /** Columns whose model did not converge in some round. */
  readonly unconverged: readonly string[];
  /** The last fit of each of the plan's visits, which a further round would start from. */
  readonly fits: readonly (IterativeFit | null)[];
}

/** An amount that is added to a number column's imputations in each round. */
export interface Shift {
  readonly column: string;
  readonly amount: number;
}

export interface ChainOptions {
  /** What the same call returned for no more rounds. The chain goes on from it as if it had never stopped. */
  readonly from?: Chain;
  readonly shifts?: readonly Shift[];
}

interface State extends Target {
  readonly imputed: ImputedColumn;
}

interface Step {
  readonly visit: Visit;
  readonly state: State;
  readonly features: Int32Array;
  /** The gaps that the step fills, as places among the column's gaps and as rows. */
  readonly places: Int32Array;
  readonly recipients: Int32Array;
  readonly shift: number;
  fit?: IterativeFit;
  dropped: readonly number[];
  converged: boolean;
}

function startState(
  variable: Variable,
  values: Float64Array,
  iterations: number,
  random: Random,
  scratch: Scratch,
): State {
  const observedValues = withoutGaps(values);
  const observed = scratch.integers(observedValues.length);
  const gaps = scratch.integers(values.length - observed.length);
  for (let row = 0, seen = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) gaps[row - seen] = row;
    else observed[seen++] = row;
  }
  const imputed = {
    name: variable.name,
    values: new Float64Array(gaps.length).map(() => observedValues[random.integer(observed.length)]),
    means: new Float64Array(iterations),
    deviations: new Float64Array(iterations),
  };
  return { variable, gaps, observed, observedValues, imputed };
}

function resumeState({ imputed }: State, from: Chain): void {
  const before = from.columns.find(({ name }) => name === imputed.name);
  if (!before) return;
  imputed.values.set(before.values);
  imputed.means.set(before.means);
  imputed.deviations.set(before.deviations);
}

function makeStep(visit: Visit, state: State, variables: readonly Variable[], shift: number, scratch: Scratch): Step {
  const slopes = [...visit.predictors].flatMap((index) => [
    ...sequence(variables[index].width, variables[index].first),
  ]);
  const places = visit.gaps ?? sequence(state.gaps.length);
  const recipients = scratch.copy(places.map((place) => state.gaps[place]));
  return {
    visit,
    state,
    features: Int32Array.of(0, ...slopes),
    places,
    recipients,
    shift,
    dropped: [],
    converged: true,
  };
}

function takeStep(step: Step, completed: Completed, random: Random): void {
  const { visit, state, features, places, recipients } = step;
  withScratch((scratch) => {
    const view = completed.view(state, features, scratch);
    const problem = { ...view, recipients, crowded: visit.crowded, start: step.fit };
    const { values, fit, dropped = [] } = imputationMethods[visit.method].impute(problem, random);
    if (step.shift !== 0) for (let i = 0; i < values.length; i++) values[i] += step.shift;
    completed.write(state.variable, values, recipients);
    for (let i = 0; i < values.length; i++) state.imputed.values[places[i]] = values[i];
    step.fit = fit;
    step.dropped = dropped.map((feature) => features[view.predictors.indexOf(feature)]);
    step.converged &&= fit?.converged ?? true;
  });
}

function runRound(steps: readonly Step[], completed: Completed, round: number, random: Random): void {
  const streams = new Map<State, Random>();
  completed.refresh();
  for (const step of steps) {
    const stream = streams.get(step.state) ?? random.derive(round, step.state.variable.name);
    streams.set(step.state, stream);
    takeStep(step, completed, stream);
  }
  for (const { imputed } of streams.keys()) {
    imputed.means[round - 1] = mean(imputed.values);
    imputed.deviations[round - 1] = imputed.values.length > 1 ? Math.sqrt(variance(imputed.values)) : 0;
  }
}

function summarise(steps: readonly Step[], variables: readonly Variable[]): Chain {
  const dropped = [...new Set(steps.flatMap((step) => step.dropped))];
  const collinear = variables.filter(({ first, width }) => dropped.some((j) => j >= first && j < first + width));
  return {
    columns: [...new Set(steps.map((step) => step.state.imputed))],
    collinear: collinear.map(({ name }) => name),
    unconverged: steps.filter((step) => !step.converged).map((step) => step.state.variable.name),
    fits: steps.map((step) => step.fit ?? null),
  };
}

/** `random` is the chain's own stream. `iterations` counts from the chain's start, also when it is continued. */
export function runChain(
  table: Table,
  { variables, visits }: ChainPlan,
  iterations: number,
  random: Random,
  { from, shifts = [] }: ChainOptions = {},
): Chain {
  const done = from?.columns[0]?.means.length ?? 0;
  if (from && done === iterations) return from;
  return withScratch((scratch) => {
    const completed = new Completed(variables, table.rowCount, scratch);
    const states = variables.map((variable) => {
      const values = codedValues(columnNamed(table, variable.name, 'data'));
      const state = startState(variable, values, iterations, random.derive(0, variable.name), scratch);
      if (from) resumeState(state, from);
      completed.write(variable, state.observedValues, state.observed);
      completed.write(variable, state.imputed.values, state.gaps);
      return state;
    });
    const steps = visits.map((visit, place) => {
      const { name } = variables[visit.variable];
      const shift = shifts.find(({ column }) => column === name)?.amount ?? 0;
      const step = makeStep(visit, states[visit.variable], variables, shift, scratch);
      return { ...step, fit: from?.fits[place] ?? undefined, converged: !from?.unconverged.includes(name) };
    });
    for (let round = done + 1; round <= iterations; round++) runRound(steps, completed, round, random);
    return summarise(steps, variables);
  });
}

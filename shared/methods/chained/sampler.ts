/**
 * One chain of multivariate imputation by chained equations (van Buuren and Groothuis-Oudshoorn 2011). Gaps start as
 * random observed values; then each round redraws every column's gaps from a model of it given the other columns, and
 * the plan's rules follow each draw. Each draw has its own random stream, named by its round and column.
 */
import type { Random } from '../../numerics/random.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { mean, sequence, take, variance } from '../../numerics/vector.js';
import { columnNamed, gapRows, type Table } from '../../table/table.js';
import { Completed } from './completed.js';
import { imputationMethods } from './methods.js';
import type { ChainPlan, Visit } from './plan.js';
import type { Bounds, Clusters, IterativeFit } from './problem.js';
import { Ruled } from './ruled.js';
import { clamp, isWithin, restartDenied, type State, startState, submitDraws } from './state.js';
import { clustersOf, codedValues, type Variable, withoutGaps } from './variable.js';

/** What a chain made of one column. */
export interface ImputedColumn {
  readonly name: string;
  /** One for each gap, in row order; NaN where the column does not apply. A factor's are codes. A new column is all gaps. */
  readonly values: Float64Array;
  /** The draws behind those values, if rules may have changed them. */
  readonly draws?: Float64Array;
  /** The mean and standard deviation of the values after each round. */
  readonly means: Float64Array;
  readonly deviations: Float64Array;
}

export interface Chain {
  readonly columns: readonly ImputedColumn[];
  /** Columns that some model of the last round left out, wholly or in part, as collinear. */
  readonly collinear: readonly string[];
  /** For each of the plan's visits, the variables that its last model left out wholly. */
  readonly unused: readonly (readonly number[])[];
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

/** The chain's data as they stand. */
interface Data {
  readonly variables: ReadonlyMap<string, Variable>;
  readonly states: ReadonlyMap<string, State>;
  readonly completed: Completed;
  readonly ruled: Ruled;
  readonly clusters?: Clusters;
}

function writeRuled(names: Iterable<string>, { variables, completed, ruled }: Data): void {
  for (const name of names) {
    const variable = variables.get(name);
    if (variable) completed.write(variable, ruled.values(name));
  }
}

function startData(table: Table, plan: ChainPlan, from: Chain | undefined, random: Random, scratch: Scratch): Data {
  const completed = new Completed(plan.variables, table.rowCount, scratch);
  const ruled = new Ruled(plan.rules, table);
  const computed = new Set(plan.rules.filter((rule) => rule.formula || rule.auxiliary).map((rule) => rule.column));
  const visits = new Map(plan.visits.map((visit) => [visit.variable, visit]));
  const earlier = new Map(from?.columns.map(({ name, draws, values }) => [name, draws ?? values]));
  const states = new Map<string, State>();
  for (const [index, variable] of plan.variables.entries()) {
    const { name } = variable;
    if (computed.has(name)) continue;
    const values = codedValues(columnNamed(table, name, 'data'));
    const state = startState(variable, values, visits.get(index), random.derive(0, name), scratch);
    states.set(name, state);
    state.draws.set(earlier.get(name) ?? []);
    if (ruled.touches(name)) ruled.update(name, state.draws);
    else {
      completed.write(variable, state.observedValues, state.observed);
      completed.write(variable, state.draws, state.gaps);
    }
  }
  const variables = new Map(plan.variables.map((variable) => [variable.name, variable]));
  const touched = [...variables.keys()].filter((name) => ruled.touches(name));
  if (!from)
    restartDenied(
      touched.flatMap((name) => states.get(name) ?? []),
      ruled,
      random.derive('restart'),
    );
  const clusters = plan.cluster === undefined ? undefined : clustersOf(columnNamed(table, plan.cluster, 'cluster'));
  const data = { variables, states, completed, ruled, clusters };
  writeRuled(touched, data);
  return data;
}

function makeSteps({ variables, visits }: ChainPlan, data: Data, options: ChainOptions, scratch: Scratch): Step[] {
  return visits.flatMap((visit, index) => {
    const { name } = variables[visit.variable];
    const state = data.states.get(name);
    if (!state) throw new Error(`the plan both draws and computes ${name}`);
    const slopes = [...visit.predictors].flatMap((j) => [...sequence(variables[j].width, variables[j].first)]);
    const places = visit.gaps ?? sequence(state.gaps.length);
    return {
      visit,
      state,
      features: Int32Array.of(0, ...slopes),
      places,
      recipients: scratch.copy(places.map((place) => state.gaps[place])),
      shift: options.shifts?.find(({ column }) => column === name)?.amount ?? 0,
      fit: options.from?.fits[index] ?? undefined,
      dropped: [],
      converged: !options.from?.unconverged.includes(name),
    };
  });
}

/** The bounds within which a draw stays inside the column's own once it is shifted, if the method can draw there. */
function boundsBeforeShift({ visit: { bounds, method }, state, shift }: Step): Bounds | undefined {
  if (!bounds || shift === 0) return bounds;
  const moved: Bounds = [bounds[0] - shift, bounds[1] - shift];
  const isNormal = method === 'linear' || method === 'twolevel';
  return isNormal || state.observedValues.some((value) => isWithin(value, moved)) ? moved : bounds;
}

function shifted(values: Float64Array, { visit: { bounds }, shift }: Step): Float64Array {
  return shift === 0 ? values : values.map((value) => (bounds ? clamp(value + shift, bounds) : value + shift));
}

function drawStep(step: Step, { completed, clusters }: Data, random: Random): Float64Array {
  const { visit, state, features, recipients } = step;
  return withScratch((scratch) => {
    const view = completed.view(state, features, scratch);
    const bounds = boundsBeforeShift(step);
    const problem = { ...view, recipients, crowded: visit.crowded, start: step.fit, bounds, clusters };
    const { values, fit, dropped = [] } = imputationMethods[visit.method].impute(problem, random);
    step.fit = fit;
    step.dropped = dropped.map((feature) => features[view.predictors.indexOf(feature)]);
    step.converged &&= fit?.converged ?? true;
    return shifted(values, step);
  });
}

function takeStep(step: Step, data: Data, random: Random): void {
  const { state, places, recipients } = step;
  const values = drawStep(step, data, random);
  const earlier = data.ruled.touches(state.variable.name) ? state.draws.slice() : undefined;
  for (let i = 0; i < values.length; i++) state.draws[places[i]] = values[i];
  if (earlier) writeRuled(submitDraws(state, earlier, data.ruled), data);
  else data.completed.write(state.variable, values, recipients);
}

function runRound(steps: readonly Step[], data: Data, round: number, random: Random): void {
  const streams = new Map<State, Random>();
  data.completed.refresh();
  for (const step of steps) {
    const stream = streams.get(step.state) ?? random.derive(round, step.state.variable.name);
    streams.set(step.state, stream);
    takeStep(step, data, stream);
  }
}

/** The columns that the chain fills, drawn and then derived, with the history that they have so far. */
function startRecords(table: Table, plan: ChainPlan, data: Data, iterations: number, from?: Chain): ColumnRecord[] {
  const drawn = new Set(plan.visits.map((visit) => plan.variables[visit.variable].name));
  const derived = plan.rules.filter((rule) => rule.formula && !rule.auxiliary).map((rule) => rule.column);
  const records = [...drawn, ...derived].flatMap((name): ColumnRecord[] => {
    const state = data.states.get(name);
    const column = state ? undefined : table.columns.find((other) => other.name === name);
    const gaps = state?.gaps ?? (column ? gapRows(column) : sequence(table.rowCount));
    const history = { means: new Float64Array(iterations), deviations: new Float64Array(iterations) };
    if (gaps.length === 0) return [];
    if (state && !data.ruled.touches(name)) return [{ gaps, imputed: { name, values: state.draws, ...history } }];
    const values = new Float64Array(gaps.length);
    return [{ gaps, imputed: { name, values, ...(state && { draws: state.draws }), ...history } }];
  });
  for (const [place, { means, deviations }] of from?.columns.entries() ?? []) {
    records[place].imputed.means.set(means);
    records[place].imputed.deviations.set(deviations);
  }
  return records;
}

interface ColumnRecord {
  readonly gaps: Int32Array;
  readonly imputed: ImputedColumn;
}

function record({ gaps, imputed }: ColumnRecord, ruled: Ruled, round: number): void {
  const isRuled = ruled.touches(imputed.name);
  if (isRuled) imputed.values.set(take(ruled.values(imputed.name), gaps));
  const values = isRuled ? withoutGaps(imputed.values) : imputed.values;
  imputed.means[round - 1] = mean(values);
  imputed.deviations[round - 1] = values.length > 1 ? Math.sqrt(variance(values)) : 0;
}

function summarise(steps: readonly Step[], variables: readonly Variable[]): Omit<Chain, 'columns'> {
  const among = (dropped: readonly number[], { first, width }: Variable): number =>
    dropped.filter((feature) => feature >= first && feature < first + width).length;
  const dropped = [...new Set(steps.flatMap((step) => step.dropped))];
  const collinear = [...variables.keys()].filter((index) => among(dropped, variables[index]) > 0);
  return {
    collinear: collinear.map((index) => variables[index].name),
    unused: steps.map((step) => collinear.filter((j) => among(step.dropped, variables[j]) === variables[j].width)),
    unconverged: steps.filter((step) => !step.converged).map((step) => step.state.variable.name),
    fits: steps.map((step) => step.fit ?? null),
  };
}

/** `random` is the chain's own stream. `iterations` counts from the chain's start, also when it is continued. */
export function runChain(
  table: Table,
  plan: ChainPlan,
  iterations: number,
  random: Random,
  options: ChainOptions = {},
): Chain {
  const { from } = options;
  const done = from?.columns[0]?.means.length ?? 0;
  if (from && done === iterations) return from;
  return withScratch((scratch) => {
    const data = startData(table, plan, from, random, scratch);
    const steps = makeSteps(plan, data, options, scratch);
    const records = startRecords(table, plan, data, iterations, from);
    for (let round = done + 1; round <= iterations; round++) {
      runRound(steps, data, round, random);
      for (const column of records) record(column, data.ruled, round);
    }
    return { columns: records.map(({ imputed }) => imputed), ...summarise(steps, plan.variables) };
  });
}

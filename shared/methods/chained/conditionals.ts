/** Each column's model given the others, fitted to one chain's completed rows, with its parameters drawn once. */
import { InputError } from '../../errors.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { sequence } from '../../numerics/vector.js';
import { columnNamed, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { duplicateColumns } from '../usable-columns.js';
import type { Completed } from './completed.js';
import { loadRows } from './loaded.js';
import { imputationMethods } from './methods.js';
import type { ChainPlan, Visit } from './plan.js';
import type { Clusters, RowSampler } from './problem.js';
import { startState } from './state.js';
import { clustersOf, codedValues, type Variable } from './variable.js';

export interface FittedModel {
  readonly features: Int32Array;
  readonly sample: RowSampler;
  readonly converged: boolean;
}

export interface Conditional {
  readonly variable: Variable;
  /** The values that starting draws are taken from. */
  readonly pool: Float64Array;
  readonly model: FittedModel;
  /** For the first of some duplicates: the others, and the model for rows that lack them all (see `plan.ts`). */
  readonly blind?: { readonly twins: readonly string[]; readonly model: FittedModel };
}

interface Training {
  readonly table: Table;
  readonly variables: readonly Variable[];
  readonly completed: Completed;
  readonly clusters?: Clusters;
}

function fitConditional(training: Training, visit: Visit, twins: readonly string[], random: Random): Conditional {
  const { table, variables, completed, clusters } = training;
  const variable = variables[visit.variable];
  return withScratch((scratch) => {
    const values = codedValues(columnNamed(table, variable.name, 'data'));
    const state = startState(variable, values, visit, random.derive('start'), scratch);
    if (state.observedValues.every((value) => value === state.observedValues[0])) {
      throw new InputError(
        `column ${quote(variable.name)}: the training rows where it applies have too few different values to learn from; fill its gaps, or save a model of more rows`,
      );
    }
    const modelOn = (predictors: Int32Array, stream: Random): FittedModel => {
      const slopes = [...predictors].flatMap((j) => [...sequence(variables[j].width, variables[j].first)]);
      const features = Int32Array.of(0, ...slopes);
      const { crowded, bounds, method } = visit;
      const view = completed.view(state, features, scratch);
      const problem = { ...view, recipients: new Int32Array(0), crowded, bounds, clusters };
      const draw = imputationMethods[method].impute(problem, stream);
      return { features, sample: draw.sampler(), converged: draw.fit?.converged ?? true };
    };
    const conditional = { variable, pool: state.pool, model: modelOn(visit.predictors, random.derive('model')) };
    if (twins.length === 0) return conditional;
    const others = visit.predictors.filter((j) => !twins.includes(variables[j].name));
    return { ...conditional, blind: { twins, model: modelOn(others, random.derive('blind')) } };
  });
}

/**
 * One for each of the plan's visits. `cells` are the chain's imputations. A model has its own random stream, so it does
 * not depend on which others are fitted.
 */
export function fitConditionals(
  table: Table,
  plan: ChainPlan,
  cells: ReadonlyMap<string, Float64Array>,
  random: Random,
): Conditional[] {
  const { variables, visits, rules, cluster } = plan;
  const free = variables.filter(({ name }) => !rules.some((rule) => rule.column === name));
  const duplicates = duplicateColumns(free.map(({ name }) => columnNamed(table, name, 'data')));
  const clusters = cluster === undefined ? undefined : clustersOf(columnNamed(table, cluster, 'cluster'));
  return withScratch((scratch) => {
    const { completed } = loadRows(table, plan, cells, scratch);
    return visits.map((visit) => {
      const { name } = variables[visit.variable];
      const twins = duplicates.find(([first]) => first.name === name)?.slice(1) ?? [];
      const names = twins.map((twin) => twin.name);
      return fitConditional({ table, variables, completed, clusters }, visit, names, random.derive(name));
    });
  });
}

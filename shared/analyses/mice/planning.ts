/** Turns the settings of `mice` into a plan for its chains, and lists the predictors that they used. */
import { skipAuxiliaries, survivalTerms } from '../../methods/chained/auxiliaries.js';
import { distinctCount } from '../../methods/chained/methods.js';
import { type ChainPlan, planChains } from '../../methods/chained/plan.js';
import { applyRules, inDependencyOrder, inputsOf, type Rule, truthsOf } from '../../methods/chained/rules.js';
import type { Chain } from '../../methods/chained/sampler.js';
import { codedValues, withoutGaps } from '../../methods/chained/variable.js';
import { setAsideWarnings } from '../../methods/usable-columns.js';
import type { Expression } from '../../table/formula/expression.js';
import { labelOf } from '../../table/formula/label.js';
import { type Column, factorColumn, gapCount, makeTable, type Table } from '../../table/table.js';
import { quote, quoteList } from '../../wording.js';
import type { Cells } from './completion.js';
import { constraintWarnings } from './constraint-checks.js';
import { boundsOf } from './constraints.js';
import { type ColumnSettings, sortColumns } from './options.js';

export interface Setup {
  readonly plan: ChainPlan;
  readonly setAside: readonly string[];
  /** The gaps of constant columns, which are the same in every imputation. */
  readonly constants: readonly Cells[];
  readonly warnings: readonly string[];
}

function onlyValue(column: Column): number {
  return withoutGaps(codedValues(column))[0];
}

/** A constant column that a rule touches is filled by a rule too, so that conditions see it and apply to it. */
function constantRule(column: Column, rules: readonly Rule[]): Rule {
  const value = onlyValue(column);
  const expression: Expression =
    column.type === 'number'
      ? { kind: 'number', value, position: 0 }
      : { kind: 'string', value: column.levels[value], position: 0 };
  const { condition } = rules.find((rule) => rule.column === column.name) ?? {};
  return {
    column: column.name,
    condition,
    formula: { expression, source: { option: 'data', text: labelOf(expression) } },
  };
}

function withConstants(rules: readonly Rule[], constants: readonly Column[]): Rule[] {
  const touched = new Set(rules.flatMap((rule) => [rule.column, ...inputsOf(rule)]));
  const added = constants.filter(({ name }) => touched.has(name)).map((column) => constantRule(column, rules));
  return inDependencyOrder([...rules.filter((rule) => !added.some(({ column }) => column === rule.column)), ...added]);
}

function clusterWarnings({ variables, visits, cluster }: ChainPlan): string[] {
  const flat = new Set(
    visits.filter(({ method }) => method !== 'twolevel').map(({ variable }) => variables[variable].name),
  );
  if (cluster === undefined || flat.size === 0) return [];
  return [
    `Only the method twolevel uses the clusters, so the imputations of ${quoteList([...flat])} ignore ${quote(cluster)}, and differences between clusters may be understated there.`,
  ];
}

function clusterGapWarnings(table: Table, cluster: string | undefined): string[] {
  const column = table.columns.find(({ name }) => name === cluster);
  if (!column || gapCount(column) === 0) return [];
  return [
    `The gaps of the cluster column ${quote(column.name)} stay empty, and each of those rows counts as a cluster of its own.`,
  ];
}

export function makeSetup(table: Table, settings: ColumnSettings): Setup {
  const sorted = sortColumns(table, settings);
  const { usable, setAside } = sorted;
  const { minCorrelation, cluster, targets } = settings;
  const constant = setAside
    .filter(({ column, reason }) => reason === 'constant' && (targets !== undefined || gapCount(column) > 0))
    .map(({ column }) => column);
  const own = withConstants(sorted.rules, constant);
  const known = applyRules(own, table, table);
  const present = [...usable, ...known.columns.filter((column) => gapCount(column) === 0)].map(({ name }) => name);
  const survival = survivalTerms(
    settings.survival ?? [],
    known,
    new Set(present.filter((name) => !settings.exclude.includes(name))),
  );
  const auxiliaries = [
    ...new Map([...skipAuxiliaries(own, known), ...survival.rules].map((rule) => [rule.column, rule])).values(),
  ].filter((rule) => !known.columns.some(({ name }) => name === rule.column));
  const extra = applyRules(auxiliaries, table, known).columns.slice(known.columns.length);
  const { plan, warnings } = planChains(
    [...usable, ...extra.filter((column) => distinctCount(column, 1) > 1)],
    new Map(settings.methods),
    {
      rules: [...own, ...auxiliaries],
      truths: new Map(
        own.flatMap(({ column, condition }) => (condition ? [[column, truthsOf(condition, known)]] : [])),
      ),
      bounds: boundsOf(table, settings),
      predictors: new Map(settings.predictors),
      minCorrelation,
      survival,
      cluster,
      targets,
    },
  );
  return {
    plan,
    setAside: [...setAside.map(({ column }) => column.name), ...(cluster === undefined ? [] : [cluster])],
    constants: constant
      .filter(({ name }) => !own.some(({ column }) => column === name))
      .map((column) => ({ name: column.name, values: new Float64Array(gapCount(column)).fill(onlyValue(column)) })),
    warnings: [
      ...setAsideWarnings(setAside, { filling: true }),
      ...(plan.visits.length === 0 ? ['No usable column has a gap, so all the imputations are the same.'] : []),
      ...constraintWarnings(table, settings, sorted),
      ...clusterWarnings(plan),
      ...clusterGapWarnings(table, cluster),
      ...warnings,
    ],
  };
}

/** A row for each imputed column and each predictor that the last model of some chain kept. */
export function predictorsTable({ variables, visits }: ChainPlan, chains: readonly Chain[]): Table {
  const used = new Map<number, number[]>();
  for (const [place, { variable, predictors }] of visits.entries()) {
    const kept = predictors.filter((index) => chains.some(({ unused }) => !unused[place].includes(index)));
    used.set(variable, [...new Set([...(used.get(variable) ?? []), ...kept])]);
  }
  return makeTable([
    factorColumn(
      'column',
      [...used].flatMap(([variable, kept]) => kept.map(() => variables[variable].name)),
    ),
    factorColumn(
      'predictor',
      [...used.values()].flatMap((kept) => kept.map((index) => variables[index].name)),
    ),
  ]);
}

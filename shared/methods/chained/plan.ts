/**
 * What every chain does in a round: which columns it visits, by which method, from which predictors.
 * Columns are taken in the order of their names, so that their order in the table changes no imputation.
 */
import { InputError } from '../../errors.js';
import { type Column, compareCodePoints, gapRows, isGap } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { duplicateColumns } from '../usable-columns.js';
import { defaultMethod, distinctCount, type MethodName } from './methods.js';
import { needsDiscriminant } from './multinomial.js';
import { type PredictorChoices, predictorChooser } from './predictors.js';
import type { Bounds } from './problem.js';
import { ancestry, type Rule } from './rules.js';
import { MOST_CROWDED_FEATURES, strongest } from './screening.js';
import { blanked, isWithin } from './state.js';
import { codedValues, makeVariables, type Variable, withoutGaps } from './variable.js';

export interface Visit {
  /** Places in the plan's variables. */
  readonly variable: number;
  readonly predictors: Int32Array;
  readonly method: MethodName;
  readonly crowded: boolean;
  /** Which of the column's gaps the visit fills, as places among them. By default, all. */
  readonly gaps?: Int32Array;
  /** Rows with a value that the model does not learn from, since the column is not known to apply in them. */
  readonly unlearnt?: Int32Array;
  readonly bounds?: Bounds;
}

export interface ChainPlan {
  readonly variables: readonly Variable[];
  readonly visits: readonly Visit[];
  /** In dependency order. They are applied after each visit. */
  readonly rules: readonly Rule[];
  /** The column that names the clusters. It is not a variable. */
  readonly cluster?: string;
}

export interface PlanOptions extends PredictorChoices {
  /** For each column with a condition, what the observed cells say of it in each row (see `truthsOf`). */
  readonly truths?: ReadonlyMap<string, Float64Array>;
  readonly bounds?: ReadonlyMap<string, Bounds>;
  readonly cluster?: string;
  /** Plans for new rows: one whole visit for each of these columns, whether or not it has gaps here. */
  readonly targets?: readonly string[];
}

/** A model is crowded when its coefficients number more than this share of its rows. */
const CROWDED_SHARE = 2 / 3;

function isContinuous(column: Column): boolean {
  return column.type === 'number' && distinctCount(column, 2) > 2;
}

function featureCount(variables: readonly Variable[], predictors: Int32Array): number {
  return predictors.reduce((sum, index) => sum + variables[index].width, 1);
}

/**
 * Duplicates predict each other exactly, so where all are missing they would keep their starting values for ever.
 * In those rows the first of them is drawn from the other columns alone, and its twins then follow it.
 */
function splitForTwins(visit: Visit, rows: Int32Array, twins: readonly Column[], columns: readonly Column[]): Visit[] {
  const places = Int32Array.from(rows.keys());
  const isBlind = (place: number): boolean => twins.every((twin) => isGap(twin, rows[place]));
  const others = visit.predictors.filter((index) => !twins.includes(columns[index]));
  return [
    { ...visit, gaps: places.filter((place) => !isBlind(place)) },
    { ...visit, gaps: places.filter(isBlind), predictors: others },
  ].filter(({ gaps }) => gaps.length > 0);
}

function planWarnings(
  { variables, visits }: ChainPlan,
  columns: readonly Column[],
  duplicates: readonly Column[][],
): string[] {
  const namesWhere = (test: (visit: Visit) => boolean): string[] => [
    ...new Set(visits.filter(test).map((visit) => variables[visit.variable].name)),
  ];
  const crowded = namesWhere((visit) => visit.crowded);
  const manyLevels = namesWhere(
    ({ method, variable, predictors }) =>
      method === 'multinomial' &&
      needsDiscriminant(distinctCount(columns[variable]), featureCount(variables, predictors)),
  );
  const warnings = [
    ...duplicates.map(
      (group) =>
        `${quoteList(group.map(({ name }) => name))} duplicate each other, so their imputations follow each other.`,
    ),
    ...variables
      .filter(({ merged }) => merged > 0)
      .map(
        ({ name, merged }) =>
          `As a predictor, ${quote(name)} has its ${counted(merged, 'rarest level')} merged into one.`,
      ),
  ];
  if (crowded.length > 0) {
    warnings.push(
      `Too few values are observed in ${quoteList(crowded)} for so many predictors, so their coefficients were shrunk ` +
        `and at most ${MOST_CROWDED_FEATURES} were used. This weakens associations: exclude the columns that matter least.`,
    );
  }
  if (manyLevels.length > 0) {
    warnings.push(
      `The multinomial model of ${quoteList(manyLevels)} has too many coefficients to fit by likelihood, so it was estimated by discriminant analysis.`,
    );
  }
  return warnings;
}

/** Narrows a visit to the rows where its column may apply, and to the predictors that vary in those it learns from. */
function narrowed(
  visit: Visit,
  { column, implied }: Rule,
  truths: Float64Array,
  values: readonly Float64Array[],
): Visit {
  const own = values[visit.variable];
  const rows = Int32Array.from(own.keys());
  const gaps = rows.filter((row) => Number.isNaN(own[row]));
  const unlearnt = rows.filter((row) => !Number.isNaN(own[row]) && (implied ? truths[row] === 0 : truths[row] !== 1));
  const learnt = blanked(own, unlearnt);
  const seen = withoutGaps(learnt);
  const { bounds, method } = visit;
  const places = Int32Array.from(gaps.keys()).filter((place) => truths[gaps[place]] !== 0);
  const lacksDonors = bounds && method !== 'linear' && !seen.some((value) => isWithin(value, bounds));
  if (places.length > 0 && (new Set(seen).size < 2 || lacksDonors)) {
    throw new InputError(
      `applies: ${quote(column)} has too few different values to learn from in the rows where it applies; check the condition, or give the column a formula in derived`,
    );
  }
  const varies = (index: number): boolean =>
    new Set(withoutGaps(values[index].filter((_, row) => !Number.isNaN(learnt[row])))).size > 1;
  return { ...visit, gaps: places, unlearnt, predictors: visit.predictors.filter(varies) };
}

/** Marks a visit that has few rows for its predictors, and then keeps only as many of those as it can bear. */
function fitted(visit: Visit, variables: readonly Variable[], values: readonly Float64Array[]): Visit {
  const { variable, predictors, unlearnt = [] } = visit;
  const features = featureCount(variables, predictors);
  const crowded = features > CROWDED_SHARE * (withoutGaps(values[variable]).length - unlearnt.length);
  const tooMany = crowded && features > MOST_CROWDED_FEATURES;
  return { ...visit, crowded, predictors: tooMany ? strongest(variables, values, variable, predictors) : predictors };
}

/**
 * `usable` come from `usableColumns`, with the columns that rules compute as far as observed cells give them.
 * Each of `methods` suits its column.
 */
export function planChains(
  usable: readonly Column[],
  methods: ReadonlyMap<string, MethodName>,
  options: PlanOptions = {},
): { plan: ChainPlan; warnings: string[] } {
  const { rules = [], cluster, targets } = options;
  const columns = usable.toSorted((a, b) => compareCodePoints(a.name, b.name));
  const variables = makeVariables(columns);
  const values = columns.map(codedValues);
  const ruled = ancestry(rules);
  const duplicates = duplicateColumns(columns.filter(({ name }) => !ruled.has(name)));
  const predictorsOf = predictorChooser(columns, options);
  const visits = columns.flatMap((column, variable): Visit[] => {
    const rows = gapRows(column);
    const rule = rules.find((other) => other.column === column.name);
    if (!(targets?.includes(column.name) ?? rows.length > 0) || rule?.formula) return [];
    const method =
      methods.get(column.name) ?? (cluster !== undefined && isContinuous(column) ? 'twolevel' : defaultMethod(column));
    const bounds = options.bounds?.get(column.name);
    const whole = { variable, predictors: predictorsOf(variable), crowded: false, method, ...(bounds && { bounds }) };
    const truths = options.truths?.get(column.name);
    const visit = fitted(rule && truths ? narrowed(whole, rule, truths, values) : whole, variables, values);
    if (targets) return [visit];
    const twins = duplicates.find(([first]) => first === column)?.slice(1);
    if (twins) return splitForTwins(visit, rows, twins, columns);
    return visit.gaps?.length === 0 ? [] : [visit];
  });
  const plan = { variables, visits, rules, ...(cluster !== undefined && { cluster }) };
  return { plan, warnings: visits.length > 0 ? planWarnings(plan, columns, duplicates) : [] };
}

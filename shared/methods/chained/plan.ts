/**
 * What every chain does in a round: which columns it visits, by which method, from which predictors.
 * Columns are taken in the order of their names, so that their order in the table changes no imputation.
 */
import { type Column, compareCodePoints, gapRows, isGap } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { duplicateColumns, pairCorrelation } from '../usable-columns.js';
import { defaultMethod, distinctCount, type MethodName } from './methods.js';
import { needsDiscriminant } from './multinomial.js';
import { codedValues, makeVariables, type Variable } from './variable.js';

export interface Visit {
  /** Places in the plan's variables. */
  readonly variable: number;
  readonly predictors: Int32Array;
  readonly method: MethodName;
  readonly crowded: boolean;
  /** Which of the column's gaps the visit fills, as places among them. By default, all. */
  readonly gaps?: Int32Array;
}

export interface ChainPlan {
  readonly variables: readonly Variable[];
  readonly visits: readonly Visit[];
}

/** A model is crowded when its coefficients number more than this share of its rows. */
const CROWDED_SHARE = 2 / 3;
const MOST_CROWDED_FEATURES = 150;

function featureCount(variables: readonly Variable[], predictors: Int32Array): number {
  return predictors.reduce((sum, index) => sum + variables[index].width, 1);
}

/** The predictors that correlate most with the target, as many as fit. */
function screen(
  variables: readonly Variable[],
  values: readonly Float64Array[],
  target: number,
  predictors: Int32Array,
): Int32Array {
  const ranked = Array.from(predictors, (index) => {
    const { r, count } = pairCorrelation(values[target], values[index]);
    return { index, strength: Math.abs(r || 0) * Math.sqrt(count) };
  }).sort((a, b) => b.strength - a.strength);
  const kept: number[] = [];
  let room = MOST_CROWDED_FEATURES;
  for (const { index } of ranked) {
    if (variables[index].width > room) continue;
    room -= variables[index].width;
    kept.push(index);
  }
  return Int32Array.from(kept).sort();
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

/** `usable` come from `usableColumns`, and each of `methods` suits its column. */
export function planChains(
  usable: readonly Column[],
  methods: ReadonlyMap<string, MethodName>,
): { plan: ChainPlan; warnings: string[] } {
  const columns = usable.toSorted((a, b) => compareCodePoints(a.name, b.name));
  const variables = makeVariables(columns);
  const values = columns.map(codedValues);
  const duplicates = duplicateColumns(columns);
  const everyone = Int32Array.from(columns.keys());
  const visits = columns.flatMap((column, variable): Visit[] => {
    const rows = gapRows(column);
    if (rows.length === 0) return [];
    const others = everyone.filter((index) => index !== variable);
    const features = featureCount(variables, others);
    const crowded = features > CROWDED_SHARE * (values[variable].length - rows.length);
    const predictors =
      crowded && features > MOST_CROWDED_FEATURES ? screen(variables, values, variable, others) : others;
    const visit = { variable, predictors, crowded, method: methods.get(column.name) ?? defaultMethod(column) };
    const twins = duplicates.find(([first]) => first === column)?.slice(1);
    return twins ? splitForTwins(visit, rows, twins, columns) : [visit];
  });
  const plan = { variables, visits };
  return { plan, warnings: visits.length > 0 ? planWarnings(plan, columns, duplicates) : [] };
}

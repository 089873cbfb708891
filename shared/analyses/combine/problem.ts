/** Checked studies over one list of variables, ready to fit. */
import { InputError } from '../../errors.js';
import { pooledVariances } from '../../methods/wishart/starts.js';
import type { Study } from '../../methods/wishart/study.js';
import { scaleBothSides, unitDiagonal } from '../../numerics/symmetric.js';
import { take } from '../../numerics/vector.js';
import { compareCodePoints } from '../../table/table.js';
import { counted, quote, quoteList, suggest } from '../../wording.js';
import type { InputOptions } from './input.js';
import { LARGEST_DF } from './options.js';
import { checkedMatrix, hasUnitDiagonal, type Reading, type Reported, studyError } from './reported.js';

export interface Problem {
  readonly variables: readonly string[];
  readonly studyNames: readonly string[];
  readonly studies: readonly Study[];
  /** If not, every study has 1. */
  readonly dfKnown: boolean;
  /** Whether the studies' matrices are correlations. */
  readonly correlations: boolean;
  /** Whether the variables' order comes from the user, and not from their names. */
  readonly ordered: boolean;
  readonly warnings: readonly string[];
}

const MOST_VARIABLES = 5000;
const PADDED_DIGITS = 20;

/** By code point, except that digits count as numbers: t2 comes before t10. */
function sortedNames(names: readonly string[]): string[] {
  if (names.every((name) => Number.isFinite(Number(name)))) {
    return [...names].sort((a, b) => Number(a) - Number(b) || compareCodePoints(a, b));
  }
  return names
    .map((name) => ({ name, key: name.replace(/\d+/g, (digits) => digits.padStart(PADDED_DIGITS, '0')) }))
    .sort((a, b) => compareCodePoints(a.key, b.key) || compareCodePoints(a.name, b.name))
    .map(({ name }) => name);
}

function orderedVariables({ studies, order }: Reading, given: InputOptions['order']): string[] {
  const held = new Set(studies.flatMap(({ variables }) => variables));
  if (held.size === 0) throw new InputError('data: no study has a variable left, so there is nothing to pool');
  if (held.size > MOST_VARIABLES) {
    throw new InputError(`data: the studies have ${held.size} variables; give at most ${MOST_VARIABLES}`);
  }
  if (!given) return order?.filter((name) => held.has(name)) ?? sortedNames([...held]);
  const listed = new Set<string>();
  for (const name of given.map(String)) {
    if (!held.has(name)) throw new InputError(`order: no variable ${quote(name)}; ${suggest(name, [...held])}`);
    if (listed.has(name)) throw new InputError(`order: ${quote(name)} is listed twice; list each variable once`);
    listed.add(name);
  }
  const lacking = [...held].filter((name) => !listed.has(name));
  if (lacking.length > 0) throw new InputError(`order: it lacks ${quoteList(lacking)}; list every variable`);
  return [...listed];
}

/** The option overrides what the data say. */
function withDf(studies: readonly Reported[], df: InputOptions['df']): readonly Reported[] {
  if (df === undefined) return studies;
  if (typeof df === 'number') return studies.map((study) => ({ ...study, df }));
  if (Array.isArray(df)) {
    if (df.length === 1) return withDf(studies, df[0]);
    if (df.length === studies.length) return studies.map((study, i) => ({ ...study, df: df[i] }));
    const matrices = counted(studies.length, 'matrix', 'matrices');
    throw new InputError(`df: there are ${df.length} values for ${matrices}; give one for each, the data's first`);
  }
  const named = new Map(Object.entries(df));
  const names = studies.map(({ name }) => name);
  const unknown = [...named.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`df: no study ${quote(unknown)}; ${suggest(unknown, names)}`);
  return studies.map((study) => ({ ...study, df: named.get(study.name) ?? study.df }));
}

function checkedDf({ name, df }: Reported): number {
  if (df === undefined) throw studyError(name, 'it has no df, though others do; give its number of rows less one');
  if (df > 0 && df <= LARGEST_DF) return df;
  throw studyError(name, `df is ${df}; give its number of rows less one, which is above 0`);
}

function standardised(studies: readonly Study[], size: number): Study[] {
  const factors = pooledVariances(studies, size).map((variance) => 1 / Math.sqrt(variance));
  return studies.map((study) => ({ ...study, matrix: scaleBothSides(study.matrix, take(factors, study.variables)) }));
}

/** A sentence about the studies that `picked` chooses, if there are any. */
function about<Item extends Reported>(
  items: readonly Item[],
  picked: (item: Item) => boolean,
  sentence: (studies: string) => string,
): string[] {
  const names = items.filter(picked).map(({ name }) => name);
  return names.length === 0 ? [] : [sentence(`${names.length === 1 ? 'study' : 'studies'} ${quoteList(names)}`)];
}

export function problemOf(reading: Reading, options: InputOptions): Problem {
  const variables = orderedVariables(reading, options.order);
  const places = new Map(variables.map((name, place) => [name, place]));
  const checked = withDf(reading.studies, options.df)
    .filter((study) => study.variables.length > 0)
    .map((study) => ({ ...study, ...checkedMatrix(study, options.correlations === true) }));
  const dfKnown = checked.some(({ df }) => df !== undefined);
  const isRaw = reading.order !== undefined;
  const correlations = options.correlations ?? (!isRaw && checked.every(({ matrix }) => hasUnitDiagonal(matrix)));
  const mayMix = options.correlations === undefined && !correlations && !isRaw;
  const studies = checked.map((study) => ({
    variables: Int32Array.from(study.variables, (name) => places.get(name) ?? 0),
    df: dfKnown ? checkedDf(study) : 1,
    matrix: correlations ? unitDiagonal(study.matrix) : study.matrix,
  }));
  const warnings = [
    ...reading.warnings,
    ...about(
      reading.studies,
      (study) => study.variables.length === 0,
      (names) => `Left out ${names}, where no variable remains.`,
    ),
    ...about(
      checked,
      ({ averaged }) => averaged,
      (names) => `The two triangles of ${names} differ by rounding, and were averaged.`,
    ),
    ...about(
      checked,
      ({ clipped }) => clipped,
      (names) => `Negative eigenvalues of ${names} are small enough to come from rounding, and were set to zero.`,
    ),
    ...about(
      checked,
      ({ matrix }) => mayMix && matrix.rows > 1 && hasUnitDiagonal(matrix),
      (names) =>
        `Every variance is 1 in ${names} but not in the others, and all were pooled as covariances. If some are correlations, set correlations.`,
    ),
    ...(dfKnown ? [] : ['No df was given, so the studies weigh the same and there are no standard errors.']),
  ];
  return {
    variables,
    studyNames: checked.map(({ name }) => name),
    studies: options.scale ? standardised(studies, variables.length) : studies,
    dfKnown,
    correlations,
    ordered: isRaw || options.order !== undefined,
    warnings,
  };
}

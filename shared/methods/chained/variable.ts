/**
 * How a column becomes features of the design. A number is one standardised feature, so that timestamps can stand
 * beside small numbers. A factor is an indicator for each level but its most frequent.
 */
import { mean, variance } from '../../numerics/vector.js';
import type { Column, FactorColumn } from '../../table/table.js';
import { levelCounts } from '../usable-columns.js';
import type { Clusters } from './problem.js';

export interface Variable {
  readonly name: string;
  /** Its features are `first` to `first + width − 1`. Feature 0 is the intercept. */
  readonly first: number;
  readonly width: number;
  /** For a number, or a factor of two levels, the feature is (value − centre) / scale. */
  readonly centre: number;
  readonly scale: number;
  /** For a factor, the indicator of each level, counted from `first`; -1 for the reference and for unused levels. */
  readonly indicators?: Int32Array;
  /** The number of rare levels that share the last indicator. */
  readonly merged: number;
}

/** A factor with more levels than this has its rare levels merged, as a predictor. */
const FEW_LEVELS = 20;
const FEWEST_ROWS = 5;
const MOST_INDICATORS = 200;

/** A column as numbers, with NaN for a gap: a factor gives its codes. */
export function codedValues(column: Column): Float64Array {
  if (column.type === 'number') return column.values;
  return new Float64Array(column.codes).map((code) => (code < 0 ? Number.NaN : code));
}

/** The column with other coded values. A date is rounded to its day. */
export function withValues(column: Column, values: Float64Array): Column {
  if (column.type === 'number')
    return { ...column, values: column.format === 'date' ? values.map(Math.round) : values };
  const codes = new Int32Array(values);
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) codes[row] = -1;
  return { ...column, codes };
}

/** `cells` has a coded value for each gap, in row order; NaN leaves the gap. */
export function fillColumn(column: Column, cells: Float64Array): Column {
  const values = codedValues(column).slice();
  for (let row = 0, next = 0; row < values.length; row++) if (Number.isNaN(values[row])) values[row] = cells[next++];
  return withValues(column, values);
}

/** Clusters are numbered in the order of the column's values. */
export function clustersOf(column: Column): Clusters {
  const values = codedValues(column);
  const codeOf = new Map([...new Set(withoutGaps(values).sort())].map((value, code) => [value, code]));
  return { codes: Int32Array.from(values, (value) => codeOf.get(value) ?? -1), count: codeOf.size };
}

export function withoutGaps(values: Float64Array): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) kept[count++] = values[row];
  return kept.subarray(0, count);
}

function factorVariable(column: FactorColumn, first: number): Variable {
  const counts = levelCounts(column);
  const used = [...counts.keys()].filter((level) => counts[level] > 0);
  const [reference, ...others] = used.sort((a, b) => counts[b] - counts[a] || a - b);
  const common = others.filter((level) => counts[level] >= FEWEST_ROWS).length;
  const separate = used.length <= FEW_LEVELS ? others.length : Math.min(common, MOST_INDICATORS);
  const indicators = new Int32Array(counts.length).fill(-1);
  for (const [place, level] of others.entries()) indicators[level] = Math.min(place, separate);
  const width = Math.min(others.length, separate + 1);
  const merged = others.length > width ? others.length - separate : 0;
  return { name: column.name, first, width, centre: reference, scale: others[0] - reference, indicators, merged };
}

function numberVariable(name: string, values: Float64Array, first: number): Variable {
  const observed = withoutGaps(values);
  const centre = mean(observed);
  // The variance of very small numbers underflows, and then their largest deviation serves.
  const scale = Math.sqrt(variance(observed)) || observed.reduce((most, x) => Math.max(most, Math.abs(x - centre)), 0);
  return { name, first, width: 1, centre, scale, merged: 0 };
}

/** Each column must have two different values at least. */
export function makeVariables(columns: readonly Column[]): Variable[] {
  let first = 1;
  return columns.map((column) => {
    const variable =
      column.type === 'number' ? numberVariable(column.name, column.values, first) : factorVariable(column, first);
    first += variable.width;
    return variable;
  });
}

/** Writes the variable's feature number `offset`, for the given coded values, into `target`. A gap gives 0. */
export function encodeFeature(
  variable: Variable,
  offset: number,
  values: Float64Array,
  target: Float64Array,
): Float64Array {
  const { indicators, centre, scale } = variable;
  if (indicators) for (let i = 0; i < values.length; i++) target[i] = Number(indicators[values[i]] === offset);
  else for (let i = 0; i < values.length; i++) target[i] = Number.isNaN(values[i]) ? 0 : (values[i] - centre) / scale;
  return target;
}

/**
 * Last and baseline observation carried forward. A gap takes its subject's latest (locf) or first (bocf) earlier value.
 * These read a row's place among other rows, so they fit no model for new rows, and are not in the registry.
 */
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { quoteList } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import type { Incomplete } from './imputer.js';
import { typicalValues } from './mean.js';

export const CARRY_METHODS = ['locf', 'bocf'] as const;
export type CarryMethod = (typeof CARRY_METHODS)[number];

export interface Visits {
  /** The rows by subject, then by time. */
  readonly order: Int32Array;
  /** Each row's subject. */
  readonly subjects: Float64Array;
}

/** Fills in place, and tells whether any gap had nothing before it. */
function carryColumn(
  values: Float64Array,
  { order, subjects }: Visits,
  method: CarryMethod,
  fallback: number,
): boolean {
  let [subject, carried, fellBack] = [Number.NaN, Number.NaN, false];
  for (const row of order) {
    if (subjects[row] !== subject) [subject, carried] = [subjects[row], Number.NaN];
    const nothing = Number.isNaN(carried);
    if (Number.isNaN(values[row])) {
      values[row] = nothing ? fallback : carried;
      fellBack ||= nothing;
    } else if (nothing || method === 'locf') carried = values[row];
  }
  return fellBack;
}

export function carryForward(data: Incomplete, visits: Visits, method: CarryMethod, warn: FitContext['warn']): Matrix {
  const completed = makeMatrix(data.x.rows, data.x.columns, data.x.data.slice());
  const typical = typicalValues(data);
  const early = data.names.filter((_, j) => carryColumn(columnOf(completed, j), visits, method, typical[j]));
  if (early.length > 0) {
    warn(
      `Gaps in ${quoteList(early)} with no earlier value to carry forward took the column's mean or most frequent level.`,
    );
  }
  return completed;
}

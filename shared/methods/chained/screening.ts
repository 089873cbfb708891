/** Chooses among a column's possible predictors by their correlation with it, over the rows where both are observed. */
import type { Column } from '../../table/table.js';
import { levelCounts, pairCorrelation } from '../usable-columns.js';
import { codedValues, type Variable } from './variable.js';

export const MOST_CROWDED_FEATURES = 150;
const MOST_SCREENED_LEVELS = 10;

/** The predictors that correlate most with the target, as many as fit. */
export function strongest(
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

/** Unordered levels have no meaningful codes, so such a column is seen through an indicator of each frequent level. */
function aspectsOf(column: Column): Float64Array[] {
  const values = codedValues(column);
  if (column.type === 'number' || column.ordered || column.levels.length <= 2) return [values];
  const counts = levelCounts(column);
  return [...counts.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_SCREENED_LEVELS)
    .map((level) => values.map((code) => (Number.isNaN(code) ? code : Number(code === level))));
}

/**
 * The test of van Buuren, Boshuizen and Knook (1999): a predictor passes if it correlates by more than `least` with the
 * target, or with whether the target is observed.
 */
export function correlationScreen(
  columns: readonly Column[],
  least: number,
): (target: number) => (predictor: number) => boolean {
  const aspects = columns.map(aspectsOf);
  return (target) => {
    const own = [...aspects[target], aspects[target][0].map((value) => Number(Number.isNaN(value)))];
    return (predictor) => aspects[predictor].some((x) => own.some((y) => Math.abs(pairCorrelation(x, y).r) > least));
  };
}

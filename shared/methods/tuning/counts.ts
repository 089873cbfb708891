/**
 * The size of a search. A few bytes of options can stand for billions of values, so they are counted without being
 * expanded. A value that is given twice counts twice.
 */
import type { Values } from './values.js';

/** A malformed range counts as one value, and is left for the analysis to refuse. */
export function valueCount(values: Values | undefined): number {
  if (Array.isArray(values)) return values.reduce<number>((sum, item) => sum + valueCount(item), 0);
  if (typeof values === 'object') return values.count ?? Math.abs(values.to - values.from) + 1;
  if (typeof values !== 'string') return 1;
  const parts = values.replace(/^(lin|log):/, '').split(':');
  const [from, to, count] = parts.map(Number);
  return Math.max(1, valueCount({ from, to, count }) || 1);
}

export function pointCount(axes: readonly (Values | undefined)[]): number {
  return axes.reduce<number>((product, values) => product * valueCount(values), 1);
}

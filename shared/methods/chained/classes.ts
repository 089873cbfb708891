/** A column's observed values as classes, for the methods that draw a category. */
import type { Outcome } from './problem.js';

export interface Classes {
  /** The value of each class. The most frequent is first, which makes it a steady reference. */
  readonly values: readonly number[];
  readonly counts: readonly number[];
  /** The class of each observed row. */
  readonly labels: Int32Array;
}

/** An outcome is the same in every round of a chain. */
const known = new WeakMap<Float64Array, Classes>();

export function classesOf({ values: observed }: Outcome): Classes {
  const before = known.get(observed);
  if (before) return before;
  const tally = new Map<number, number>();
  for (const value of observed) tally.set(value, (tally.get(value) ?? 0) + 1);
  const ranked = [...tally].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  const labelOf = new Map(ranked.map(([value], label) => [value, label]));
  const classes = {
    values: ranked.map(([value]) => value),
    counts: ranked.map(([, count]) => count),
    labels: new Int32Array(observed.length).map((_, i) => labelOf.get(observed[i]) ?? 0),
  };
  known.set(observed, classes);
  return classes;
}

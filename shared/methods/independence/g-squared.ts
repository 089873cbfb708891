/**
 * The G² test for factors: 2 Σ observed × log(observed / expected), over the table of x by y in each stratum of the
 * conditioning set. A stratum in which x shows a levels and y shows b adds (a − 1)(b − 1) degrees of freedom, so empty
 * strata, rows and columns add none.
 */
import type { Column } from '../../table/table.js';
import type { Evidence, Statistic } from './evidence.js';
import type { Sample } from './sample.js';

/** With fewer rows for each degree of freedom, the statistic is far from chi-squared. */
export const ROWS_PER_DF = 5;
/** Up to this many possible keys, an array numbers them faster than a map. */
const MOST_DENSE_KEYS = 1 << 16;

/** A partition of some rows. No group is empty, and they are numbered in order of appearance. */
export interface Groups {
  readonly labels: Int32Array;
  readonly sizes: readonly number[];
}

export function oneGroup(rows: Int32Array): Groups {
  return { labels: new Int32Array(rows.length), sizes: [rows.length] };
}

/** Splits each group by the levels of a factor. */
export function splitGroups(groups: Groups, column: Column, rows: Int32Array): Groups {
  if (column.type !== 'factor') throw new TypeError(`${column.name} is not a factor`);
  const [width, codes] = [column.levels.length, column.codes];
  const keyCount = groups.sizes.length * width;
  const dense = keyCount <= MOST_DENSE_KEYS ? new Int32Array(keyCount).fill(-1) : undefined;
  const sparse = new Map<number, number>();
  const labels = new Int32Array(rows.length);
  const sizes: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    const key = groups.labels[i] * width + codes[rows[i]];
    let label = dense ? dense[key] : (sparse.get(key) ?? -1);
    if (label < 0) {
      label = sizes.push(0) - 1;
      if (dense) dense[key] = label;
      else sparse.set(key, label);
    }
    labels[i] = label;
    sizes[label]++;
  }
  return { labels, sizes };
}

/** The number of parts in each stratum, less one. A part's first row is the first to bear the next label. */
function freeParts(strata: Groups, parts: Groups): Int32Array {
  const counts = new Int32Array(strata.sizes.length).fill(-1);
  for (let i = 0, next = 0; next < parts.sizes.length; i++) {
    if (parts.labels[i] !== next) continue;
    counts[strata.labels[i]]++;
    next++;
  }
  return counts;
}

/** Σ n log n */
function concentration({ sizes }: Groups): number {
  return sizes.reduce((sum, size) => sum + size * Math.log(size), 0);
}

/** Undefined if there are no degrees of freedom, or too few rows for them. */
export function countedEvidence(value: number, df: number, rowCount: number): Evidence | undefined {
  return df > 0 && rowCount >= ROWS_PER_DF * df ? { value: Math.max(0, value), df } : undefined;
}

export function gSquaredStatistic(sample: Sample): Statistic {
  return (x, y, set) => {
    const rows = sample.completeRows([...set, x, y]);
    const split = (groups: Groups, variable: number): Groups => splitGroups(groups, sample.columnAt(variable), rows);
    const strata = set.reduce(split, oneGroup(rows));
    const [byX, byY] = [split(strata, x), split(strata, y)];
    const freeY = freeParts(strata, byY);
    const df = freeParts(strata, byX).reduce((sum, freeX, stratum) => sum + freeX * freeY[stratum], 0);
    const joint = concentration(split(byX, y)) + concentration(strata);
    return countedEvidence(2 * (joint - (concentration(byX) + concentration(byY))), df, rows.length);
  };
}

/** Rows grouped by which of their cells are absent, so that work which depends only on the pattern is done once. */
import type { Patterns } from '../numerics/conditional.js';
import { sequence } from '../numerics/vector.js';
import { type Column, gapRows } from '../table/table.js';

export type { Patterns };

export function patternCount({ rowStarts }: Patterns): number {
  return rowStarts.length - 1;
}

/** The rows that have a pattern, in ascending order. A view, not a copy. */
export function rowsOf({ rows, rowStarts }: Patterns, pattern: number): Int32Array {
  return rows.subarray(rowStarts[pattern], rowStarts[pattern + 1]);
}

/** The columns that a pattern lacks, in ascending order. A view, not a copy. */
export function absentIn({ absent, absentStarts }: Patterns, pattern: number): Int32Array {
  return absent.subarray(absentStarts[pattern], absentStarts[pattern + 1]);
}

/** Splits each group into its rows with a gap and those without. Groups are numbered in order of their first rows. */
function splitGroups(groups: Int32Array, count: number, gaps: Int32Array): number {
  const renamed = new Int32Array(2 * count).fill(-1);
  let [made, next] = [0, 0];
  for (let row = 0; row < groups.length; row++) {
    const lacks = next < gaps.length && gaps[next] === row ? 1 : 0;
    const half = 2 * groups[row] + lacks;
    next += lacks;
    if (renamed[half] < 0) renamed[half] = made++;
    groups[row] = renamed[half];
  }
  return made;
}

/** Lists laid end to end, from a function that names each (list, item) pair. It is called twice. */
function gather(count: number, each: (add: (list: number, item: number) => void) => void): [Int32Array, Int32Array] {
  const starts = new Int32Array(count + 1);
  each((list) => starts[list + 1]++);
  for (let list = 0; list < count; list++) starts[list + 1] += starts[list];
  const [items, next] = [new Int32Array(starts[count]), starts.slice()];
  each((list, item) => {
    items[next[list]++] = item;
  });
  return [items, starts];
}

/** The commonest pattern comes first; of two that are equally common, the one that appears first. */
export function groupByPattern(columns: readonly Column[], rowCount: number): Patterns {
  const gaps = columns.map(gapRows);
  const groups = new Int32Array(rowCount);
  let count = Math.min(1, rowCount);
  for (const rows of gaps) if (rows.length > 0) count = splitGroups(groups, count, rows);

  const [sizes, ranks] = [new Int32Array(count), new Int32Array(count)];
  for (const group of groups) sizes[group]++;
  const order = sequence(count).sort((a, b) => sizes[b] - sizes[a] || a - b);
  for (let rank = 0; rank < count; rank++) ranks[order[rank]] = rank;
  const patternOf = groups.map((group) => ranks[group]);

  const [rows, rowStarts] = gather(count, (add) => patternOf.forEach(add));
  const [absent, absentStarts] = gather(count, (add) => {
    gaps.forEach((lacking, column) => {
      for (const row of lacking) if (rows[rowStarts[patternOf[row]]] === row) add(patternOf[row], column);
    });
  });
  return { rows, rowStarts, absent, absentStarts };
}

/** The pairs of columns that no row has both of, each with the earlier column first. */
export function pairsNeverTogether(patterns: Patterns, width: number): [number, number][] {
  let pairs = Array.from({ length: width }, (_, b) =>
    Array.from({ length: b }, (_, a): [number, number] => [a, b]),
  ).flat();
  const lacks = new Uint8Array(width);
  for (let pattern = 0; pattern < patternCount(patterns) && pairs.length > 0; pattern++) {
    lacks.fill(0);
    for (const column of absentIn(patterns, pattern)) lacks[column] = 1;
    pairs = pairs.filter((pair) => lacks[pair[0]] || lacks[pair[1]]);
  }
  return pairs;
}

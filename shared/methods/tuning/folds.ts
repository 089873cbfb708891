/** Assigns rows to the folds of a cross-validation. An assignment gives each row its fold, from 0, or -1 for none. */
import { InputError } from '../../errors.js';
import type { Random } from '../../numerics/random.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, cellAt } from '../../table/table.js';
import { counted, quote } from '../../wording.js';

export interface FoldDesign {
  readonly folds: number;
  /** A code for each row. Every code is spread evenly over the folds. */
  readonly strata?: ArrayLike<number>;
  /** A code from 0 for each row. Rows that share one share a fold. */
  readonly groups?: ArrayLike<number>;
}

/** Deals the shuffled rows to the folds in turn, one stratum after another, so that sizes differ by at most one. */
function dealRows(rowCount: number, { folds, strata }: FoldDesign, random: Random): Int32Array {
  const order = Array.from(random.permutation(rowCount));
  if (strata) order.sort((a, b) => strata[a] - strata[b]);
  const assignment = new Int32Array(rowCount);
  for (let i = 0; i < rowCount; i++) assignment[order[i]] = i % folds;
  return assignment;
}

/** Gives each group, largest first, to the fold that has the fewest rows of the group's strata, and then the fewest rows. */
function dealGroups(groups: ArrayLike<number>, { folds, strata }: FoldDesign, random: Random): Int32Array {
  const members: number[][] = [];
  for (let row = 0; row < groups.length; row++) {
    members[groups[row]] ??= [];
    members[groups[row]].push(row);
  }
  const shuffled = Array.from(random.permutation(members.length), (group) => members[group] ?? []);
  const loads = Array.from({ length: folds }, (_, fold) => ({ fold, size: 0, byStratum: new Map<number, number>() }));
  const stratum = (row: number): number => strata?.[row] ?? 0;
  const assignment = new Int32Array(groups.length);
  for (const rows of shuffled.sort((a, b) => b.length - a.length)) {
    const costs = loads.map(({ byStratum }) => rows.reduce((sum, row) => sum + (byStratum.get(stratum(row)) ?? 0), 0));
    const load = loads.reduce((a, b) => ((costs[b.fold] - costs[a.fold] || b.size - a.size) < 0 ? b : a));
    for (const row of rows) {
      assignment[row] = load.fold;
      load.byStratum.set(stratum(row), (load.byStratum.get(stratum(row)) ?? 0) + 1);
    }
    load.size += rows.length;
  }
  return assignment;
}

/** Each repeat is a new partition, and does not depend on how many repeats there are. */
export function assignFolds(rowCount: number, design: FoldDesign, random: Random, repeat = 0): Int32Array {
  const { folds, groups } = design;
  const units = groups ? new Set(Array.from(groups)).size : rowCount;
  if (units < folds) {
    const remedy = units < 2 ? 'give more data' : `give at most ${units}`;
    throw new InputError(`folds: ${counted(units, groups ? 'group' : 'row')} cannot fill ${folds} folds; ${remedy}`);
  }
  const stream = random.derive('folds', repeat);
  return groups ? dealGroups(groups, design, stream) : dealRows(rowCount, design, stream);
}

/** Numbers the distinct values in some rows of the column that `option` names, as groups or as a ready assignment. */
export function distinctCodes(
  column: Column,
  rows: ArrayLike<number>,
  option: string,
): { codes: Int32Array; count: number } {
  const seen = new Map<number | string, number>();
  const codes = Int32Array.from(rows, (row) => {
    const cell = cellAt(column, row);
    if (cell === null) throw new InputError(`${option}: row ${row + 1} has a gap in ${quote(column.name)}; fill it in`);
    if (!seen.has(cell)) seen.set(cell, seen.size);
    return seen.get(cell) ?? 0;
  });
  if (seen.size < 2) throw new InputError(`${option}: ${quote(column.name)} needs at least two different values`);
  return { codes, count: seen.size };
}

export function splitRows(assignment: Int32Array, fold: number): { training: Int32Array; test: Int32Array } {
  const rows = sequence(assignment.length);
  return {
    training: rows.filter((row) => assignment[row] >= 0 && assignment[row] !== fold),
    test: rows.filter((row) => assignment[row] === fold),
  };
}

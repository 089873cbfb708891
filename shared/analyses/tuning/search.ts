/** A finished grid search as a result: its `grid` table, and what it warns of. */
import type { Trial } from '../../methods/tuning/best.js';
import type { Axis } from '../../methods/tuning/grid.js';
import type { Point } from '../../methods/tuning/parameter.js';
import { type Column, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { counted } from '../../wording.js';

export interface Search {
  readonly axes: readonly Axis[];
  /** A point may lack some of the axes. */
  readonly trials: readonly Trial[];
  /** The winner's index in `trials`. */
  readonly best: number;
}

/** A column for each axis, with a gap where a point lacks it. */
export function parameterColumns(axes: readonly Axis[], points: readonly Point[]): Column[] {
  return axes.map(({ name, values }) => {
    const cells = points.map((point) => point[name]);
    if (values.every((value) => typeof value === 'number')) return numberColumn(name, cells.map(Number));
    return factorColumn(
      name,
      cells.map((cell) => (cell === undefined ? null : String(cell))),
    );
  });
}

/** The parameters, loss, se, any further columns, best and reason. */
export function gridTable({ axes, trials, best }: Search, further: readonly Column[] = []): Table {
  return makeTable([
    ...parameterColumns(
      axes,
      trials.map(({ point }) => point),
    ),
    numberColumn(
      'loss',
      trials.map(({ loss }) => loss),
    ),
    numberColumn(
      'se',
      trials.map(({ se }) => se),
    ),
    ...further,
    factorColumn(
      'best',
      trials.map((_, index) => String(index === best)),
    ),
    factorColumn(
      'reason',
      trials.map(({ reason }) => reason ?? null),
    ),
  ]);
}

export function failureWarnings({ trials }: Search): string[] {
  const failed = trials.filter(({ reason }) => reason !== undefined);
  if (failed.length === 0) return [];
  const share = `${failed.length} of ${counted(trials.length, 'grid point')}`;
  return [`${share} failed and could not win. The grid table gives each reason; the first is: ${failed[0].reason}`];
}

/** Tipping points: the shifts at which an end of a term's 95% interval crosses zero, so that the conclusion changes. */
import { type Column, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import type { Axis } from './shifts.js';

/** A term's pooled estimate at one point of the grid. NaN where it has none. */
export interface Outcome {
  readonly shifts: readonly number[];
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
}

/** One term over the grid. */
export interface Surface<Row extends Outcome = Outcome> {
  /** Where there are several. They are numbered from 1, as in the pooled tables. */
  readonly model?: { readonly number: number; readonly formula: string };
  readonly term: string;
  readonly outcomes: readonly Row[];
}

/** Where the interval lies: above zero, around it or below it. */
type Conclusion = 'positive' | 'unclear' | 'negative';

export interface TippingPoint {
  readonly shifts: readonly number[];
  /** The conclusions at slightly smaller and slightly larger shifts. */
  readonly below: Conclusion;
  readonly above: Conclusion;
}

/** The outcomes that differ only on the given axis, each line in the grid's order. */
export function linesAlong(outcomes: readonly Outcome[], axis: number): Outcome[][] {
  const lines = new Map<string, Outcome[]>();
  for (const outcome of outcomes) {
    const others = outcome.shifts.toSpliced(axis, 1).join();
    if (!lines.get(others)?.push(outcome)) lines.set(others, [outcome]);
  }
  return [...lines.values()];
}

function crossing(from: Outcome, to: Outcome, end: 'lower' | 'upper'): TippingPoint[] {
  const [conclusion, sign] = end === 'lower' ? (['positive', 1] as const) : (['negative', -1] as const);
  const [heldBefore, holdsAfter] = [from, to].map((outcome) => sign * outcome[end] > 0);
  const share = from[end] / (from[end] - to[end]);
  if (heldBefore === holdsAfter || Number.isNaN(share)) return [];
  const shifts = from.shifts.map((amount, axis) => amount + share * (to.shifts[axis] - amount));
  return [{ shifts, below: heldBefore ? conclusion : 'unclear', above: holdsAfter ? conclusion : 'unclear' }];
}

/** Found by linear interpolation between neighbours, in rising order. */
export function tippingPoints(line: readonly Outcome[], axis: number): TippingPoint[] {
  return line
    .slice(1)
    .flatMap((to, i) => [...crossing(line[i], to, 'lower'), ...crossing(line[i], to, 'upper')])
    .sort((a, b) => a.shifts[axis] - b.shifts[axis]);
}

function textColumns<Name extends string>(
  names: readonly Name[],
  rows: readonly Partial<Record<Name, string>>[],
): Column[] {
  return names.map((name) =>
    factorColumn(
      name,
      rows.map((row) => row[name] ?? null),
    ),
  );
}

export function labelColumns(surfaces: readonly Surface[], rows: readonly Omit<Surface, 'outcomes'>[]): Column[] {
  const terms = textColumns(['term'], rows);
  if (surfaces[0].model === undefined) return terms;
  const numbers = rows.map(({ model }) => model?.number ?? Number.NaN);
  return [numberColumn('model', numbers), ...terms];
}

/** The prefix keeps a user's name apart from the tables' own. */
export function shiftColumns(axes: readonly Axis[], rows: readonly Pick<Outcome, 'shifts'>[]): Column[] {
  return axes.map(({ column }, axis) =>
    numberColumn(
      `shift_${column}`,
      rows.map(({ shifts }) => shifts[axis]),
    ),
  );
}

export function tippingTable(axes: readonly Axis[], surfaces: readonly Surface[]): Table {
  const rows = surfaces.flatMap(({ model, term, outcomes }) =>
    axes.flatMap(({ column }, axis) =>
      linesAlong(outcomes, axis)
        .flatMap((line) => tippingPoints(line, axis))
        .map((point) => ({ ...point, model, term, along: column })),
    ),
  );
  const changes = textColumns(['along', 'below', 'above'], rows);
  return makeTable([...labelColumns(surfaces, rows), ...shiftColumns(axes, rows), ...changes]);
}

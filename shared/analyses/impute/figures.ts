/** The figures of `impute`: the methods' losses, the winner's grid, and how the imputed values lie among the observed. */
import { pickBest } from '../../methods/tuning/best.js';
import { columnNamed, type Table } from '../../table/table.js';
import { distributionsFigure } from '../distributions-figure.js';
import type { Figure } from '../figure.js';
import type { Cells } from '../mice/completion.js';
import { searchFigures } from '../tuning/figures.js';
import type { Choice } from './search.js';

const MOST_COLUMNS = 12;

function methodsFigure({ methods, winner }: Choice, lossLabel: string): Figure {
  const rows = methods
    .filter(({ trials }) => trials.some(({ reason }) => reason === undefined))
    .map(({ method, axes, trials }) => {
      const { loss, se } = trials[pickBest(axes, trials)];
      const label = method === winner.method ? `${method} (chosen)` : method;
      return { label, estimate: loss, lower: loss - (se || 0), upper: loss + (se || 0) };
    });
  const caption = `Each method's least ${lossLabel}, with one standard error each way. Lower is better.`;
  return { kind: 'intervals', title: 'Loss by method', caption, rows: rows.sort((a, b) => a.estimate - b.estimate) };
}

export function choiceFigures(choice: Choice, lossLabel: string): Figure[] {
  const own = searchFigures(choice.own, lossLabel);
  return choice.methods.length > 1 ? [methodsFigure(choice, lossLabel), ...own] : own;
}

/** For the columns with the most gaps. */
export function fillFigures(table: Table, fills: readonly Cells[]): Figure[] {
  const filled = fills.filter(({ values }) => values.length > 0);
  if (filled.length === 0) return [];
  const first = filled.toSorted((a, b) => b.values.length - a.values.length).slice(0, MOST_COLUMNS);
  const shown = filled
    .filter((cells) => first.includes(cells))
    .map(({ name, values }) => ({ column: columnNamed(table, name, 'column'), imputed: [values] }));
  const note =
    shown.length < filled.length
      ? ` Shown are the ${shown.length} of ${filled.length} columns with the most gaps.`
      : '';
  return [distributionsFigure(shown, note)];
}

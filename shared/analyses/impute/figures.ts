/** The figures of `impute`: the methods' losses, the winner's grid, and how the imputed values lie among the observed. */
import { observedMoments } from '../../methods/imputers/mean.js';
import { pickBest } from '../../methods/tuning/best.js';
import { mean, variance } from '../../numerics/vector.js';
import { columnNamed, type Table } from '../../table/table.js';
import type { Figure } from '../figure.js';
import type { Cells } from '../mice/completion.js';
import { searchFigures } from '../tuning/figures.js';
import type { Choice } from './search.js';

const MOST_COLUMNS = 30;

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

/** For the columns of numbers with the most gaps. */
export function spreadFigures(table: Table, fills: readonly Cells[]): Figure[] {
  const rows = fills
    .toSorted((a, b) => b.values.length - a.values.length)
    .flatMap(({ name, values }) => {
      const column = columnNamed(table, name, 'column');
      return column.type === 'number' && values.length > 1 ? [{ column, values }] : [];
    })
    .slice(0, MOST_COLUMNS)
    .map(({ column, values }) => {
      const { centre, spread } = observedMoments(column.values);
      const [estimate, reach] = [(mean(values) - centre) / spread, Math.sqrt(variance(values)) / spread];
      return { label: column.name, estimate, lower: estimate - reach, upper: estimate + reach };
    });
  if (rows.length === 0) return [];
  const caption = `The mean of the imputed values, with one standard deviation each way, for up to ${MOST_COLUMNS} columns. The scale is that of each column's observed values, so a line shorter than the first shows lost variance.`;
  const observed = { label: '(observed values)', estimate: 0, lower: -1, upper: 1 };
  return [
    { kind: 'intervals', title: 'Spread of the imputed values', caption, rows: [observed, ...rows], reference: 0 },
  ];
}

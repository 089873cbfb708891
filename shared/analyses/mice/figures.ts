/** The chains' traces, and observed against imputed values, for the columns with the most gaps. */
import { sequence } from '../../numerics/vector.js';
import { distributionsFigure } from '../distributions-figure.js';
import type { Figure, LinesFigure } from '../figure.js';
import { type ColumnHistory, roundCount } from './diagnostics.js';

const MOST_PANELS = 12;
const MOST_CHAINS = 20;

function traces(histories: readonly ColumnHistory[], note: string): LinesFigure {
  const panels = histories.map(({ column, chains, rhat }) => ({
    title: Number.isFinite(rhat) ? `${column.name} (R-hat ${rhat.toFixed(2)})` : column.name,
    yLabel: column.type === 'number' ? 'mean' : 'mean level number',
    series: chains.slice(0, MOST_CHAINS).map(({ means }) => [...means]),
  }));
  const caption = `The mean of the imputed values after each round, for up to ${MOST_CHAINS} chains. The lines should mingle, with no trend in the later rounds.`;
  const x = [...sequence(roundCount(histories), 1)];
  return { kind: 'lines', title: 'Chain traces', caption: caption + note, xLabel: 'iteration', x, panels };
}

export function chainFigures(histories: readonly ColumnHistory[]): Figure[] {
  if (histories.length === 0) return [];
  const gaps = ({ chains }: ColumnHistory): number => chains[0].values.length;
  const first = histories
    .toSorted((a, b) => Number(b.unmixed) - Number(a.unmixed) || gaps(b) - gaps(a))
    .slice(0, MOST_PANELS);
  const shown = histories.filter((history) => first.includes(history));
  const note =
    shown.length < histories.length
      ? ` Shown are ${shown.length} of ${histories.length} columns: those that mix slowly, then those with the most gaps.`
      : '';
  const imputations = shown.map(({ column, chains }) => ({ column, imputed: chains.map(({ values }) => values) }));
  return [traces(shown, note), distributionsFigure(imputations, note)];
}

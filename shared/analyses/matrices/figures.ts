/** Figures of a covariance matrix and its fit. Those of a matrix take O(p²) time, so make them in a task. */
import { agglomerate, clustersOf } from '../../methods/hierarchical.js';
import { entry, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { unitDiagonal } from '../../numerics/symmetric.js';
import { displayText } from '../../wording.js';
import type { HeatMapFigure, LinesFigure } from '../figure.js';

/** A larger matrix is shown as this many blocks each way. */
const MOST_LINES = 70;
const LONGEST_BLOCK_NAME = 13;

/** The order of average linkage on 1 − similarity. A similarity that is not known counts as 0. */
function clusteredOrder({ rows, data }: Matrix): number[] {
  const distances = data.map((similarity) => 1 - (similarity || 0));
  return clustersOf(agglomerate(makeMatrix(rows, rows, distances), 'average'), 1)[0];
}

/** Of the cells that are not NaN. The diagonal counts only when it is the whole block. */
function blockMean(matrix: Matrix, rows: readonly number[], columns: readonly number[]): number {
  let [sum, count] = [0, 0];
  for (const j of columns) {
    for (const i of rows) {
      if (Number.isNaN(entry(matrix, i, j)) || (i === j && rows.length > 1)) continue;
      sum += entry(matrix, i, j);
      count++;
    }
  }
  return Number((sum / count).toPrecision(6));
}

function orderedMap(
  names: readonly string[],
  matrix: Matrix,
  order: readonly number[],
  text: Pick<HeatMapFigure, 'title' | 'caption' | 'valueLabel' | 'scale'>,
): HeatMapFigure {
  const lines = Math.min(MOST_LINES, order.length);
  const edge = (line: number): number => Math.floor((line * order.length) / lines);
  const blocks = Array.from({ length: lines }, (_, line) => order.slice(edge(line), edge(line + 1)));
  const labels = blocks.map(([first, ...rest]) =>
    rest.length > 0 ? `${displayText(names[first], LONGEST_BLOCK_NAME)} +${rest.length}` : names[first],
  );
  const merged = ` The ${order.length} variables are shown in ${lines} groups, each named after its first, and a cell is the mean over its pairs.`;
  return {
    kind: 'heatMap',
    ...text,
    caption: text.caption + (lines < order.length ? merged : ''),
    rows: { labels },
    columns: { labels },
    values: blocks.map((rows) => blocks.map((columns) => blockMean(matrix, rows, columns))),
  };
}

/** The correlations of a covariance or correlation matrix, clustered. */
export function correlationFigure(names: readonly string[], covariance: Matrix, title = 'Correlations'): HeatMapFigure {
  const correlations = unitDiagonal(covariance);
  const unknown = correlations.data.includes(Number.NaN) ? ' A grey cell has no estimate.' : '';
  return orderedMap(names, correlations, clusteredOrder(correlations), {
    title,
    caption: `Blue is positive and orange is negative. Variables that rise together stand together.${unknown}`,
    valueLabel: 'correlation',
    scale: 'diverging',
  });
}

/** `counts` says how many `units`, such as `rows` or `studies`, have both of a pair. */
export function observedPairsFigure(names: readonly string[], counts: Matrix, units: string): HeatMapFigure {
  const unseen = counts.data.includes(0) ? 'Grey pairs were never observed together.' : 'Every pair was observed.';
  const order = clusteredOrder(unitDiagonal(counts));
  const figure = orderedMap(names, counts, order, {
    title: 'Observed pairs',
    caption: `The darker a cell, the more ${units} have both variables. ${unseen}`,
    valueLabel: units,
    scale: 'sequential',
  });
  return { ...figure, values: figure.values.map((cells) => cells.map((count) => count || Number.NaN)) };
}

/** One curve for each start. */
export function traceFigure(traces: readonly (readonly number[])[], yLabel = 'log-likelihood'): LinesFigure {
  const x = Array.from({ length: Math.max(...traces.map(({ length }) => length)) }, (_, step) => step);
  const starts = traces.length > 1 ? ' Each curve is one start.' : '';
  return {
    kind: 'lines',
    title: 'Convergence',
    caption: `The ${yLabel} after each step that was kept. It should rise and then level off.${starts}`,
    xLabel: 'step',
    x,
    panels: [{ title: yLabel, series: traces.map((trace) => x.map((step) => trace[step] ?? Number.NaN)) }],
  };
}

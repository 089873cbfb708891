/** The scatter and scree plots of an embedding. */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { take } from '../../numerics/vector.js';
import type { Column } from '../../table/table.js';
import { quote } from '../../wording.js';
import type { Figure } from '../figure.js';
import { scatterFigure } from '../scatter-figure.js';
import { SCREE_VALUES } from './spectrum.js';

function groupsOf(column: Column, rows: Int32Array): { codes: ArrayLike<number>; labels: readonly string[] } {
  if (column.type === 'factor') return { codes: take(column.codes, rows), labels: column.levels };
  const values = [...new Set(column.values.filter((value) => !Number.isNaN(value)).sort())];
  const codeOf = new Map(values.map((value, code) => [value, code]));
  return { codes: Int32Array.from(rows, (row) => codeOf.get(column.values[row]) ?? -1), labels: values.map(String) };
}

/** One plot coloured by the known labels and one by cluster, as far as there are any. */
export function scatterFigures(
  points: Matrix,
  rows: Int32Array,
  { truth, cluster }: { truth: Column | undefined; cluster: Column | undefined },
): Figure[] {
  const flat = points.columns === 1;
  const [x, y] = [columnOf(points, 0), flat ? rows.map((row) => row + 1) : columnOf(points, 1)];
  const shown = flat ? 'Each point is a row, by its one dimension.' : 'Each point is a row, and like rows lie close.';
  const plot = (title: string, colour: string, column?: Column): Figure =>
    scatterFigure(
      { x, y, ...(column && { groups: groupsOf(column, rows) }) },
      { title, caption: `${shown}${colour}`, xLabel: 'dim1', yLabel: flat ? 'row' : 'dim2' },
    );
  const plots = [
    ...(truth
      ? [plot('Embedding by label', ` Colours show ${quote(truth.name)}, which the fit never saw.`, truth)]
      : []),
    ...(cluster ? [plot('Embedding by cluster', ' Colours show k-means on all the dimensions.', cluster)] : []),
  ];
  return plots.length > 0 ? plots : [plot('Embedding', '')];
}

/** `kept` is the number of components in the embedding, if it is made of components. */
export function screeFigure(values: Float64Array, kept: number | undefined): Figure {
  const shown = [...values.subarray(0, SCREE_VALUES)];
  const ringed = kept !== undefined && kept <= shown.length;
  return {
    kind: 'curves',
    title: 'Scree plot',
    caption: `The leading eigenvalues of the Gram matrix. Those on the flat part are mostly noise.${ringed ? ' The ring marks the last component kept.' : ''}`,
    xLabel: 'component',
    yLabel: 'eigenvalue',
    x: shown.map((_, place) => String(place + 1)),
    series: [{ label: 'eigenvalue', values: shown }],
    ...(ringed && { marked: { series: 0, point: kept - 1 } }),
  };
}

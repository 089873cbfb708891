/** The loadings of each source: curves, images, slices of a volume, or the columns that load most. */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { displayText } from '../../wording.js';
import type { Figure, ImagesFigure } from '../figure.js';
import type { Source } from './sources.js';

const MOST_COMPONENTS = 6;
const MOST_COLUMNS = 20;
const MOST_SLICES = 6;
const MOST_PIXELS = 64;
const DIGITS = 5;

interface Series {
  readonly label: string;
  readonly values: Float64Array;
}

const rounded = (value: number): number => Number(value.toPrecision(DIGITS));

/** The middles of up to `most` equal parts of 0, 1, …, `size` − 1. */
function spaced(size: number, most: number): number[] {
  const count = Math.min(size, most);
  return Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * size) / count));
}

function curveFigure({ grid, columns }: Source, series: readonly Series[], title: string): Figure {
  return {
    kind: 'lines',
    title,
    caption: 'A loading function is how the curve changes when the component rises by one standard deviation.',
    xLabel: grid ? 'grid' : 'point',
    x: grid ?? columns.map((_, point) => point + 1),
    panels: series.map(({ label, values }) => ({ title: label, series: [Array.from(values, rounded)] })),
  };
}

/** A volume is cut across its shortest side. */
function imageFigure({ shape }: Source, series: readonly Series[], title: string): ImagesFigure {
  const sizes = shape.length === 2 ? [1, ...shape] : shape;
  const axes = [sizes[1] * sizes[2], sizes[2], 1].map((stride, axis) => ({ stride, size: sizes[axis] }));
  const cut = sizes.indexOf(Math.min(...sizes));
  const [down, across] = axes
    .filter((_, axis) => axis !== cut)
    .map(({ size, stride }) => spaced(size, MOST_PIXELS).map((index) => index * stride));
  const slice = (values: Float64Array, index: number): number[] =>
    down.flatMap((row) => across.map((column) => rounded(values[index * axes[cut].stride + row + column])));
  const slices = spaced(sizes[cut], MOST_SLICES);
  const rows =
    shape.length === 2
      ? [{ title: 'loading', images: series.map(({ label, values }) => ({ label, values: slice(values, 0) })) }]
      : series.map(({ label, values }) => ({
          title: label,
          images: slices.map((index) => ({ label: `slice ${index + 1}`, values: slice(values, index) })),
        }));
  const caption = [
    'Blue rises with the component, and orange falls.',
    ...(shape.length === 3 ? [`The slices are ${slices.length} of the ${sizes[cut]} along axis ${cut + 1}.`] : []),
    ...(Math.max(...shape) > MOST_PIXELS ? [`A side shows at most ${MOST_PIXELS} pixels, evenly spaced.`] : []),
  ].join(' ');
  return { kind: 'images', title, caption, width: across.length, height: down.length, rows };
}

function plainFigure({ columns }: Source, series: readonly Series[], title: string): Figure {
  const sizes = columns.map((_, j) => series.reduce((sum, { values }) => sum + values[j] * values[j], 0));
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_COLUMNS);
  const shown = largest.sort((a, b) => a - b);
  const cut =
    shown.length < columns.length ? ` These are the ${shown.length} of ${columns.length} that load most.` : '';
  return {
    kind: 'heatMap',
    title,
    caption: `A loading is how a column changes when the component rises by one standard deviation.${cut}`,
    rows: { labels: series.map(({ label }) => label) },
    columns: { labels: shown.map((j) => columns[j]) },
    values: series.map(({ values }) => shown.map((j) => rounded(values[j]))),
    valueLabel: 'loading',
    scale: 'diverging',
  };
}

/** `loadings` is the source's columns × components. */
export function loadingFigure(source: Source, loadings: Matrix): Figure {
  const series = Array.from({ length: Math.min(MOST_COMPONENTS, loadings.columns) }, (_, m) => ({
    label: `component ${m + 1}`,
    values: columnOf(loadings, m),
  }));
  const cut = series.length < loadings.columns ? `, on the first ${series.length} components` : '';
  const draw = [plainFigure, curveFigure][source.shape.length] ?? imageFigure;
  return draw(source, series, `Loadings of ${displayText(source.name)}${cut}`);
}

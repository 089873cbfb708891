/**
 * The Gram matrix of rows with gaps, corrected for their bias (Ling, Liu and Xue, 2021). Y holds each column less its
 * observed mean, with zeros at the gaps, and cell (i, s) is observed with probability p_is. Then
 *
 *   G̃ᵢⱼ = (YYᵀ)ᵢⱼ / Σₛ p_is p_js      G̃ᵢᵢ = (YYᵀ)ᵢᵢ / Σₛ p_is
 *
 * With rᵢ and cₛ the observed shares of a row and a column, and p that of the table, p_is is
 * rᵢcₛ / max(largest rᵢcₛ, p) if `heterogeneous`, p if `homogeneous`, and 1 if `none`, which gives the plain YYᵀ / D.
 * Each is a product aᵢcₛ, so G̃ is the Gram matrix of rescaled rows plus a diagonal that is nowhere positive.
 */
import type { SymmetricOperator } from '../../numerics/leading-eigen.js';
import { columnOf, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { sequence, zeroGaps } from '../../numerics/vector.js';

export const MISSINGNESS = ['heterogeneous', 'homogeneous', 'none'] as const;
export type Missingness = (typeof MISSINGNESS)[number];

/** Columns of equal length, in which NaN is a gap. */
export type Columns = readonly Float64Array[];

/** All that G̃ needs besides the cells. A row with nothing observed is zero in G̃. */
export interface GramModel {
  /** A cell of Y is (value − centre) × factor. */
  readonly centres: Float64Array;
  readonly factors: Float64Array;
  /** The number of observed cells in each row. */
  readonly counts: Int32Array;
  /** D: the number of columns with an observed cell. */
  readonly width: number;
  /** Σₛ p_is, for each row. */
  readonly expected: Float64Array;
  /** Σₛ p_is p_js is overlapᵢ × overlapⱼ. */
  readonly overlap: Float64Array;
  /** G̃ᵢᵢ */
  readonly diagonal: Float64Array;
}

/** Columns multiplied at a time, so that no copy of a wide table is made. */
const PANEL = 256;

const sumOf = (values: Float64Array | Int32Array): number => Float64Array.from(values).reduce((a, b) => a + b, 0);
const largestOf = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b), 0);

/** Adds the column's observed cells to `counts`, and their squares in Y to `squares`. It overwrites `work`. */
function scanColumn(
  values: Float64Array,
  scale: boolean,
  counts: Int32Array,
  squares: Float64Array,
  work: Float64Array,
): { count: number; centre: number; factor: number } {
  // Sums are taken about an observed value, so that a constant column is exactly zero in Y.
  const origin = values.find((value) => !Number.isNaN(value)) ?? 0;
  let [count, sum, spread] = [0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    const observed = +!Number.isNaN(values[row]);
    counts[row] += observed;
    count += observed;
    work[row] = values[row] - origin;
  }
  zeroGaps(work);
  for (let row = 0; row < work.length; row++) sum += work[row];
  const centre = origin + sum / Math.max(1, count);
  if (scale) for (const value of values) spread += (value - centre) ** 2 || 0;
  const factor = spread > 0 ? Math.sqrt(count - 1) / Math.sqrt(spread) : 1;
  for (let row = 0; row < work.length; row++) work[row] = (values[row] - centre) * factor;
  zeroGaps(work);
  for (let row = 0; row < work.length; row++) squares[row] += work[row] * work[row];
  return { count, centre, factor };
}

/** p_is = ofRows[i] × ofColumns[s]. Empty rows and columns count in no share. */
function probabilities(
  rowCounts: Int32Array,
  columnCounts: Int32Array,
  missingness: Missingness,
): { ofRows: Float64Array; ofColumns: Float64Array } {
  const [height, width] = [rowCounts, columnCounts].map((counts) => counts.filter((count) => count > 0).length);
  const rowShares = Float64Array.from(rowCounts, (count) => count / width);
  const columnShares = Float64Array.from(columnCounts, (count) => count / height);
  const overall = sumOf(rowCounts) / (height * width);
  if (missingness === 'heterogeneous') {
    const divisor = Math.max(largestOf(rowShares) * largestOf(columnShares), overall);
    return { ofRows: rowShares.map((share) => share / divisor), ofColumns: columnShares };
  }
  const common = missingness === 'homogeneous' ? overall : 1;
  return { ofRows: rowShares.map(() => 1), ofColumns: columnShares.map((share) => (share > 0 ? common : 0)) };
}

/** Some cell must be observed. With `scale`, each column is also divided by its observed standard deviation. */
export function gramModel(columns: Columns, missingness: Missingness, { scale = false } = {}): GramModel {
  const counts = new Int32Array(columns[0].length);
  const squares = new Float64Array(counts.length);
  const scans = withScratch((scratch) => {
    const work = scratch.floats(counts.length);
    return columns.map((values) => scanColumn(values, scale, counts, squares, work));
  });
  const columnCounts = Int32Array.from(scans, ({ count }) => count);
  const { ofRows, ofColumns } = probabilities(counts, columnCounts, missingness);
  const [total, norm] = [sumOf(ofColumns), Math.sqrt(sumOf(ofColumns.map((share) => share * share)))];
  const expected = ofRows.map((share) => share * total);
  return {
    centres: Float64Array.from(scans, ({ centre }) => centre),
    factors: Float64Array.from(scans, ({ factor }) => factor),
    counts,
    width: columnCounts.filter((count) => count > 0).length,
    expected,
    overlap: ofRows.map((share) => share * norm),
    diagonal: squares.map((sum, row) => (counts[row] > 0 ? sum / expected[row] : 0)),
  };
}

/** Fills `panel` with the given rows of Y, each divided by its overlap, from column `first` on. */
function fillPanel(panel: Matrix, columns: Columns, model: GramModel, rows: Int32Array, first: number): Matrix {
  const weights = Float64Array.from(rows, (row) => 1 / model.overlap[row]);
  for (let place = 0; place < panel.columns; place++) {
    const [source, target] = [columns[first + place], columnOf(panel, place)];
    const [centre, factor] = [model.centres[first + place], model.factors[first + place]];
    for (let i = 0; i < rows.length; i++) target[i] = (source[rows[i]] - centre) * factor * weights[i];
  }
  zeroGaps(panel.data);
  return panel;
}

/** G̃ on the rows `down` and the rows `across`, which share none; or, without `across`, among the rows `down`. */
export function gramTile(columns: Columns, model: GramModel, down: Int32Array, across?: Int32Array): Matrix {
  const tile = makeMatrix(down.length, (across ?? down).length);
  for (let first = 0; first < columns.length; first += PANEL) {
    withScratch((scratch) => {
      const width = Math.min(PANEL, columns.length - first);
      const panelOf = (rows: Int32Array): Matrix =>
        fillPanel(makeMatrix(rows.length, width, scratch.floats(rows.length * width)), columns, model, rows, first);
      if (across) multiply(panelOf(down), panelOf(across), { transposeB: true, into: tile });
      else crossProduct(panelOf(down), { ofRows: true, into: tile });
    });
  }
  if (!across) for (const [i, row] of down.entries()) setEntry(tile, i, i, model.diagonal[row]);
  return tile;
}

/** G̃ of the rows of `x`, in which NaN is a gap. It may have negative eigenvalues. */
export function correctedGram(x: Matrix, missingness: Missingness = 'heterogeneous'): Matrix {
  const columns = Array.from({ length: x.columns }, (_, column) => columnOf(x, column));
  return gramTile(columns, gramModel(columns, missingness), sequence(x.rows));
}

/** G̃ among the given rows, without forming it. It lasts as long as `scratch`, where it holds one copy of the cells. */
export function gramOperator(
  columns: Columns,
  model: GramModel,
  rows: Int32Array,
  scratch: Scratch,
): SymmetricOperator {
  const size = rows.length;
  const y = fillPanel(makeMatrix(size, columns.length, scratch.floats(size * columns.length)), columns, model, rows, 0);
  const shifts = Float64Array.from(
    rows,
    (row) => model.diagonal[row] * (1 - model.expected[row] / model.overlap[row] ** 2),
  );
  return {
    size,
    apply(block: Matrix): Matrix {
      const image = multiply(y, multiply(y, block, { transposeA: true }));
      for (let j = 0; j < block.columns; j++) {
        const [source, target] = [columnOf(block, j), columnOf(image, j)];
        for (let i = 0; i < size; i++) target[i] += shifts[i] * source[i];
      }
      return image;
    },
  };
}

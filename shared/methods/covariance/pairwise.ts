/**
 * Each pair's covariance (divisor n − 1) and correlation over the n rows that have both columns, about the means of
 * those rows. The sums come from matrix products of the standardised columns.
 */
import { columnOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { type GappyColumn, LEAST_SHARE, pairSums } from '../../numerics/pairwise-correlation.js';
import { crossProduct } from '../../numerics/product.js';
import { scaleBothSides, unitDiagonal } from '../../numerics/symmetric.js';
import { finiteMoments, type Units } from '../normal/data.js';
import { pairCorrelation } from '../usable-columns.js';

export interface PairwiseMoments {
  readonly means: Float64Array;
  /** NaN for a pair in fewer than two rows. */
  readonly covariance: Matrix;
  /** NaN too if either column is constant in the pair's rows. */
  readonly correlation: Matrix;
  readonly counts: Matrix;
}

/** One column of the result for each given, with zero in its gaps. */
export function standardColumns(columns: readonly Float64Array[], { centres, scales }: Units): Matrix {
  const standard = makeMatrix(columns[0].length, columns.length);
  columns.forEach((values, j) => {
    const [cells, centre, scale] = [columnOf(standard, j), centres[j], scales[j]];
    for (let row = 0; row < cells.length; row++) cells[row] = (values[row] - centre) / scale || 0;
  });
  return standard;
}

/** The slow way, for a pair whose sums would lose too many digits. */
function directMoments(x: Float64Array, y: Float64Array): [covariance: number, correlation: number] {
  const [first, second] = [x, y].map((values) => values.filter((_, row) => !Number.isNaN(x[row] + y[row])));
  const spreads = finiteMoments(first).spread * finiteMoments(second).spread;
  if (spreads === 0) return [0, Number.NaN];
  const { r, count } = pairCorrelation(first, second);
  return [(r * spreads * count) / (count - 1), r];
}

function gappyMoments(columns: readonly GappyColumn[], scales: Float64Array): Omit<PairwiseMoments, 'means'> {
  const [products, sums, , squares, , counts] = pairSums(columns, columns);
  const momentsOf = (i: number, j: number): [covariance: number, correlation: number] => {
    const count = entry(counts, i, j);
    if (count < 2) return [Number.NaN, Number.NaN];
    const xx = entry(squares, i, j) - entry(sums, i, j) ** 2 / count;
    const yy = entry(squares, j, i) - entry(sums, j, i) ** 2 / count;
    const xy = entry(products, i, j) - (entry(sums, i, j) * entry(sums, j, i)) / count;
    const precise = xx > LEAST_SHARE * entry(squares, i, j) && yy > LEAST_SHARE * entry(squares, j, i);
    if (!precise) return directMoments(columns[i].raw, columns[j].raw);
    return [(xy / (count - 1)) * (scales[i] * scales[j]), i === j ? 1 : xy / Math.sqrt(xx * yy)];
  };
  const [covariance, correlation] = [0, 1].map(() => makeMatrix(columns.length, columns.length));
  const setPair = (matrix: Matrix, i: number, j: number, value: number): void => {
    setEntry(matrix, i, j, value);
    setEntry(matrix, j, i, value);
  };
  for (let j = 0; j < columns.length; j++) {
    for (let i = 0; i <= j; i++) {
      const [value, r] = momentsOf(i, j);
      setPair(covariance, i, j, value);
      setPair(correlation, i, j, Math.max(-1, Math.min(1, r)));
    }
  }
  return { covariance, correlation, counts };
}

/** Every column varies, and has NaN in its gaps. */
export function pairwiseMoments(columns: readonly Float64Array[]): PairwiseMoments {
  const [rowCount, width] = [columns[0].length, columns.length];
  const moments = columns.map(finiteMoments);
  const means = Float64Array.from(moments, ({ mean }) => mean);
  const scales = Float64Array.from(moments, ({ spread }) => spread);
  const standard = standardColumns(columns, { centres: means, scales });
  const gappy = columns.map((raw, j) => ({
    raw,
    values: columnOf(standard, j),
    complete: moments[j].count === rowCount,
  }));
  if (!gappy.every(({ complete }) => complete)) return { means, ...gappyMoments(gappy, scales) };
  const products = crossProduct(standard, { factor: 1 / (rowCount - 1) });
  const counts = makeMatrix(width, width, new Float64Array(width * width).fill(rowCount));
  return { means, covariance: scaleBothSides(products, scales), correlation: unitDiagonal(products), counts };
}

/** The principal axes of a centred matrix X = U·diag(d)·Vᵀ, from the smaller of XᵀX and XXᵀ. */
import { fixSigns, symmetricEigen } from '../../numerics/eigen.js';
import { columnOf, type Matrix, makeMatrix, scaleColumns } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';

/** A squared singular value below this share of the largest is rounding in the cross product. */
const NULL_SHARE = 1e-12;

export interface Axes {
  /** d², largest first. */
  readonly squares: Float64Array;
  /** V, with orthonormal columns. The entry of largest size in each is positive. */
  readonly vectors: Matrix;
  /** The sum of d² over all directions, kept or not. */
  readonly total: number;
}

export const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** How many eigenvalues, given largest first, stand above rounding. */
export function rankOf(values: Float64Array): number {
  return values.filter((value) => value > 0 && value > NULL_SHARE * values[0]).length;
}

function countForShare(squares: Float64Array, share: number): number {
  if (share >= 1) return squares.length;
  const wanted = (share - NULL_SHARE) * sumOf(squares);
  let [count, held] = [0, 0];
  while (count < squares.length && (count === 0 || held < wanted)) held += squares[count++];
  return count;
}

/** The fewest axes that hold the given share of the variance. A share of 1 keeps all that are not null. */
export function principalAxes(x: Matrix, share: number): Axes {
  const wide = x.columns > x.rows;
  const { values, vectors } = symmetricEigen(crossProduct(x, { ofRows: wide }));
  const positive = values.slice(0, rankOf(values));
  const squares = positive.slice(0, countForShare(positive, share));
  const kept = scaleColumns(
    vectors,
    squares.map((square) => (wide ? 1 / Math.sqrt(square) : 1)),
  );
  const axes = wide ? multiply(x, kept, { transposeA: true }) : kept;
  fixSigns(axes);
  return { squares, vectors: axes, total: sumOf(positive) };
}

/** A copy, with `centre` taken from each row. */
export function centredOn(x: Matrix, centre: Float64Array): Matrix {
  const result = makeMatrix(x.rows, x.columns, x.data.slice());
  for (let j = 0; j < x.columns; j++) {
    const column = columnOf(result, j);
    for (let i = 0; i < column.length; i++) column[i] -= centre[j];
  }
  return result;
}

/** The matrices side by side. */
export function joinColumns(blocks: readonly Matrix[]): Matrix {
  const joined = makeMatrix(
    blocks[0].rows,
    blocks.reduce((sum, block) => sum + block.columns, 0),
  );
  let start = 0;
  for (const { data } of blocks) {
    joined.data.set(data, start);
    start += data.length;
  }
  return joined;
}

/** The places of each source's scores among all the scores, given how many each has. */
export function spansOf(sizes: readonly number[]): number[][] {
  let next = 0;
  return sizes.map((size) => Array.from({ length: size }, () => next++));
}

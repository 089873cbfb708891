/**
 * The correlation of each pair of columns over the rows that have both. With Z the centred columns, zero in their gaps,
 * and M the indicators of observed cells, all the sums come from the products ZᵀZ, ZᵀM, (Z∘Z)ᵀM and MᵀM.
 */
import { correlationTile } from './correlation-tiles.js';
import { columnOf, entry, type Matrix, makeMatrix, setEntry } from './matrix.js';
import { multiply } from './product.js';
import { type Scratch, withScratch } from './scratch.js';

/** If some rows hold less than this share of a column's sum of squares, subtraction loses too many of their digits. */
export const LEAST_SHARE = 1e-4;
const ROWS_AT_ONCE = 2048;
/** The operands of each product: 0 is Z, 1 is Z∘Z and 2 is M. */
const PRODUCTS = [
  [0, 0],
  [0, 2],
  [2, 0],
  [1, 2],
  [2, 1],
  [2, 2],
] as const;

export interface GappyColumn {
  /** NaN in a gap. */
  readonly raw: Float64Array;
  /** Centred, and zero in a gap. */
  readonly values: Float64Array;
  readonly complete: boolean;
}

export interface PairwiseCorrelations {
  /** NaN where a column hardly varies in the pair's rows. */
  readonly correlations: Matrix;
  readonly counts: Matrix;
}

function expand({ raw, values }: GappyColumn, start: number, [cells, squares, seen]: Float64Array[]): void {
  for (let i = 0; i < cells.length; i++) {
    cells[i] = values[start + i];
    squares[i] = cells[i] * cells[i];
    seen[i] = Number.isNaN(raw[start + i]) ? 0 : 1;
  }
}

function operands(block: readonly GappyColumn[], start: number, rows: number, scratch: Scratch): Matrix[] {
  const parts = [0, 1, 2].map(() => makeMatrix(rows, block.length, scratch.floats(rows * block.length)));
  for (const [j, column] of block.entries())
    expand(
      column,
      start,
      parts.map((part) => columnOf(part, j)),
    );
  return parts;
}

function fromSums([products, sumsX, sumsY, squaresX, squaresY, counts]: readonly Matrix[]): PairwiseCorrelations {
  const correlations = makeMatrix(counts.rows, counts.columns);
  for (let j = 0; j < counts.columns; j++) {
    for (let i = 0; i < counts.rows; i++) {
      const count = entry(counts, i, j);
      const meanX = entry(sumsX, i, j) / count;
      const meanY = entry(sumsY, i, j) / count;
      const xx = entry(squaresX, i, j) - count * meanX * meanX;
      const yy = entry(squaresY, i, j) - count * meanY * meanY;
      const xy = entry(products, i, j) - count * meanX * meanY;
      const precise = xx > LEAST_SHARE * entry(squaresX, i, j) && yy > LEAST_SHARE * entry(squaresY, i, j);
      setEntry(correlations, i, j, precise ? xy / (Math.sqrt(xx) * Math.sqrt(yy)) : Number.NaN);
    }
  }
  return { correlations, counts };
}

/** Σxy, Σx, Σy, Σx², Σy² and the count, over the rows that have both x (down) and y (across). */
export function pairSums(down: readonly GappyColumn[], across: readonly GappyColumn[]): Matrix[] {
  const rowCount = down[0].values.length;
  const sums = PRODUCTS.map(() => makeMatrix(down.length, across.length));
  for (let start = 0; start < rowCount; start += ROWS_AT_ONCE) {
    withScratch((scratch) => {
      const rows = Math.min(ROWS_AT_ONCE, rowCount - start);
      const [left, right] = [down, across].map((block) => operands(block, start, rows, scratch));
      for (const [k, [a, b]] of PRODUCTS.entries()) multiply(left[a], right[b], { transposeA: true, into: sums[k] });
    });
  }
  return sums;
}

export function pairwiseCorrelations(
  down: readonly GappyColumn[],
  across: readonly GappyColumn[],
): PairwiseCorrelations {
  const rowCount = down[0].values.length;
  if ([...down, ...across].every(({ complete }) => complete)) {
    const counts = makeMatrix(down.length, across.length);
    counts.data.fill(rowCount);
    return {
      correlations: correlationTile(
        down.map(({ raw }) => raw),
        across.map(({ raw }) => raw),
      ),
      counts,
    };
  }
  return fromSums(pairSums(down, across));
}

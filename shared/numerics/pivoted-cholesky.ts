/** K ≈ LLᵀ with few columns, for a positive semi-definite K of which only the pivots' columns are ever computed. */
import { type Matrix, makeMatrix } from './matrix.js';
import { withScratch } from './scratch.js';
import { addScaled } from './vector.js';

export interface PivotedCholesky {
  /** L. Its rows at the pivots are lower triangular. */
  readonly factor: Matrix;
  /** K's own columns at the pivots. */
  readonly columns: Matrix;
  readonly pivots: readonly number[];
}

function joined(rows: number, columns: readonly Float64Array[]): Matrix {
  const matrix = makeMatrix(rows, columns.length);
  for (const [j, column] of columns.entries()) matrix.data.set(column, j * rows);
  return matrix;
}

/** Takes the largest diagonal entry of K − LLᵀ as the next pivot, until none exceeds `tolerance`. */
export function pivotedCholesky(
  diagonal: Float64Array,
  columnAt: (pivot: number) => Float64Array,
  tolerance: number,
): PivotedCholesky {
  const left = diagonal.slice();
  return withScratch((scratch) => {
    const [factor, columns]: Float64Array[][] = [[], []];
    const pivots: number[] = [];
    while (pivots.length < left.length) {
      let pivot = 0;
      for (let i = 1; i < left.length; i++) if (left[i] > left[pivot]) pivot = i;
      if (!(left[pivot] > tolerance)) break;
      columns.push(columnAt(pivot));
      const next = scratch.copy(columns[pivots.length]);
      for (const earlier of factor) addScaled(next, -earlier[pivot], earlier);
      for (const earlier of pivots) next[earlier] = 0;
      const root = Math.sqrt(left[pivot]);
      for (let i = 0; i < left.length; i++) {
        next[i] /= root;
        left[i] -= next[i] * next[i];
      }
      [next[pivot], left[pivot]] = [root, 0];
      factor.push(next);
      pivots.push(pivot);
    }
    return { factor: joined(left.length, factor), columns: joined(left.length, columns), pivots };
  });
}

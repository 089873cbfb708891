/**
 * The components F (N × M, with FᵀF = N·I) that minimise Σⱼ α‖Xⱼ − F·sⱼᵀ‖² + (1 − α)‖F − Xⱼ·bⱼ‖² over centred blocks Xⱼ.
 *
 * With Xⱼ = Uⱼ·diag(d)·Vⱼᵀ, let K hold the blocks Uⱼ·diag(√(αd² + (1 − α)N)) side by side. Then F is √N times the leading
 * eigenvectors of KKᵀ, whose eigenvalues are δ. The loadings are sⱼ = XⱼᵀF/N and the canonical weights bⱼ = Xⱼ⁺F. With
 * Wⱼ = N·(α·sⱼ + (1 − α)·bⱼ)·diag(1/δ), F = Σⱼ Xⱼ·Wⱼ, which extends to new subjects.
 */
import { fixSigns, symmetricEigen } from '../../numerics/eigen.js';
import { type Matrix, makeMatrix, scaleColumns, setBlock } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { joinColumns, principalAxes, rankOf, sumOf } from './axes.js';

/** What the components need of the blocks, whatever α and M. */
export interface Blocks {
  /** The Uⱼ side by side. */
  readonly left: Matrix;
  /** The Vⱼ along a diagonal. */
  readonly right: Matrix;
  /** d², for each column of `left`. */
  readonly squares: Float64Array;
}

/** The first m columns of each matrix are the solution for m components. Scores of all sources are stacked as rows. */
export interface Components {
  /** δ, largest first. */
  readonly values: Float64Array;
  /** The sum of all the eigenvalues, kept or not. */
  readonly total: number;
  /** F. The entry of largest size in each column is positive. */
  readonly scores: Matrix;
  /** s */
  readonly loadings: Matrix;
  /** b */
  readonly weights: Matrix;
  /** W */
  readonly map: Matrix;
}

export function decomposeBlocks(blocks: readonly Matrix[]): Blocks {
  const axes = blocks.map((block) => principalAxes(block, 1));
  const left = joinColumns(
    axes.map(({ vectors, squares }, j) =>
      scaleColumns(
        multiply(blocks[j], vectors),
        squares.map((square) => 1 / Math.sqrt(square)),
      ),
    ),
  );
  const right = makeMatrix(
    blocks.reduce((sum, block) => sum + block.columns, 0),
    left.columns,
  );
  let [row, column] = [0, 0];
  for (const { vectors } of axes) {
    setBlock(right, row, column, vectors);
    row += vectors.rows;
    column += vectors.columns;
  }
  return { left, right, squares: Float64Array.from(axes.flatMap(({ squares }) => [...squares])) };
}

/** The leading `most` components, or as many as the blocks have. */
export function findComponents({ left, right, squares }: Blocks, alpha: number, most: number): Components {
  const subjects = left.rows;
  const strengths = squares.map((square) => alpha * square + (1 - alpha) * subjects);
  const k = scaleColumns(left, strengths.map(Math.sqrt));
  const wide = k.columns > k.rows;
  const eigen = symmetricEigen(crossProduct(k, { ofRows: wide }));
  const values = eigen.values.slice(0, Math.min(most, rankOf(eigen.values)));
  const vectors = scaleColumns(
    eigen.vectors,
    values.map((value) => Math.sqrt(wide ? subjects : subjects / value)),
  );
  const scores = wide ? vectors : multiply(k, vectors);
  fixSigns(scores);
  const overlaps = multiply(left, scores, { transposeA: true });
  const mapped = (factor: (square: number, place: number) => number): Matrix =>
    multiply(scaleColumns(right, squares.map(factor)), overlaps);
  return {
    values,
    total: sumOf(strengths),
    scores,
    loadings: mapped((square) => Math.sqrt(square) / subjects),
    weights: mapped((square) => 1 / Math.sqrt(square)),
    map: scaleColumns(
      mapped((square, place) => strengths[place] / Math.sqrt(square)),
      values.map((value) => 1 / value),
    ),
  };
}

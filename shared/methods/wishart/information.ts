/**
 * Asymptotic standard errors of a pooled covariance matrix Σ. Study i has ν degrees of freedom, variables a, and
 * K = Σₐₐ⁻¹. With D_jk holding ones at (j, k) and (k, j), the expected information of two cells is
 * ½ Σᵢ ν tr(K D_jk K D_lh), and V is its inverse over the cells that some study observed.
 *
 * A correlation ρ_jk has the gradient g in the cells, and so the variance gᵀVg. If the studies gave correlation
 * matrices R, their diagonals did not vary as a Wishart's does: to first order δR = δG − ½(ΔΣₐₐ + ΣₐₐΔ), where
 * Δ = diag δG. Carrying that through the score adds ½ Σᵢ ν (dᵀ(Σₐₐ ∘ Σₐₐ)d − 2 Σⱼ dⱼWⱼⱼ) to the variance, where W is Vg
 * as a symmetric matrix and d = diag(KWₐₐ).
 */
import { blockInverse } from '../../numerics/block-inverse.js';
import { cholesky, inverse } from '../../numerics/cholesky.js';
import { columnOf, diagonalOf, entry, type Matrix, makeMatrix, setEntry, submatrix } from '../../numerics/matrix.js';
import { unitDiagonal } from '../../numerics/symmetric.js';
import type { Study } from './study.js';

/** What is estimated, and from what. */
export type Estimand = 'covariances' | 'correlations of covariances' | 'correlations of correlations';

/** A study's part of Σ, on the scale of correlations. */
interface Block {
  readonly df: number;
  readonly sigma: Matrix;
  readonly precision: Matrix;
  /** The parameter of each cell of the block. */
  readonly places: Matrix;
}

/** Numbers the observed cells from 0, the same in both triangles. The others hold NaN. */
function numberCells(studies: readonly Study[], size: number): { places: Matrix; count: number } {
  const places = makeMatrix(size, size, new Float64Array(size * size).fill(Number.NaN));
  let count = 0;
  for (const { variables } of studies) {
    for (const j of variables) {
      for (const k of variables) {
        if (!Number.isNaN(entry(places, j, k))) continue;
        setEntry(places, j, k, count);
        setEntry(places, k, j, count++);
      }
    }
  }
  return { places, count };
}

function addInformation(information: Matrix, { df, precision, places }: Block): void {
  for (let j = 0; j < places.rows; j++) {
    for (let k = 0; k <= j; k++) {
      const target = columnOf(information, entry(places, j, k));
      const [ofJ, ofK] = [columnOf(precision, j), columnOf(precision, k)];
      const weight = j === k ? df / 2 : df;
      for (let l = 0; l < places.rows; l++) {
        const cells = columnOf(places, l);
        for (let h = 0; h < l; h++) target[cells[h]] += weight * (ofJ[l] * ofK[h] + ofJ[h] * ofK[l]);
        target[cells[l]] += weight * ofJ[l] * ofK[l];
      }
    }
  }
}

/** What a study's fixed diagonal adds to the variance of the estimate whose Vg is `influence`. */
function fixedDiagonalTerm({ df, sigma, precision, places }: Block, influence: Float64Array): number {
  const size = places.rows;
  const d = new Float64Array(size);
  let sum = 0;
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < size; k++) d[j] += entry(precision, k, j) * influence[entry(places, k, j)];
    sum += d[j] * (d[j] - 2 * influence[entry(places, j, j)]);
    for (let k = 0; k < j; k++) sum += 2 * d[j] * d[k] * entry(sigma, k, j) ** 2;
  }
  return (df * sum) / 2;
}

/** NaN for a pair that no study observed. Undefined if the estimate, or its information, is singular. */
export function standardErrors(studies: readonly Study[], covariance: Matrix, estimand: Estimand): Matrix | undefined {
  const size = covariance.rows;
  const spreads = diagonalOf(covariance).map(Math.sqrt);
  const correlation = unitDiagonal(covariance);
  const { places, count } = numberCells(studies, size);
  const blocks: Block[] = [];
  for (const { variables, df } of studies) {
    const sigma = submatrix(correlation, variables, variables);
    const factor = cholesky(sigma);
    if (!factor) return undefined;
    blocks.push({ df, sigma, precision: inverse(factor), places: submatrix(places, variables, variables) });
  }
  const information = makeMatrix(count, count);
  for (const block of blocks) addInformation(information, block);
  const variances = blockInverse(information);
  if (!variances) return undefined;

  const varianceOf = (j: number, k: number): number => {
    const [jk, jj, kk] = [entry(places, j, k), entry(places, j, j), entry(places, k, k)];
    if (estimand === 'covariances') return entry(variances, jk, jk) * (spreads[j] * spreads[k]) ** 2;
    if (j === k) return 0;
    const half = entry(correlation, j, k) / 2;
    const [ofJ, ofK] = [columnOf(variances, jj), columnOf(variances, kk)];
    const influence = columnOf(variances, jk).map((value, cell) => value - half * (ofJ[cell] + ofK[cell]));
    const delta = influence[jk] - half * (influence[jj] + influence[kk]);
    if (estimand === 'correlations of covariances') return delta;
    return blocks.reduce((sum, block) => sum + fixedDiagonalTerm(block, influence), delta);
  };
  const errors = makeMatrix(size, size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      const error = Number.isNaN(entry(places, j, k)) ? Number.NaN : Math.sqrt(Math.max(0, varianceOf(j, k)));
      setEntry(errors, j, k, error);
      setEntry(errors, k, j, error);
    }
  }
  return errors;
}

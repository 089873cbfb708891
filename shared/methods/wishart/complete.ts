/**
 * The likelihood leaves the pairs that no study observed open. Of all the ways to fill them, the one of largest
 * determinant makes each such pair independent given the other variables. Iterative proportional scaling finds it: from
 * the identity, each study's block is set to its target T in turn by Σ ← Σ + B(T − Σₐₐ)Bᵀ, with B = Σ·ₐΣₐₐ⁻¹.
 */
import { cholesky, solve } from '../../numerics/cholesky.js';
import { identity, type Matrix, mirrorLower, submatrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaled, sequence } from '../../numerics/vector.js';
import type { Study } from './study.js';

const TOLERANCE = 1e-11;
const MOST_SWEEPS = 500;
/** Multiplications. Problems too large for `FEWEST_SWEEPS` within it keep the fill that they have. */
const BUDGET = 2e9;
const FEWEST_SWEEPS = 30;

/** For a Σ in standard units. It is returned as it is if the scaling does not settle, as when Σ is singular. */
export function completeByDeterminant(covariance: Matrix, studies: readonly Study[]): Matrix {
  const size = covariance.rows;
  const cost = studies.reduce((sum, { variables }) => sum + 3 * size * size * variables.length + 1e4, 0);
  const sweeps = Math.min(MOST_SWEEPS, BUDGET / cost);
  if (sweeps < FEWEST_SWEEPS) return covariance;
  const [filled, all] = [identity(size), sequence(size)];
  for (let sweep = 0; sweep < sweeps; sweep++) {
    let settled = true;
    for (const { variables } of studies) {
      const [gap, block] = [submatrix(covariance, variables, variables), submatrix(filled, variables, variables)];
      const factor = cholesky(block);
      if (!factor) return covariance;
      addScaled(gap.data, -1, block.data);
      settled &&= gap.data.every((value) => Math.abs(value) <= TOLERANCE);
      const rows = submatrix(filled, variables, all);
      const coefficients = { ...rows, data: solve(factor, rows.data) };
      multiply(coefficients, multiply(gap, coefficients), { transposeA: true, into: filled });
      mirrorLower(filled);
    }
    if (settled) return filled;
  }
  return covariance;
}

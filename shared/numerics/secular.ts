/**
 * The eigenproblem of D + ρzzᵀ, for rising poles D, weights z of which none is zero, and ρ > 0. The eigenvalues are
 * the roots of f(λ) = 1/ρ + Σ zᵢ² / (dᵢ − λ), one above each pole. Each is sought as an offset from its nearer pole,
 * which keeps the differences dᵢ − λ accurate.
 */
import { columnOf, type Matrix } from './matrix.js';

/** A root takes about four steps. */
const MAX_STEPS = 300;

/** Finds root j, and leaves each dᵢ − λ in `gaps`. A step fits f by two poles and a constant, within a bracket. */
function findRoot(poles: Float64Array, z: Float64Array, rho: number, j: number, gaps: Float64Array): number {
  const size = poles.length;
  const isLast = j === size - 1;
  const split = isLast ? j : j + 1;
  let origin = poles[j];
  let low = 0;
  let high = isLast ? 2 * rho : poles[j + 1] - origin;
  let offset = size === 1 ? rho * z[0] * z[0] : high / 2;
  for (let step = 0; step < MAX_STEPS; step++) {
    let left = 0;
    let leftSlope = 0;
    let right = 0;
    let rightSlope = 0;
    for (let i = 0; i < split; i++) {
      gaps[i] = poles[i] - origin - offset;
      const ratio = z[i] / gaps[i];
      left += ratio * z[i];
      leftSlope += ratio * ratio;
    }
    for (let i = size - 1; i >= split; i--) {
      gaps[i] = poles[i] - origin - offset;
      const ratio = z[i] / gaps[i];
      right += ratio * z[i];
      rightSlope += ratio * ratio;
    }
    const f = 1 / rho + left + right;
    if (size === 1 || Math.abs(f) <= 4 * Number.EPSILON * (1 / rho - left + Math.abs(right))) return origin + offset;
    if (step === 0 && !isLast && f < 0) {
      origin = poles[j + 1];
      offset = -offset;
      high = 0;
    }
    if (f < 0) low = offset;
    else high = offset;
    const below = gaps[split - 1];
    const above = gaps[split];
    const a = (below + above) * f - below * above * (leftSlope + rightSlope);
    const b = below * above * f;
    const c = f - below * leftSlope - above * rightSlope;
    const root = (isLast ? -1 : 1) * Math.sqrt(Math.abs(a * a - 4 * b * c));
    let next = offset + (a * root <= 0 ? (a - root) / (2 * c) : (2 * b) / (a + root));
    if (!(next > low && next < high)) next = (low + high) / 2;
    if (next === low || next === high) return origin + offset;
    offset = next;
  }
  throw new Error(`an eigenvalue of a ${size} × ${size} matrix did not converge`);
}

/** Multiplies in root j's part of ẑᵢ² ∝ Πⱼ (dᵢ − λⱼ) / Πⱼ≠ᵢ (dᵢ − dⱼ). */
function addFactors(squares: Float64Array, poles: Float64Array, j: number, gaps: Float64Array): void {
  for (let i = 0; i < poles.length; i++) squares[i] *= i === j ? gaps[i] : gaps[i] / (poles[i] - poles[j]);
}

function setVector(gaps: Float64Array, weights: Float64Array, order: readonly number[], work: Float64Array): void {
  let sum = 0;
  for (let i = 0; i < gaps.length; i++) {
    work[i] = weights[i] / gaps[i];
    sum += work[i] * work[i];
  }
  const factor = 1 / Math.sqrt(sum);
  for (let i = 0; i < gaps.length; i++) gaps[i] = factor * work[order[i]];
}

/**
 * Returns the eigenvalues, and fills `vectors`, whose row i belongs to pole `order[i]`. They come from the weights ẑ
 * for which the computed roots are exact (Gu and Eisenstat), and so are orthogonal however close the roots are.
 */
export function solveSecular(
  poles: Float64Array,
  z: Float64Array,
  rho: number,
  order: readonly number[],
  vectors: Matrix,
): Float64Array {
  const squares = new Float64Array(poles.length).fill(1);
  const values = poles.map((_, j) => {
    const root = findRoot(poles, z, rho, j, columnOf(vectors, j));
    addFactors(squares, poles, j, columnOf(vectors, j));
    return root;
  });
  const weights = squares.map((square, i) => Math.sign(z[i]) * Math.sqrt(Math.abs(square)));
  for (let j = 0; j < poles.length; j++) setVector(columnOf(vectors, j), weights, order, squares);
  return values;
}

/**
 * Bounds on the variance of the corrected Gram matrix G̃, when each of D columns is a draw from N(0, K) (Ling, Liu and
 * Xue, 2021, proposition 2). With m = Σₛ p_is p_js off the diagonal, and m = Σₛ p_is on it:
 *
 *   (KᵢᵢKⱼⱼ + Kᵢⱼ²) / m  ≤  Var G̃ᵢⱼ  ≤  KᵢᵢKⱼⱼ / m + Kᵢⱼ² (2/m − 1/D)
 *
 * For i = j these are 2Kᵢᵢ² / m and Kᵢᵢ² (3/m − 1/D). G̃ stands in for K.
 */
import { entry, type Matrix } from '../../numerics/matrix.js';
import type { GramModel } from './gram.js';

/** For the entry `value` of G̃ that belongs to the table's rows i and j. */
export function varianceBounds(
  { diagonal, expected, overlap, width }: Pick<GramModel, 'diagonal' | 'expected' | 'overlap' | 'width'>,
  i: number,
  j: number,
  value: number,
): { lower: number; upper: number } {
  const shared = i === j ? expected[i] : overlap[i] * overlap[j];
  const base = (diagonal[i] * diagonal[j]) / shared;
  return { lower: base + value ** 2 / shared, upper: base + value ** 2 * (2 / shared - 1 / width) };
}

/**
 * The share of the squares off the diagonal that sampling noise may explain: the summed upper bounds over the summed
 * squares, and at most 1. `gram` is G̃ among `rows`.
 */
export function noiseShare(gram: Matrix, model: GramModel, rows: Int32Array): number {
  // Fourth powers of the cells could leave the range of a double.
  const unit = model.diagonal.reduce((a, b) => Math.max(a, b));
  const scaled = { ...model, diagonal: model.diagonal.map((value) => value / unit) };
  let [noise, squares] = [0, 0];
  for (let j = 0; j < rows.length; j++) {
    for (let i = j + 1; i < rows.length; i++) {
      const value = entry(gram, i, j) / unit;
      noise += varianceBounds(scaled, rows[i], rows[j], value).upper;
      squares += value ** 2;
    }
  }
  return noise < squares ? noise / squares : 1;
}

/** Plane rotations towards the orthogonal axes D that minimise Σ_k Σ_j w_kj (DᵀS_kD)_jj. */
import type { Matrix } from './matrix.js';

/** Rotates two runs of `size` cells, each `step` apart. */
function rotate(
  { rows: size, data }: Matrix,
  first: number,
  second: number,
  step: number,
  cos: number,
  sin: number,
): void {
  for (let offset = 0; offset < size * step; offset += step) {
    const a = data[first + offset];
    const b = data[second + offset];
    data[first + offset] = cos * a + sin * b;
    data[second + offset] = cos * b - sin * a;
  }
}

/**
 * One sweep, in place, where `turned` holds each DᵀS_kD. Turning a pair of axes by θ makes the sum a constant plus
 * p cos 2θ + q sin 2θ, so each turn is exact.
 */
export function turnAxes(axes: Matrix, turned: readonly Matrix[], weights: readonly Float64Array[]): void {
  const size = axes.rows;
  for (let j = 1; j < size; j++) {
    for (let i = 0; i < j; i++) {
      let [p, q] = [0, 0];
      for (let k = 0; k < turned.length; k++) {
        const { data } = turned[k];
        const contrast = weights[k][i] - weights[k][j];
        p += (contrast * (data[i + i * size] - data[j + j * size])) / 2;
        q += contrast * data[i + j * size];
      }
      if (q === 0 && p <= 0) continue;
      const angle = Math.atan2(-q, -p) / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      rotate(axes, i * size, j * size, 1, cos, sin);
      for (const matrix of turned) {
        rotate(matrix, i * size, j * size, 1, cos, sin);
        rotate(matrix, i, j, size, cos, sin);
      }
    }
  }
}

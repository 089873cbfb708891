/** The conditional normal of one pattern of gaps. The formulas are in `../conditional.ts`. */
import { factorCholesky, factorPanel, solveLower, solveUpper } from './cholesky';
import { at, get, getInteger, set } from './memory';
import { addScaled, clear, dot } from './vector';

/** Up to this size, a blocked factorisation costs more than it saves. */
const SMALL_BLOCK = 32;

/** Factors the block of A at `places` into `lower`, and gives its log determinant, which is −∞ if it is singular. */
export function factorBlock(a: usize, width: i32, places: usize, size: i32, lower: usize, zeros: usize): f64 {
  for (let j = 0; j < size; j++) {
    const column = at(a, getInteger(places, j) * width);
    for (let i = j; i < size; i++) set(lower, i + j * size, get(column, getInteger(places, i)));
  }
  if (size <= SMALL_BLOCK) factorPanel(lower, size, zeros, 0, size);
  else factorCholesky(lower, size, zeros);
  let sum: f64 = 0;
  for (let j = 0; j < size; j++) sum += Math.log(get(lower, j + j * size));
  return 2 * sum;
}

/** Adds weight · (LLᵀ)⁻¹ to the lower triangle of `sum` at `places`, which ascend. `work` holds size² doubles. */
export function addBlockInverse(
  lower: usize,
  size: i32,
  places: usize,
  weight: f64,
  sum: usize,
  width: i32,
  work: usize,
): void {
  clear(work, usize(size * size) << 3);
  for (let j = 0; j < size; j++) {
    const unit = at(work, j * size);
    set(unit, j, 1);
    for (let t = j; t < size; t++) {
      const value = get(unit, t) / get(lower, t + t * size);
      set(unit, t, value);
      addScaled(at(unit, t + 1), -value, at(lower, t + 1 + t * size), size - t - 1);
    }
  }
  for (let j = 0; j < size; j++) {
    const column = at(sum, getInteger(places, j) * width);
    for (let i = j; i < size; i++) {
      const row = getInteger(places, i);
      set(column, row, get(column, row) + weight * dot(at(work, i + i * size), at(work, i + j * size), size - i));
    }
  }
}

/** Fills the zeros at `absent` in a centred row, given the factor of the precision's block there. */
export function fillFromPrecision(
  row: usize,
  precision: usize,
  width: i32,
  absent: usize,
  size: i32,
  lower: usize,
  work: usize,
): void {
  for (let i = 0; i < size; i++) set(work, i, -dot(at(precision, getInteger(absent, i) * width), row, width));
  solveLower(lower, size, work);
  solveUpper(lower, size, work);
  for (let i = 0; i < size; i++) set(row, getInteger(absent, i), get(work, i));
}

/** Fills all but `observed` in a centred row, given the factor of the covariance's block there. `work` holds 2 · size doubles. */
export function fillFromCovariance(
  row: usize,
  covariance: usize,
  width: i32,
  observed: usize,
  size: i32,
  lower: usize,
  work: usize,
): void {
  const kept = at(work, size);
  for (let i = 0; i < size; i++) set(kept, i, get(row, getInteger(observed, i)));
  for (let i = 0; i < size; i++) set(work, i, get(kept, i));
  solveLower(lower, size, work);
  solveUpper(lower, size, work);
  for (let i = 0; i < size; i++) addScaled(row, get(work, i), at(covariance, getInteger(observed, i) * width), width);
  for (let i = 0; i < size; i++) set(row, getInteger(observed, i), get(kept, i));
}

/** xᵀA⁻¹x, where column j of the upper triangle `whitener` is row j of L⁻¹. */
export function whitenedSquare(x: usize, whitener: usize, width: i32): f64 {
  let sum: f64 = 0;
  for (let j = 0; j < width; j++) {
    const value = dot(at(whitener, j * width), x, j + 1);
    sum += value * value;
  }
  return sum;
}

/** Subtracts the mean from each of `count` rows, and sets its NaNs to zero. */
export function centreRows(rows: usize, width: i32, count: i32, mean: usize): void {
  for (let i = 0; i < count; i++) {
    const row = at(rows, i * width);
    for (let j = 0; j < width; j++) {
      const value = get(row, j) - get(mean, j);
      // biome-ignore lint/suspicious/noGlobalIsNan: AssemblyScript's own test, which takes a double
      set(row, j, select<f64>(0, value, isNaN(value)));
    }
  }
}

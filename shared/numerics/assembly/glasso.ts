/**
 * Steps of the graphical lasso on a correlation matrix S, whose penalties are infinite on the diagonal.
 * W is the covariance. Column j of `betas` regresses variable j on the others under W, and `inverses[j]` is one over
 * the variance that this leaves, so that θ_jj = inverses[j] and θ_ij = −β_ij θ_jj. `work` holds (size + 3)(size + 9) doubles.
 */
import { combineColumns } from './combine-columns';
import { solveGramLasso } from './gram-lasso';
import { at, get, set, setInteger } from './memory';
import { setScaled } from './vector';

/** Less unexplained variance than this is taken for none. */
const SINGULAR = 1e-11;

/**
 * Maximises log det W over each row and column in turn. Returns the size of the change relative to W,
 * or −1 on meeting a column that would leave W not positive definite.
 */
export function sweepGlasso(
  size: i32,
  s: usize,
  penalties: usize,
  w: usize,
  betas: usize,
  inverses: usize,
  accuracy: f64,
  work: usize,
): f64 {
  let change: f64 = 0;
  for (let j = 0; j < size; j++) {
    const first = j * size;
    const beta = at(betas, first);
    setScaled(work, 1, at(w, first), size);
    const left = solveGramLasso(w, size, at(s, first), at(penalties, first), accuracy, beta, work, at(work, size));
    if (!(left > SINGULAR)) return -1;
    set(inverses, j, 1 / left);
    set(work, j, get(w, 0));
    let squares: f64 = 0;
    for (let i = 0; i < size; i++) {
      const value = get(work, i);
      const step = value - get(w, first + i);
      squares += step * step * get(inverses, i);
      set(w, first + i, value);
      set(w, j + i * size, value);
    }
    change += squares / left;
  }
  return Math.sqrt(change / size);
}

/**
 * Writes a symmetric Θ and a covariance V that meet the optimality conditions exactly, apart from VΘ = I:
 * |v_ij − s_ij| ≤ λ_ij, and v_ij − s_ij = λ_ij sign θ_ij where θ_ij ≠ 0. Returns tr (VΘ − I)².
 */
export function certifyGlasso(
  size: i32,
  s: usize,
  penalties: usize,
  w: usize,
  betas: usize,
  inverses: usize,
  theta: usize,
  v: usize,
  work: usize,
): f64 {
  for (let j = 0; j < size; j++) {
    set(theta, j + j * size, get(inverses, j));
    set(v, j + j * size, 1);
    for (let i = 0; i < j; i++) {
      const upper = i + j * size;
      const lower = j + i * size;
      const one = get(betas, upper) * get(inverses, j);
      const other = get(betas, lower) * get(inverses, i);
      const value = one * other > 0 ? -0.5 * (one + other) : 0;
      const bound = get(penalties, upper);
      const shift = get(w, upper) - get(s, upper);
      const fitted = get(s, upper) + (value === 0 ? copysign(min(abs(shift), bound), shift) : copysign(bound, value));
      set(theta, upper, value);
      set(theta, lower, value);
      set(v, upper, fitted);
      set(v, lower, fitted);
    }
  }
  const factors = at(work, size);
  const product = at(work, 2 * size);
  let trace: f64 = 0;
  for (let j = 0; j < size; j++) {
    let count = 0;
    for (let i = 0; i < size; i++) {
      const value = get(theta, i + j * size);
      setInteger(work, count, i);
      set(factors, count, value);
      count += i32(value !== 0);
    }
    const column = at(product, j * size);
    combineColumns(v, size, work, factors, count, column);
    trace += (get(column, j) - 1) * (get(column, j) - 1);
    for (let i = 0; i < j; i++) trace += 2 * get(column, i) * get(product, j + i * size);
  }
  return trace;
}

/** Sums of scaled columns, four at a time, so that the sum is read and written a quarter as often. */
import { addProduct, at, get, getInteger, set } from './memory';
import { addScaled, clear } from './vector';

/** y += f0·x0 + f1·x1 + f2·x2 + f3·x3 */
export function addFourScaled(
  y: usize,
  length: i32,
  f0: f64,
  x0: usize,
  f1: f64,
  x1: usize,
  f2: f64,
  x2: usize,
  f3: f64,
  x3: usize,
): void {
  const g0 = f64x2.splat(f0);
  const g1 = f64x2.splat(f1);
  const g2 = f64x2.splat(f2);
  const g3 = f64x2.splat(f3);
  const bytes = usize(length >> 2) << 5;
  for (let i: usize = 0; i < bytes; i += 32) {
    let low = addProduct(v128.load(y + i), g0, v128.load(x0 + i));
    let high = addProduct(v128.load(y + i, 16), g0, v128.load(x0 + i, 16));
    low = addProduct(low, g1, v128.load(x1 + i));
    high = addProduct(high, g1, v128.load(x1 + i, 16));
    low = addProduct(low, g2, v128.load(x2 + i));
    high = addProduct(high, g2, v128.load(x2 + i, 16));
    v128.store(y + i, addProduct(low, g3, v128.load(x3 + i)));
    v128.store(y + i, addProduct(high, g3, v128.load(x3 + i, 16)), 16);
  }
  for (let i = length & ~3; i < length; i++) {
    set(y, i, get(y, i) + f0 * get(x0, i) + f1 * get(x1, i) + f2 * get(x2, i) + f3 * get(x3, i));
  }
}

/** sum = Σ factors[a] · W[:, columns[a]], where W has `size` rows. */
export function combineColumns(w: usize, size: i32, columns: usize, factors: usize, length: i32, sum: usize): void {
  clear(sum, usize(size) << 3);
  let a = 0;
  for (; a + 4 <= length; a += 4) {
    const x0 = at(w, getInteger(columns, a) * size);
    const x1 = at(w, getInteger(columns, a + 1) * size);
    const x2 = at(w, getInteger(columns, a + 2) * size);
    const x3 = at(w, getInteger(columns, a + 3) * size);
    const f = at(factors, a);
    addFourScaled(sum, size, get(f, 0), x0, get(f, 1), x1, get(f, 2), x2, get(f, 3), x3);
  }
  for (; a < length; a++) addScaled(sum, get(factors, a), at(w, getInteger(columns, a) * size), size);
}

/** The inner loops of penalised EM. `../penalised-mixture.ts` has the formulas. */
import { addProduct, at, get, set } from './memory';

/** `points` has `count` rows, a multiple of 8, and `width` columns. */
export function whitenedSquares(points: usize, count: i32, width: i32, lower: usize, centre: usize, into: usize): void {
  for (let row = 0; row < count; row += 8) {
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let j = 0; j < width; j++) {
      let a = f64x2.splat(-get(centre, j));
      let b = a;
      let c = a;
      let d = a;
      for (let i = j; i < width; i++) {
        const factor = f64x2.splat(get(lower, i + j * width));
        const cells = at(points, row + i * count);
        a = addProduct(a, factor, v128.load(cells));
        b = addProduct(b, factor, v128.load(cells, 16));
        c = addProduct(c, factor, v128.load(cells, 32));
        d = addProduct(d, factor, v128.load(cells, 48));
      }
      first = addProduct(first, a, a);
      second = addProduct(second, b, b);
      third = addProduct(third, c, c);
      fourth = addProduct(fourth, d, d);
    }
    v128.store(at(into, row), first);
    v128.store(at(into, row), second, 16);
    v128.store(at(into, row), third, 32);
    v128.store(at(into, row), fourth, 48);
  }
}

/** One sweep of coordinate descent, which keeps `slopes` up to date. Gives the longest step. */
export function sweepSparseMean(precision: usize, width: i32, bound: f64, mean: usize, slopes: usize): f64 {
  let moved: f64 = 0;
  for (let j = 0; j < width; j++) {
    const column = at(precision, j * width);
    const pull = get(slopes, j) + get(column, j) * get(mean, j);
    const value = Math.abs(pull) > bound ? (pull - Math.sign(pull) * bound) / get(column, j) : 0;
    const step = get(mean, j) - value;
    if (step === 0) continue;
    const steps = f64x2.splat(step);
    let i = 0;
    for (; i + 1 < width; i += 2) {
      v128.store(at(slopes, i), addProduct(v128.load(at(slopes, i)), steps, v128.load(at(column, i))));
    }
    if (i < width) set(slopes, i, get(slopes, i) + step * get(column, i));
    moved = Math.max(moved, Math.abs(step));
    set(mean, j, value);
  }
  return moved;
}

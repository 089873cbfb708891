/** Vector kernels. Each adds in a fixed order, so its result does not depend on alignment or processor. */
import { addProduct, at, get, set, sumLanes } from './memory';

export function dot(x: usize, y: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    low = addProduct(low, v128.load(at(x, i)), v128.load(at(y, i)));
    high = addProduct(high, v128.load(at(x, i), 16), v128.load(at(y, i), 16));
  }
  let sum = sumLanes(f64x2.add(low, high));
  for (; i < length; i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** y += factor · x */
export function addScaled(y: usize, factor: f64, x: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const target = at(y, i);
    v128.store(target, addProduct(v128.load(target), factors, v128.load(at(x, i))));
    v128.store(target, addProduct(v128.load(target, 16), factors, v128.load(at(x, i), 16)), 16);
  }
  for (; i < length; i++) set(y, i, get(y, i) + factor * get(x, i));
}

/** y = factor · x */
export function setScaled(y: usize, factor: f64, x: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 2 <= length; i += 2) v128.store(at(y, i), f64x2.mul(factors, v128.load(at(x, i))));
  if (i < length) set(y, i, factor * get(x, i));
}

export function zeroGaps(x: usize, length: i32): void {
  let i = 0;
  for (; i + 2 <= length; i += 2) {
    const pair = v128.load(at(x, i));
    v128.store(at(x, i), v128.and(pair, f64x2.eq(pair, pair)));
  }
  if (i < length && Number.isNaN(get(x, i))) set(x, i, 0);
}

export function clear(start: usize, bytes: usize): void {
  const end = start + bytes;
  for (; start + 32 <= end; start += 32) {
    v128.store(start, f64x2.splat(0));
    v128.store(start, f64x2.splat(0), 16);
  }
  for (; start < end; start++) store<u8>(start, 0);
}

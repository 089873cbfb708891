/**
 * Products of one row of a sparse matrix with a dense matrix laid out as in `cases.ts`. The row has `count` values,
 * in the given `columns`.
 */
import { addProduct, at, getInteger } from './memory';

/** sum += Σ values[i] · x[columns[i]] */
export function gatherRow(x: usize, width: i32, columns: usize, count: i32, values: usize, sum: usize): void {
  let k = 0;
  for (; k + 8 <= width; k += 8) {
    const target = at(sum, k);
    let a = v128.load(target);
    let b = v128.load(target, 16);
    let c = v128.load(target, 32);
    let d = v128.load(target, 48);
    for (let i = 0; i < count; i++) {
      const value = v128.load64_splat(at(values, i));
      const source = at(x, getInteger(columns, i) * width + k);
      a = addProduct(a, value, v128.load(source));
      b = addProduct(b, value, v128.load(source, 16));
      c = addProduct(c, value, v128.load(source, 32));
      d = addProduct(d, value, v128.load(source, 48));
    }
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
  }
  if (k < width) gatherFour(at(x, k), width, columns, count, values, at(sum, k));
}

function gatherFour(x: usize, width: i32, columns: usize, count: i32, values: usize, sum: usize): void {
  let low = v128.load(sum);
  let high = v128.load(sum, 16);
  for (let i = 0; i < count; i++) {
    const value = v128.load64_splat(at(values, i));
    const source = at(x, getInteger(columns, i) * width);
    low = addProduct(low, value, v128.load(source));
    high = addProduct(high, value, v128.load(source, 16));
  }
  v128.store(sum, low);
  v128.store(sum, high, 16);
}

function addTo(target: usize, value: v128, low: v128, high: v128): void {
  v128.store(target, addProduct(v128.load(target), value, low));
  v128.store(target, addProduct(v128.load(target, 16), value, high), 16);
}

/** sums[columns[i]] += values[i] · row */
export function scatterRow(sums: usize, width: i32, columns: usize, count: i32, values: usize, row: usize): void {
  for (let k = 0; k < width; k += 8) {
    const both = k + 8 <= width;
    const a = v128.load(at(row, k));
    const b = v128.load(at(row, k), 16);
    const c = both ? v128.load(at(row, k), 32) : a;
    const d = both ? v128.load(at(row, k), 48) : b;
    for (let i = 0; i < count; i++) {
      const value = v128.load64_splat(at(values, i));
      const target = at(sums, getInteger(columns, i) * width + k);
      addTo(target, value, a, b);
      if (both) addTo(target + 32, value, c, d);
    }
  }
}

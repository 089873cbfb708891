/**
 * Householder's reduction to tridiagonal form for large matrices, after Dongarra, Hammarling and Sorensen: reflections
 * are gathered into panels, so that half of the reduction and all of the way back are matrix products.
 */
import { addAndDot, makeReflector, subtractRankTwo } from './eigen';
import { addProduct, at, get, set, sumLanes } from './memory';
import { addMatrixProduct } from './product';
import { addScaled, clear, dot } from './vector';

/** For four columns C of an even length: y += C · head, and ends += Cᵀx. */
export function addAndDotFour(y: usize, c: usize, stride: i32, x: usize, length: i32, head: usize, ends: usize): void {
  const step = usize(stride) << 3;
  const factor0 = f64x2.splat(get(head, 0));
  const factor1 = f64x2.splat(get(head, 1));
  const factor2 = f64x2.splat(get(head, 2));
  const factor3 = f64x2.splat(get(head, 3));
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (const end = at(x, length); x < end; x += 16, y += 16, c += 16) {
    const pair = v128.load(x);
    const c0 = v128.load(c);
    const c1 = v128.load(c + step);
    const c2 = v128.load(c + 2 * step);
    const c3 = v128.load(c + 3 * step);
    sum0 = addProduct(sum0, c0, pair);
    sum1 = addProduct(sum1, c1, pair);
    sum2 = addProduct(sum2, c2, pair);
    sum3 = addProduct(sum3, c3, pair);
    const half = addProduct(addProduct(v128.load(y), factor0, c0), factor1, c1);
    v128.store(y, addProduct(addProduct(half, factor2, c2), factor3, c3));
  }
  set(ends, 0, get(ends, 0) + sumLanes(sum0));
  set(ends, 1, get(ends, 1) + sumLanes(sum1));
  set(ends, 2, get(ends, 2) + sumLanes(sum2));
  set(ends, 3, get(ends, 3) + sumLanes(sum3));
}

/** w = Bv, from the lower triangle of B. */
export function multiplySymmetric(block: usize, stride: i32, v: usize, w: usize, length: i32): void {
  clear(w, usize(length) << 3);
  const odd = length & 3;
  for (let j = 0; j < length; j++) {
    const column = at(block, j + j * stride);
    const alone = j < odd ? length - j - 1 : (length - j - 1) & 3;
    const below = addAndDot(at(w, j + 1), get(v, j), at(column, 1), at(v, j + 1), alone);
    set(w, j, get(w, j) + below + get(column, 0) * get(v, j));
  }
  for (let j = odd; j + 4 < length; j += 4) {
    addAndDotFour(
      at(w, j + 4),
      at(block, j + 4 + j * stride),
      stride,
      at(v, j + 4),
      length - j - 4,
      at(v, j),
      at(w, j),
    );
  }
}

/**
 * Reduces `width` columns of A from `first` on, and updates the rest of its lower triangle. Each column is left with
 * the v of its reflection I − vvᵀ below the diagonal, and zeros above. `work` holds `size` × `width` doubles.
 */
export function reducePanel(a: usize, size: i32, first: i32, width: i32, d: usize, e: usize, work: usize): void {
  const panel = at(a, first * size);
  for (let i = 0; i < width; i++) {
    const k = first + i;
    const length = size - k - 1;
    const column = at(panel, k + i * size);
    for (let j = 0; j < i; j++) subtractRankTwo(column, at(panel, k + j * size), at(work, k + j * size), length + 1);
    set(d, k, get(column, 0));
    clear(at(panel, i * size), usize(k + 1) << 3);
    if (length === 0) return;
    const v = at(column, 1);
    const w = at(work, k + 1 + i * size);
    set(e, k, makeReflector(v, length));
    multiplySymmetric(at(v, size), size, v, w, length);
    for (let j = 0; j < i; j++) {
      const earlierV = at(panel, k + 1 + j * size);
      const earlierW = at(work, k + 1 + j * size);
      addScaled(w, -addAndDot(w, -dot(earlierW, v, length), earlierV, v, length), earlierW, length);
    }
    addScaled(w, -dot(w, v, length) / 2, v, length);
  }
  const next = first + width;
  const rest = size - next;
  const corner = at(a, next + next * size);
  addMatrixProduct(rest, rest, width, -1, at(panel, next), 1, size, at(work, next), 1, size, corner, size, true);
  addMatrixProduct(rest, rest, width, -1, at(work, next), 1, size, at(panel, next), 1, size, corner, size, true);
}

/**
 * Applies a panel's reflections V to Q. Their product is I − V(I + U)⁻¹Vᵀ, where U is the part of VᵀV above the
 * diagonal. `work` holds (`size` + `width`) × `width` doubles.
 */
export function reflectByPanel(a: usize, size: i32, first: i32, width: i32, q: usize, work: usize): void {
  const v = at(a, first + first * size);
  const rows = at(q, first);
  const length = size - first;
  const overlaps = at(work, size * width);
  clear(work, usize((size + width) * width) << 3);
  addMatrixProduct(width, width, length, 1, v, size, 1, v, size, 1, overlaps, width, true);
  addMatrixProduct(size, width, length, 1, rows, size, 1, v, size, 1, work, size, false);
  for (let i = width - 2; i >= 0; i--) {
    for (let j = i + 1; j < width; j++)
      addScaled(at(work, i * size), -get(overlaps, j + i * width), at(work, j * size), size);
  }
  addMatrixProduct(length, size, width, -1, v, 1, size, work, 1, size, rows, size, false);
}

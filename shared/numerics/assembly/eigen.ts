/**
 * The symmetric eigenproblem, after Golub and Van Loan, section 8.3: Householder reflections make the matrix
 * tridiagonal, and implicit QL steps with Wilkinson's shift make it diagonal. The inner loops are exported so that
 * they stay functions of their own, which the engine can optimise during a first long call.
 */
import { addProduct, at, get, set, sumLanes } from './memory';
import { addScaled, clear, dot, setScaled } from './vector';

/** An eigenvalue takes about two steps. */
const MAX_STEPS = 60;
/** Entries start at no more than 2 in size, so these are far below rounding error, and their squares do not underflow. */
const NEGLIGIBLE = 1e-140;

/** y += factor · column, and returns column · x: one column's part in a product with a symmetric matrix. */
export function addAndDot(y: usize, factor: f64, column: usize, x: usize, length: i32): f64 {
  const factors = f64x2.splat(factor);
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= length; i += 2) {
    const pair = v128.load(at(column, i));
    v128.store(at(y, i), addProduct(v128.load(at(y, i)), factors, pair));
    sums = addProduct(sums, pair, v128.load(at(x, i)));
  }
  if (i === length) return sumLanes(sums);
  set(y, i, get(y, i) + factor * get(column, i));
  return sumLanes(sums) + get(column, i) * get(x, i);
}

/** column −= w[0] · v + v[0] · w */
export function subtractRankTwo(column: usize, v: usize, w: usize, length: i32): void {
  const ofV = f64x2.splat(-get(w, 0));
  const ofW = f64x2.splat(-get(v, 0));
  let i = 0;
  for (; i + 2 <= length; i += 2) {
    const partial = addProduct(v128.load(at(column, i)), ofV, v128.load(at(v, i)));
    v128.store(at(column, i), addProduct(partial, ofW, v128.load(at(w, i))));
  }
  if (i < length) set(column, i, get(column, i) - get(w, 0) * get(v, i) - get(v, 0) * get(w, i));
}

/** (x, y) = (cx − sy, sx + cy) */
export function rotate(x: usize, y: usize, cosine: f64, sine: f64, length: i32): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (const end = at(x, length & ~1); x < end; x += 16, y += 16) {
    const first = v128.load(x);
    const second = v128.load(y);
    v128.store(x, f64x2.sub(f64x2.mul(c, first), f64x2.mul(s, second)));
    v128.store(y, addProduct(f64x2.mul(s, first), c, second));
  }
  if (length & 1) {
    const last = get(x, 0);
    set(x, 0, cosine * last - sine * get(y, 0));
    set(y, 0, sine * last + cosine * get(y, 0));
  }
}

/** Turns x into the v for which I − vvᵀ maps x to the first axis (zeros if it lies there), and returns its image. */
export function makeReflector(x: usize, length: i32): f64 {
  const head = get(x, 0);
  const tail = dot(at(x, 1), at(x, 1), length - 1);
  if (tail < NEGLIGIBLE * NEGLIGIBLE) {
    clear(x, usize(length) << 3);
    return head;
  }
  const image = -copysign(Math.sqrt(head * head + tail), head);
  set(x, 0, head - image);
  setScaled(x, 1 / Math.sqrt(image * (image - head)), x, length);
  return image;
}

/** B = HBH for H = I − vvᵀ, on the lower triangle of a block. `w` is workspace. */
function reflectBlock(block: usize, stride: i32, v: usize, w: usize, length: i32): void {
  clear(w, usize(length) << 3);
  for (let j = 0; j < length; j++) {
    const column = at(block, j + j * stride);
    const below = addAndDot(at(w, j + 1), get(v, j), at(column, 1), at(v, j + 1), length - j - 1);
    set(w, j, get(w, j) + below + get(column, 0) * get(v, j));
  }
  addScaled(w, -dot(w, v, length) / 2, v, length);
  for (let j = 0; j < length; j++) subtractRankTwo(at(block, j + j * stride), at(v, j), at(w, j), length - j);
}

/** A = QTQᵀ, from A's lower triangle, which is overwritten. `q` starts as zeros, and `work` holds `size` doubles. */
export function tridiagonalise(a: usize, size: i32, diagonal: usize, beside: usize, q: usize, work: usize): void {
  for (let k = 0; k < size; k++) {
    const v = at(a, k + 1 + k * size);
    const length = size - k - 1;
    set(diagonal, k, get(a, k + k * size));
    set(q, k + k * size, 1);
    if (length === 0) break;
    set(beside, k, makeReflector(v, length));
    reflectBlock(at(v, size), size, v, work, length);
  }
  for (let k = size - 3; k >= 0; k--) {
    const v = at(a, k + 1 + k * size);
    const length = size - k - 1;
    for (let j = k + 1; j < size; j++) {
      const column = at(q, k + 1 + j * size);
      addScaled(column, -dot(column, v, length), v, length);
    }
  }
}

/** One implicit QL step on rows `first` to `last` of the tridiagonal matrix (d, e), applied to the columns of Q. */
function chaseBulge(d: usize, e: usize, q: usize, size: i32, first: i32, last: i32): void {
  const ratio = (get(d, first + 1) - get(d, first)) / (2 * get(e, first));
  const shift = get(d, first) - get(e, first) / (ratio + copysign(Math.sqrt(ratio * ratio + 1), ratio));
  let pivot = get(d, last) - shift;
  let sine: f64 = 1;
  let cosine: f64 = 1;
  let moved: f64 = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = sine * get(e, i);
    const kept = cosine * get(e, i);
    const radius = Math.hypot(bulge, pivot);
    set(e, i + 1, i + 1 === last ? 0 : radius);
    const lower = get(d, i + 1) - moved;
    if (radius === 0) {
      set(d, i + 1, lower);
      return;
    }
    sine = bulge / radius;
    cosine = pivot / radius;
    const mixed = (get(d, i) - lower) * sine + 2 * cosine * kept;
    moved = sine * mixed;
    set(d, i + 1, lower + moved);
    pivot = cosine * mixed - kept;
    rotate(at(q, i * size), at(q, (i + 1) * size), cosine, sine, size);
  }
  set(d, first, get(d, first) - moved);
  set(e, first, pivot);
}

/** Leaves the eigenvalues in `diagonal`, in no order, and their vectors in `q`. Returns whether it converged. */
export function diagonalise(diagonal: usize, beside: usize, q: usize, size: i32): bool {
  let norm: f64 = 0;
  for (let i = 0; i < size; i++) norm = max(norm, abs(get(diagonal, i)) + abs(get(beside, i)));
  const floor = (f64.EPSILON / 2) * norm;
  for (let first = 0; first < size; first++) {
    for (let step = 0; ; step++) {
      let last = first;
      while (last < size - 1 && abs(get(beside, last)) > floor) last++;
      if (last === first) break;
      if (step === MAX_STEPS) return false;
      chaseBulge(diagonal, beside, q, size, first, last);
    }
  }
  return true;
}

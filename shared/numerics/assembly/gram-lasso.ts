/**
 * The lasso in Gram form: minimises ½βᵀWβ − sᵀβ + Σ λ_i|β_i| for a positive definite W with a constant diagonal.
 * Coordinate descent runs on a packed copy of the rows and columns where β is not zero. Where W is so ill-conditioned
 * that it crawls, a Newton step on the same block takes over.
 */
import { factorCholesky, solveLower, solveUpper } from './cholesky';
import { addProduct, at, get, getInteger, set, setInteger } from './memory';
import { addScaled, clear, dot } from './vector';

const MAX_ROUNDS = 200;
/** A sum of squared steps that is rounding alone. */
const ROUNDING = 1e-28;

// The packed problem, of `count` coefficients. `slopes` is s − Wβ.
let count = 0;
let places: usize = 0;
let values: usize = 0;
let slopes: usize = 0;
let bounds: usize = 0;
let zeros: usize = 0;
let block: usize = 0;

function shrink(value: f64, bound: f64): f64 {
  return abs(value) > bound ? value - copysign(bound, value) : 0;
}

function pack(w: usize, size: i32, s: usize, penalties: usize, beta: usize): void {
  let found = 0;
  for (let i = 0; i < size; i++) {
    setInteger(places, found, i);
    found += i32(get(beta, i) !== 0);
  }
  count = found;
  const rows = places;
  for (let a = 0; a < found; a++) set(values, a, get(beta, getInteger(rows, a)));
  for (let a = 0; a < found; a++) {
    const i = getInteger(rows, a);
    const source = at(w, i * size);
    const target = at(block, a * found);
    for (let b = 0; b < found; b++) set(target, b, get(source, getInteger(rows, b)));
    set(bounds, a, get(penalties, i));
    set(slopes, a, get(s, i) - dot(target, values, found));
  }
}

function unpack(beta: usize): void {
  for (let a = 0; a < count; a++) set(beta, getInteger(places, a), get(values, a));
}

/** One pass over the packed coefficients. Returns the sum of squared steps. */
function descend(diagonal: f64): f64 {
  const reciprocal = 1 / diagonal;
  let moved: f64 = 0;
  for (let a = 0; a < count; a++) {
    const old = get(values, a);
    const value = shrink(get(slopes, a) + diagonal * old, get(bounds, a)) * reciprocal;
    if (value === old) continue;
    set(values, a, value);
    addScaled(slopes, old - value, at(block, a * count), count);
    moved += (old - value) * (old - value);
  }
  return moved;
}

/** Moves towards the minimum for the present signs, as far as the first change of sign. Spoils the block and slopes. */
function newtonStep(): void {
  for (let a = 0; a < count; a++) set(slopes, a, get(slopes, a) - copysign(get(bounds, a), get(values, a)));
  factorCholesky(block, count, zeros);
  solveLower(block, count, slopes);
  solveUpper(block, count, slopes);
  let length: f64 = 1;
  let blocking = -1;
  for (let a = 0; a < count; a++) {
    const reach = -get(values, a) / get(slopes, a);
    if (get(bounds, a) > 0 && reach > 0 && reach < length) {
      length = reach;
      blocking = a;
    }
  }
  addScaled(values, length, slopes, count);
  if (blocking >= 0) set(values, blocking, 0);
}

/** sum = Σ factors[a] · W[:, columns[a]], four columns at a time. */
export function combineColumns(w: usize, size: i32, columns: usize, factors: usize, length: i32, sum: usize): void {
  clear(sum, usize(size) << 3);
  const pairs = usize(size >> 1) << 4;
  let a = 0;
  for (; a + 4 <= length; a += 4) {
    const x0 = at(w, getInteger(columns, a) * size);
    const x1 = at(w, getInteger(columns, a + 1) * size);
    const x2 = at(w, getInteger(columns, a + 2) * size);
    const x3 = at(w, getInteger(columns, a + 3) * size);
    const f0 = f64x2.splat(get(factors, a));
    const f1 = f64x2.splat(get(factors, a + 1));
    const f2 = f64x2.splat(get(factors, a + 2));
    const f3 = f64x2.splat(get(factors, a + 3));
    for (let i: usize = 0; i < pairs; i += 16) {
      const first = addProduct(addProduct(v128.load(sum + i), f0, v128.load(x0 + i)), f1, v128.load(x1 + i));
      v128.store(sum + i, addProduct(addProduct(first, f2, v128.load(x2 + i)), f3, v128.load(x3 + i)));
    }
    if (size & 1) {
      for (let b = a; b < a + 4; b++) {
        set(sum, size - 1, get(sum, size - 1) + get(factors, b) * get(w, (getInteger(columns, b) + 1) * size - 1));
      }
    }
  }
  for (; a < length; a++) addScaled(sum, get(factors, a), at(w, getInteger(columns, a) * size), size);
}

/** Gives a step to each zero coefficient that should not be zero. Returns the sum of squared steps. */
function admit(w: usize, size: i32, s: usize, penalties: usize, beta: usize, fitted: usize): f64 {
  let moved: f64 = 0;
  for (let i = 0; i < size; i++) {
    const slope = get(s, i) - get(fitted, i);
    if (!(i32(abs(slope) > get(penalties, i)) & i32(get(beta, i) === 0))) continue;
    const value = shrink(slope, get(penalties, i)) / get(w, 0);
    set(beta, i, value);
    addScaled(fitted, value, at(w, i * size), size);
    moved += value * value;
  }
  return moved;
}

/** The sum of squared steps at which to stop. The less variance is left unexplained, the more a step matters. */
function allowance(accuracy: f64, unexplained: f64): f64 {
  const step = accuracy * max(unexplained, 0);
  return max(step * step, ROUNDING);
}

/** W₀₀ − βᵀWβ for the packed coefficients. */
function unexplainedBy(diagonal: f64, s: usize): f64 {
  let left = diagonal + dot(values, slopes, count);
  for (let a = 0; a < count; a++) left -= get(values, a) * get(s, getInteger(places, a));
  return left;
}

/**
 * Improves β in place, sets `fitted` to Wβ and returns W₀₀ − βᵀWβ. An infinite penalty keeps a zero at zero.
 * `work` holds size · (size + 5) doubles.
 */
export function solveGramLasso(
  w: usize,
  size: i32,
  s: usize,
  penalties: usize,
  accuracy: f64,
  beta: usize,
  fitted: usize,
  work: usize,
): f64 {
  places = work;
  values = at(work, size);
  slopes = at(work, 2 * size);
  bounds = at(work, 3 * size);
  zeros = at(work, 4 * size);
  block = at(work, 5 * size);
  clear(zeros, usize(size) << 3);
  const diagonal = get(w, 0);
  let unexplained = diagonal;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    pack(w, size, s, penalties, beta);
    let settled = false;
    for (let pass = 0; pass < 8 + (count >> 2) && !settled; pass++) {
      const moved = descend(diagonal);
      settled = moved <= allowance(accuracy, diagonal) && moved <= allowance(accuracy, unexplainedBy(diagonal, s));
    }
    unpack(beta);
    if (!settled) {
      pack(w, size, s, penalties, beta);
      newtonStep();
      unpack(beta);
      if (round < MAX_ROUNDS - 1) continue;
    }
    combineColumns(w, size, places, values, count, fitted);
    const moved = admit(w, size, s, penalties, beta, fitted);
    unexplained = diagonal - dot(beta, fitted, size);
    if (moved <= allowance(accuracy, unexplained)) break;
  }
  return unexplained;
}

/**
 * The lasso in Gram form: minimises ½βᵀWβ − sᵀβ + Σ λ_i|β_i| for a positive definite W with a constant diagonal.
 * Coordinate descent runs on a packed copy of the rows and columns where β is not zero. Where W is so ill-conditioned
 * that it crawls, a Newton step on the same block takes over.
 */
import { factorCholesky, solveLower, solveUpper } from './cholesky';
import { addFourScaled, combineColumns } from './combine-columns';
import { addProduct, at, get, getInteger, set, setInteger } from './memory';
import { addScaled, dot } from './vector';

const MAX_ROUNDS = 200;
/** Full steps overshoot along the directions that correlated variables share, so shorter ones settle sooner. */
const DAMPING = 1.3;
/** A zero whose slope is this share of its penalty is packed too, since it is likely to move. */
const NEAR = 0.99;
/** A sum of squared steps that is rounding alone. */
const ROUNDING = 1e-28;

// The packed problem, of `count` coefficients padded to `width`, a multiple of four. `slopes` is s − Wβ.
let count = 0;
let width = 0;
let places: usize = 0;
let values: usize = 0;
let slopes: usize = 0;
let bounds: usize = 0;
let floors: usize = 0;
let block: usize = 0;

function shrink(value: f64, bound: f64): f64 {
  const excess = abs(value) - bound;
  return excess > 0 ? copysign(excess, value) : 0;
}

/** Lists the coefficients that are not zero, or whose slope exceeds `near` times their penalty. */
function listActive(size: i32, s: usize, penalties: usize, beta: usize, fitted: usize, near: f64): void {
  let found = 0;
  for (let i = 0; i < size; i++) {
    setInteger(places, found, i);
    found += i32(get(beta, i) !== 0) | i32(abs(get(s, i) - get(fitted, i)) > near * get(penalties, i));
  }
  count = found;
  width = (found + 3) & ~3;
  // An infinite bound holds the padding at zero, and an infinite floor keeps it out of the factor.
  for (let a = 0; a < width; a++) {
    if (a >= found) setInteger(places, a, 0);
    const i = getInteger(places, a);
    set(values, a, a < found ? get(beta, i) : 0);
    set(bounds, a, a < found ? get(penalties, i) : Infinity);
    set(floors, a, a < found ? 0 : Infinity);
    set(slopes, a, get(s, i));
  }
}

/** Copies the listed block of W, and takes Wβ off the slopes. */
function pack(w: usize, size: i32): void {
  const rows = places;
  const factors = values;
  const length = width;
  for (let a = 0; a < length; a += 4) {
    const x0 = at(w, getInteger(rows, a) * size);
    const x1 = at(w, getInteger(rows, a + 1) * size);
    const x2 = at(w, getInteger(rows, a + 2) * size);
    const x3 = at(w, getInteger(rows, a + 3) * size);
    let lowSum = f64x2.splat(0);
    let highSum = lowSum;
    let target = at(block, a);
    for (let b = 0; b < length; b++, target = at(target, length)) {
      const i = getInteger(rows, b);
      const low = v128.load64_lane(at(x1, i), v128.load64_zero(at(x0, i)), 1);
      const high = v128.load64_lane(at(x3, i), v128.load64_zero(at(x2, i)), 1);
      v128.store(target, low);
      v128.store(target, high, 16);
      const factor = v128.load64_splat(at(factors, b));
      lowSum = addProduct(lowSum, low, factor);
      highSum = addProduct(highSum, high, factor);
    }
    const slope = at(slopes, a);
    v128.store(slope, f64x2.sub(v128.load(slope), lowSum));
    v128.store(slope, f64x2.sub(v128.load(slope, 16), highSum), 16);
  }
}

/** Writes the packed coefficients back, and drops the zeros from `places` and `values`. */
function unpack(beta: usize): void {
  let kept = 0;
  for (let a = 0; a < count; a++) {
    const i = getInteger(places, a);
    const value = get(values, a);
    set(beta, i, value);
    setInteger(places, kept, i);
    set(values, kept, value);
    kept += i32(value !== 0);
  }
  count = kept;
}

/** Steps one packed coefficient, whose slope has yet to gain `pending`. Returns how far it fell. */
function stepOne(a: i32, pending: f64, curvature: f64): f64 {
  const old = get(values, a);
  const value = shrink(get(slopes, a) + curvature * old + pending, get(bounds, a)) * (1 / curvature);
  set(values, a, value);
  return old - value;
}

/** One pass over the packed coefficients, which updates the slopes after every four. Returns the sum of squared steps. */
function descend(curvature: f64): f64 {
  let moved: f64 = 0;
  for (let a = 0; a < width; a += 4) {
    const x0 = at(block, a * width);
    const x1 = at(x0, width);
    const x2 = at(x1, width);
    const d0 = inline.always(stepOne(a, 0, curvature));
    const d1 = inline.always(stepOne(a + 1, d0 * get(x0, a + 1), curvature));
    const d2 = inline.always(stepOne(a + 2, d0 * get(x0, a + 2) + d1 * get(x1, a + 2), curvature));
    const d3 = inline.always(
      stepOne(a + 3, d0 * get(x0, a + 3) + d1 * get(x1, a + 3) + d2 * get(x2, a + 3), curvature),
    );
    inline.always(addFourScaled(slopes, width, d0, x0, d1, x1, d2, x2, d3, at(x2, width)));
    moved += d0 * d0 + d1 * d1 + d2 * d2 + d3 * d3;
  }
  return moved;
}

/** Moves towards the minimum for the present signs, as far as the first change of sign. Spoils the block and slopes. */
function newtonStep(): void {
  for (let a = 0; a < count; a++) set(slopes, a, get(slopes, a) - copysign(get(bounds, a), get(values, a)));
  factorCholesky(block, width, floors);
  solveLower(block, width, slopes);
  solveUpper(block, width, slopes);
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
 * Improves β in place, replaces the guess `fitted` by Wβ and returns W₀₀ − βᵀWβ.
 * An infinite penalty keeps a zero at zero. `work` holds (size + 3)(size + 8) doubles.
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
  const room = (size + 3) & ~3;
  places = work;
  values = at(work, room);
  slopes = at(work, 2 * room);
  bounds = at(work, 3 * room);
  floors = at(work, 4 * room);
  block = at(work, 5 * room);
  const diagonal = get(w, 0);
  let unexplained = diagonal;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    listActive(size, s, penalties, beta, fitted, NEAR);
    pack(w, size);
    let settled = false;
    for (let pass = 0; pass < 8 + (count >> 2) && !settled; pass++) {
      const moved = descend(DAMPING * diagonal);
      settled = moved <= allowance(accuracy, diagonal) && moved <= allowance(accuracy, unexplainedBy(diagonal, s));
    }
    unpack(beta);
    if (!settled) {
      listActive(size, s, penalties, beta, fitted, Infinity);
      pack(w, size);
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

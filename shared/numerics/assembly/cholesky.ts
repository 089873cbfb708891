/** Cholesky factorisation and triangular solves. A zero on the factor's diagonal marks a column that was dropped. */
import { at, get, set } from './memory';
import { addMatrixProduct } from './product';
import { addScaled, dot, setScaled } from './vector';

const PANEL = 32;

/** Finishes columns `first` to `end` − 1, to which all columns before `first` have been applied. */
export function factorPanel(a: usize, size: i32, floors: usize, first: i32, end: i32): void {
  for (let j = first; j < end; j++) {
    const column = at(a, j + j * size);
    for (let t = first; t < j; t++) addScaled(column, -get(a, j + t * size), at(a, j + t * size), size - j);
    const pivot = get(column, 0);
    if (pivot > get(floors, j)) setScaled(column, 1 / Math.sqrt(pivot), column, size - j);
    else for (let i = 0; i < size - j; i++) set(column, i, 0);
    for (let i = 0; i < j; i++) set(a, i + j * size, 0);
  }
}

/** Overwrites A with L, where A = LLᵀ. Column j is dropped unless its pivot exceeds floors[j]. */
export function factorCholesky(a: usize, size: i32, floors: usize): void {
  for (let first = 0; first < size; first += PANEL) {
    const end = min(size, first + PANEL);
    const done = at(a, first);
    const panel = at(a, first + first * size);
    addMatrixProduct(size - first, end - first, first, -1, done, 1, size, done, 1, size, panel, size, true);
    factorPanel(a, size, floors, first, end);
  }
}

/** x ← L⁻¹x */
export function solveLower(lower: usize, size: i32, x: usize): void {
  for (let j = 0; j < size; j++) {
    const diagonal = at(lower, j + j * size);
    const value = get(diagonal, 0) === 0 ? 0 : get(x, j) / get(diagonal, 0);
    set(x, j, value);
    if (value !== 0) addScaled(at(x, j + 1), -value, at(diagonal, 1), size - j - 1);
  }
}

/** x ← L⁻ᵀx */
export function solveUpper(lower: usize, size: i32, x: usize): void {
  for (let j = size - 1; j >= 0; j--) {
    const diagonal = at(lower, j + j * size);
    const rest = get(x, j) - dot(at(diagonal, 1), at(x, j + 1), size - j - 1);
    set(x, j, get(diagonal, 0) === 0 ? 0 : rest / get(diagonal, 0));
  }
}

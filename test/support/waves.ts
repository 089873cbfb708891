/**
 * A small regression problem that any language can make. In R:
 *   i <- 1:120; x <- outer(i, 1:4, function(i, j) sin(i * j * j + j)); x[, 2] <- x[, 1] + x[, 2] / 2
 *   y <- 2 * x[, 1] - x[, 2] + x[, 3]^2 + x[, 4] / 2 + cos(i * i)
 */
import { expect } from 'vitest';
import type { Examples } from '../../shared/methods/learners/learner.js';
import { makeMatrix, submatrix, transpose } from '../../shared/numerics/matrix.js';
import { sequence } from '../../shared/numerics/vector.js';

const rows = Array.from(sequence(120, 1), (i) => {
  const [a, b, c, d] = [1, 2, 3, 4].map((j) => Math.sin(i * j * j + j));
  return [a, a + b / 2, c, d];
});

export const waves: Examples = {
  x: transpose(makeMatrix(4, 120, Float64Array.from(rows.flat()))),
  y: Float64Array.from(rows, ([a, b, c, d], i) => 2 * a - b + c * c + d / 2 + Math.cos((i + 1) ** 2)),
  classes: 0,
};

/** The class of a row is the number of cuts below its y. */
export function cutAt({ x, y }: Examples, ...cuts: number[]): Examples {
  return { x, y: y.map((value) => cuts.filter((cut) => value > cut).length), classes: cuts.length + 1 };
}

export function someRows({ x, y, classes }: Examples, start: number, end: number): Examples {
  return { x: submatrix(x, sequence(end - start, start), sequence(x.columns)), y: y.slice(start, end), classes };
}

export function expectWithin(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(actual, (value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(tolerance);
}

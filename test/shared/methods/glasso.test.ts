import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { solveBlock } from '../../../shared/methods/glasso/ascent.js';
import { componentsOf } from '../../../shared/methods/glasso/components.js';
import { type GlassoFit, graphicalLasso, NoMinimiserError } from '../../../shared/methods/glasso/glasso.js';
import { cholesky, inverse, logDeterminant } from '../../../shared/numerics/cholesky.js';
import { GlassoBlock } from '../../../shared/numerics/glasso-block.js';
import { entry, type Matrix, makeMatrix, transpose } from '../../../shared/numerics/matrix.js';
import { crossProduct } from '../../../shared/numerics/product.js';
import { withScratch } from '../../../shared/numerics/scratch.js';
import { randomMatrix } from '../../support/matrices.js';

const square = (size: number, cell: (i: number, j: number) => number) =>
  makeMatrix(
    size,
    size,
    Float64Array.from({ length: size * size }, (_, at) => cell(at % size, Math.floor(at / size))),
  );

/** Correlations about zero of n cases, which share a factor with the given loading. */
function correlations(n: number, size: number, seed: number, loading = 1): Matrix {
  const { data } = randomMatrix(n, size, seed);
  const factor = randomMatrix(n, 1, seed + 1).data;
  const s = crossProduct(
    makeMatrix(
      n,
      size,
      data.map((value, at) => value + loading * factor[at % n]),
    ),
  );
  return square(size, (i, j) => entry(s, i, j) / Math.sqrt(entry(s, i, i) * entry(s, j, j)));
}

function expectNear(actual: Matrix, expected: ArrayLike<number>, tolerance: number) {
  const errors = actual.data.map((value, at) => Math.abs(value - expected[at]));
  expect(Math.max(...errors)).toBeLessThanOrEqual(tolerance);
}

/** The optimality conditions, on an inverse that the solver did not compute. */
function expectOptimal(fit: GlassoFit, s: Matrix, lambda: number, weights?: Matrix) {
  expect(fit.converged).toBe(true);
  expect(fit.precision).toEqual(transpose(fit.precision));
  const factor = cholesky(fit.precision);
  if (!factor) throw new Error('the precision is not positive definite');
  expect(fit.logDeterminant).toBeCloseTo(logDeterminant(factor), 6);
  const w = inverse(factor);
  expectNear(fit.covariance, w.data, 1e-5);
  const allowed = square(s.rows, (i, j) => {
    const bound = i === j ? 0 : lambda * (weights ? entry(weights, i, j) : 1);
    const theta = entry(fit.precision, i, j);
    const shift = Math.max(-bound, Math.min(bound, entry(w, i, j) - entry(s, i, j)));
    return entry(s, i, j) + (theta === 0 ? shift : Math.sign(theta) * bound);
  });
  expectNear(w, allowed.data, 1e-5);
}

const tolerance = 1e-7;
const RUNS = { seed: 1, numRuns: 150 };
const problems = fc.record({
  n: fc.integer({ min: 3, max: 40 }),
  size: fc.integer({ min: 1, max: 22 }),
  seed: fc.nat(1e6),
  loading: fc.constantFrom(0, 1, 5),
  lambda: fc.constantFrom(0.002, 0.02, 0.1, 0.3, 0.7),
});

describe('the graphical lasso', () => {
  test('agrees with R glasso under a penalty matrix', () => {
    // s <- round(cor(mtcars[, 1:6]), 2); w <- abs(outer(1:6, 1:6, "-")) - 1; diag(w) <- 0; w[2, 3] <- w[3, 2] <- 1e6
    // glasso::glasso(s, 0.05 * w, thr = 1e-13, penalize.diagonal = FALSE)$wi
    const s = makeMatrix(
      6,
      6,
      Float64Array.from([
        1, -0.85, -0.85, -0.78, 0.68, -0.87, -0.85, 1, 0.9, 0.83, -0.7, 0.78, -0.85, 0.9, 1, 0.79, -0.71, 0.89, -0.78,
        0.83, 0.79, 1, -0.45, 0.66, 0.68, -0.7, -0.71, -0.45, 1, -0.71, -0.87, 0.78, 0.89, 0.66, -0.71, 1,
      ]),
    );
    const expected = [
      4.381059, 2.508942, 1.425388, 0, 0, 0.1614144, 2.508942, 4.809785, 0, -1.618718, 0.6909728, 0, 1.425388, 0,
      5.467219, -1.942729, 0.7136281, -1.672353, 0, -1.618718, -1.942729, 3.504882, -0.7051524, -0.0407289, 0,
      0.6909728, 0.7136281, -0.7051524, 2.321383, 1.060738, 0.1614144, 0, -1.672353, -0.0407289, 1.060738, 3.207275,
    ];
    const weights = square(6, (i, j) => (i * j === 2 ? 1e6 : Math.abs(i - j) - 1));
    const { precision } = graphicalLasso(s, 0.05, { weights, tolerance: 1e-9 });
    expectNear(precision, expected, 1e-6);
    expect(Array.from(precision.data, (value) => value === 0)).toEqual(expected.map((value) => value === 0));
    expectNear(graphicalLasso(s, 0.05, { weights }).precision, expected, 0.002);
  });

  test('is optimal with more variables than cases, and with zero and infinite weights', () => {
    const property = fc.property(problems, fc.boolean(), ({ n, size, seed, loading, lambda }, weighted) => {
      const s = correlations(n, size, seed, loading);
      const weight = (i: number, j: number) => (Math.abs(i - j) === 1 ? 0 : [1, 0.5, 3, Infinity][(i * j + seed) % 4]);
      const weights = weighted ? square(size, weight) : undefined;
      expectOptimal(graphicalLasso(s, lambda, { weights, tolerance }), s, lambda, weights);
    });
    fc.assert(property, RUNS);
  });

  test('reaches the same answer from a fit to other data and another penalty', () => {
    const property = fc.property(
      problems,
      problems,
      fc.boolean(),
      ({ n, size, seed, loading, lambda }, other, same) => {
        const s = correlations(n, size, seed, loading);
        const start = graphicalLasso(same ? s : correlations(other.n, size, other.seed, other.loading), other.lambda);
        const cold = graphicalLasso(s, lambda, { tolerance }).precision.data;
        expectNear(graphicalLasso(s, lambda, { start, tolerance }).precision, cold, 1e-5 * Math.max(...cold));
      },
    );
    fc.assert(property, RUNS);
  });

  test('gives the same answer whole as split into components', () => {
    const problem = { s: correlations(30, 24, 3, 0), lambda: 0.35 };
    expect(componentsOf(problem).filter((members) => members.length > 1).length).toBeGreaterThan(1);
    const split = graphicalLasso(problem.s, problem.lambda, { tolerance });
    withScratch((scratch) => {
      const block = new GlassoBlock(problem, [...Array(24).keys()], scratch);
      expectNear(split.precision, solveBlock(block, { tolerance, iterations: 100 })?.precision.data ?? [], 1e-6);
    });
  });

  test('does not depend on units when the weights carry them', () => {
    const s = correlations(20, 9, 4);
    const units = square(9, (i, j) => 1000 ** (i + j - 8));
    const scaled = square(9, (i, j) => entry(s, i, j) * entry(units, i, j));
    const { precision } = graphicalLasso(scaled, 0.1, { weights: units });
    const restored = square(9, (i, j) => entry(precision, i, j) * entry(units, i, j));
    expectNear(restored, graphicalLasso(s, 0.1).precision.data, 1e-9);
  });

  test('inverts S without a penalty, even when it is ill-conditioned', () => {
    const s = correlations(40, 20, 5, 100);
    expectOptimal(graphicalLasso(s, 0, { tolerance }), s, 0);
  });

  test('stays positive definite when it is stopped early, and says so', () => {
    const fit = graphicalLasso(correlations(5, 20, 6, 3), 0.005, { iterations: 1 });
    expect(fit).toMatchObject({ converged: false, iterations: 1 });
    expect(cholesky(fit.precision)).toBeDefined();
  });

  test('solves an indefinite S exactly when the penalty reaches a positive definite matrix', () => {
    // Three equal correlations are positive definite above −0.5.
    const s = square(3, (i, j) => (i === j ? 1 : -0.8));
    expectOptimal(graphicalLasso(s, 0.301, { tolerance }), s, 0.301);
    expect(() => graphicalLasso(s, 0.299)).toThrow(NoMinimiserError);
  });

  test('refuses a singular S without a penalty, a constant variable and a covariance that is not finite', () => {
    expect(() => graphicalLasso(correlations(4, 8, 7), 0)).toThrow(/use a larger lambda/);
    expect(() =>
      graphicalLasso(
        square(2, (i, j) => (i + j === 0 ? 1 : 0)),
        0.1,
      ),
    ).toThrow(/variable 2 to vary/);
    expect(() =>
      graphicalLasso(
        square(2, (i, j) => (i === j ? 1 : NaN)),
        0.1,
      ),
    ).toThrow(/finite covariances/);
  });
});

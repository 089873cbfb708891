import fc from 'fast-check';
import { Matrix as Reference, SingularValueDecomposition, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { gapCells, pathOf, valuesAt } from '../../../shared/methods/imputers/cells.js';
import { softImputer } from '../../../shared/methods/imputers/softimpute.js';
import { svdImputer } from '../../../shared/methods/imputers/svd.js';
import { completeRows } from '../../../shared/methods/low-rank/factors.js';
import { softImpute, softImputePath } from '../../../shared/methods/low-rank/soft-impute.js';
import { type Matrix, makeMatrix } from '../../../shared/numerics/matrix.js';
import { multiply } from '../../../shared/numerics/product.js';
import { Random } from '../../../shared/numerics/random.js';
import { expectClose, randomMatrix, toReference } from '../../support/matrices.js';

const TIGHT = { tolerance: 1e-7 };

function sample(rows: number, columns: number, { rank = 3, noise = 0.5, gaps = 0.3, seed = 1 } = {}) {
  const random = new Random(seed);
  const truth = multiply(randomMatrix(rows, rank, seed), randomMatrix(rank, columns, seed + 1));
  const cells = truth.data.map((value) => (random.uniform() < gaps ? NaN : value + noise * random.normal()));
  return { truth, x: makeMatrix(rows, columns, cells) };
}

const dense = (fit) => multiply(fit.scores, fit.loadings, { transposeA: true });
const filled = (x: Matrix, z: Matrix) =>
  toReference({ ...x, data: x.data.map((value, i) => (Number.isNaN(value) ? z.data[i] : value)) });

/** Z is the minimum exactly when soft-thresholding the SVD of the filled matrix gives Z back. */
function expectMinimum(x: Matrix, lambda: number, fit) {
  expect(fit.converged).toBe(true);
  const svd = new SingularValueDecomposition(filled(x, dense(fit)), { autoTranspose: true });
  const shrunk = Reference.diag(svd.diagonal.map((value) => Math.max(0, value - lambda)));
  expectClose(dense(fit), svd.leftSingularVectors.mmul(shrunk).mmul(svd.rightSingularVectors.transpose()), 1e-6);
}

function setting(x: Matrix) {
  const names = Array.from({ length: x.columns }, (_, j) => `x${j}`);
  const warnings: string[] = [];
  const context = { random: new Random(1), warn: (message: string) => void warnings.push(message) };
  return { data: { x, names, levels: names.map(() => 0) }, context, warnings };
}

function predict(imputer, x: Matrix, points) {
  const { data, context, warnings } = setting(x);
  const values = [];
  pathOf(imputer).predict(data, points, gapCells(x), context, (place, found) => {
    values[place] = found;
  });
  return { values, warnings: warnings.join() };
}

const errorOf = (values: Float64Array, { x, truth }) =>
  Math.sqrt(valuesAt(truth, gapCells(x)).reduce((sum, value, i) => sum + (value - values[i]) ** 2, 0) / values.length);

describe('soft-impute', () => {
  it('reaches the minimum for any shape, share of gaps and lambda', () => {
    const side = fc.integer({ min: 1, max: 25 });
    const check = (rows, columns, gaps, lambda, seed) => {
      const { x } = sample(rows, columns, { gaps, seed });
      expectMinimum(x, lambda, softImpute(x, lambda, TIGHT));
    };
    const [shares, lambdas] = [fc.constantFrom(0, 0.3, 0.8), fc.constantFrom(0.2, 2, 10, 1000)];
    fc.assert(fc.property(side, side, shares, lambdas, fc.nat(1000), check), { seed: 1, numRuns: 40 });
  });

  it('lets the rank grow along a path that is given in any order', () => {
    const { x } = sample(80, 60);
    const lambdas = [0.5, 20, 4];
    const ranks: number[] = [];
    softImputePath(x, lambdas, TIGHT, (place, fit) => {
      expectMinimum(x, lambdas[place], fit);
      ranks[place] = fit.values.length;
    });
    expect(ranks[1]).toBe(3);
    expect(ranks[0]).toBeGreaterThan(30);
  });

  it('completes its own rows, as new rows, with their fitted values', () => {
    const { x } = sample(40, 12);
    const fit = softImpute(x, 2, TIGHT);
    expectClose(completeRows(fit, 2, x), filled(x, dense(fit)), 1e-6);
  });

  it('says when it stops early', () => {
    expect(softImpute(sample(40, 12).x, 1, { ...TIGHT, maxIterations: 2 }).converged).toBe(false);
  });

  it('has default lambdas that do as well as a wide, fine grid', () => {
    const problem = sample(100, 20);
    const bestOf = (lambdas: number[]) => {
      const points = lambdas.map((lambda) => ({ lambda }));
      return Math.min(...predict(softImputer, problem.x, points).values.map((values) => errorOf(values, problem)));
    };
    const fine = Array.from({ length: 40 }, (_, step) => 100 * 0.8 ** step);
    expect(bestOf(softImputer.defaults(setting(problem.x).data, {}).lambda)).toBeLessThan(1.02 * bestOf(fine));
  });

  it('warns of an empty row and of a fit of zero', () => {
    const x = makeMatrix(3, 2, Float64Array.of(0, 0, NaN, 0, 0, NaN));
    const { values, warnings } = predict(softImputer, x, [{ lambda: 1 }]);
    expect([...values[0]]).toEqual([0, 0]);
    expect(warnings).toMatch(/no observed cell.*smaller lambda/);
  });
});

describe('SVD imputation', () => {
  it.each(['all', 'complete'])('recovers a matrix of low rank from %s rows', (basis) => {
    const problem = sample(100, 12, { noise: 0, gaps: 0.15 });
    const { values, warnings } = predict(svdImputer, problem.x, [{ rank: 3, basis }]);
    expect(errorOf(values[0], problem)).toBeLessThan(1e-4);
    expect(warnings).toBe('');
    const { data, context } = setting(problem.x);
    const model = svdImputer.fit(data, { rank: 3, basis }, context);
    expectClose(svdImputer.apply(model, problem.x, context), toReference(problem.truth), 1e-5);
  });

  it("regresses a row on the complete rows' singular vectors, as ml-matrix does", () => {
    const { x } = sample(20, 5, { gaps: 0 });
    x.data[0] = NaN;
    const all = toReference(x);
    const v = new SingularValueDecomposition(all.subMatrix(1, 19, 0, 4)).rightSingularVectors.subMatrix(0, 4, 0, 1);
    const expected = v.mmul(solve(v.subMatrix(1, 4, 0, 1), all.subMatrix(0, 0, 1, 4).transpose())).get(0, 0);
    expect(predict(svdImputer, x, [{ rank: 2, basis: 'complete' }]).values[0][0]).toBeCloseTo(expected, 10);
  });

  it('refuses a rank that the data cannot support, and offers none by default', () => {
    const { x } = sample(30, 20, { gaps: 0.5 });
    const { values } = predict(svdImputer, x, [{ rank: 20 }, { rank: 2, basis: 'complete' }]);
    expect(values[0].message).toContain('at most 19');
    expect(values[1].message).toContain('there are 0');
    expect(svdImputer.defaults(setting(x).data, {})).toEqual({ basis: ['all'], rank: [1, 2, 3, 4] });
  });
});

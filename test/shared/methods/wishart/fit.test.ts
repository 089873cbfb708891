import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Matrix as Reference } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitCovarianceModel } from '../../../../library/covariance-model.js';
import { fitWishart } from '../../../../shared/methods/wishart/fit.js';
import { diagonalStart, randomStart } from '../../../../shared/methods/wishart/starts.js';
import type { Structure } from '../../../../shared/methods/wishart/structure.js';
import {
  expectedMatrix,
  logLikelihood,
  type Study,
  sumTerms,
  totalDf,
} from '../../../../shared/methods/wishart/study.js';
import { rescale } from '../../../../shared/methods/wishart/units.js';
import { cholesky, inverse } from '../../../../shared/numerics/cholesky.js';
import { columnOf, entry, makeMatrix, setEntry, submatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { toReference } from '../../../support/matrices.js';
import { drawStudy, factorCovariance, randomSets } from '../../../support/studies.js';

const CASE = 'test/cases/combine-wishart';
const place = (name: string) => Number(name.slice(1)) - 1;
const cells = readFileSync(`${CASE}/data.csv`, 'utf8')
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => line.split(','));
const studies: Study[] = ['s1', 's2', 's3'].map((name) => {
  const own = cells.filter(([study]) => study === name);
  const whole = makeMatrix(6, 6);
  for (const [, , a, b, value] of own) {
    setEntry(whole, place(a), place(b), Number(value));
    setEntry(whole, place(b), place(a), Number(value));
  }
  const variables = [...new Set(own.map((cell) => place(cell[2])))];
  return { variables, df: Number(own[0][1]), matrix: submatrix(whole, variables, variables) };
});

// S, in the R commands below.
const S = [
  [2, 0.9, 0.7, 0.5, 0.3],
  [0.9, 1.5, 0.6, 0.5, 0.2],
  [0.7, 0.6, 1.2, 0.4, 0.35],
  [0.5, 0.5, 0.4, 1.8, 0.1],
  [0.3, 0.2, 0.35, 0.1, 0.9],
];
const complete: Study = { variables: [0, 1, 2, 3, 4], df: 50, matrix: makeMatrix(5, 5, Float64Array.from(S.flat())) };

function expectNear(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(actual, (value, i) => Math.abs(value - expected[i])))).toBeLessThan(tolerance);
}

function simulate(seed: number, df = 60) {
  const random = new Random(seed);
  const truth = factorCovariance(8, 2, random);
  return randomSets(8, 4, [3, 5], random, true).map((set) => drawStudy(truth, set, df, random));
}

describe('fitWishart, against outside answers', () => {
  it('finds the maximum that SciPy does', () => {
    const { covariance, converged } = fitWishart(studies, 6);
    const { rows } = JSON.parse(readFileSync(`${CASE}/expect.json`, 'utf8')).checks[0];
    expect(converged).toBe(true);
    for (const { a, b, estimate } of rows) expect(entry(covariance, place(a), place(b))).toBeCloseTo(estimate, 4);
  });

  it('matches factanal(covmat = S, factors = 1)$uniquenesses * diag(S)', () => {
    const { uniquenesses } = fitWishart([complete], 5, { structure: { kind: 'factor', factors: 1 } });
    expectNear(uniquenesses ?? [], [1.0013893, 0.7608686, 0.6735142, 1.5155825, 0.7981553], 1e-4);
  });

  it('matches glasso(S, 0.25, penalize.diagonal = FALSE, thr = 1e-12)$wi[1, ]', () => {
    const { precision } = fitWishart([complete], 5, { structure: { kind: 'sparse-precision', lambda: 0.25 } });
    expectNear(columnOf(precision!, 0), [0.61321026, -0.22147906, -0.15958661, -0.04104944, -0.00765599], 1e-7);
  });

  // R: optim(c(2, 0), \(t) minusLoglik(t[1] * t[2]^E), control = list(reltol = 1e-15)), E the lags or their signs.
  it.each([
    ['compound', [2.3664692, -0.0587982, -1521.701862]],
    ['ar1', [2.3662847, -0.1708693, -1511.761012]],
  ] as const)('matches optim for %s', (kind, expected) => {
    const { variance, correlation, loglik } = fitWishart(studies, 6, { structure: { kind } });
    expectNear([variance!, correlation!, loglik], expected, 1e-5);
  });
});

describe('fitWishart, by its properties', () => {
  it.each<Structure>([
    { kind: 'free' },
    { kind: 'sparse-precision', lambda: 0.1 },
    { kind: 'sparse-covariance', lambda: 0.05 },
    { kind: 'factor', factors: 2 },
    { kind: 'compound' },
    { kind: 'ar1' },
  ])('converges for $kind, and never lowers the objective', (structure) => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { trace, converged } = fitWishart(simulate(seed), 8, { structure });
        expect(converged).toBe(true);
        expect(trace.filter((value, i) => value < trace[i - 1] - 1e-7)).toEqual([]);
      }),
      { seed: 1, numRuns: 6, endOnFailure: true },
    );
  });

  it('returns one complete study itself', () => {
    expectNear(fitWishart([complete], 5).covariance.data, complete.matrix.data, 1e-14);
  });

  it('is at least as high as a long plain EM', () => {
    const drawn = simulate(3);
    let plain = diagonalStart(drawn, 8);
    for (let i = 0; i < 1500; i++) plain = expectedMatrix(plain, sumTerms(drawn, plain)!.score, totalDf(drawn));
    const { loglik, trace } = fitWishart(drawn, 8);
    expect(loglik).toBeGreaterThan(logLikelihood(drawn, plain) - 1e-8);
    expect(trace.at(-1)).toBeCloseTo(loglik, 7);
  });

  it('depends on neither the order of studies and variables, nor their units, nor the start', () => {
    const drawn = simulate(3, 300);
    const [reversed, units] = [[7, 6, 5, 4, 3, 2, 1, 0], Float64Array.from({ length: 8 }, (_, i) => 30 ** (i - 4))];
    const changed = drawn.toReversed().map(({ variables, df, matrix }) => ({
      variables: Array.from(variables, (i) => 7 - i),
      df,
      matrix: rescale(
        matrix,
        Float64Array.from(variables, (i) => units[i]),
      ),
    }));
    const { covariance } = fitWishart(changed, 8, { start: randomStart(changed, 8, new Random(1)) });
    const restored = rescale(
      submatrix(covariance, reversed, reversed),
      units.map((unit) => 1 / unit),
    );
    expectNear(restored.data, fitWishart(drawn, 8).covariance.data, 1e-4);
  });

  it('makes unobserved pairs independent given the rest, even round a cycle', () => {
    const random = new Random(2);
    const truth = factorCovariance(5, 1, random);
    const drawn = [
      [0, 1, 4],
      [1, 2],
      [2, 3],
      [3, 0],
    ].map((set) => drawStudy(truth, set, 200, random));
    const precision = inverse(cholesky(fitWishart(drawn, 5).covariance)!);
    expectNear(
      [
        [0, 2],
        [1, 3],
        [4, 2],
        [4, 3],
      ].map(([a, b]) => entry(precision, a, b)),
      [0, 0, 0, 0],
      1e-9,
    );
  });

  it('converges when the studies contradict each other, so that the maximum is singular', () => {
    const pair = (variables: number[], r: number) => ({
      variables,
      df: 50,
      matrix: makeMatrix(2, 2, Float64Array.of(1, r, r, 1)),
    });
    const { covariance, converged } = fitWishart([pair([0, 1], 0.9), pair([1, 2], 0.9), pair([0, 2], -0.9)], 3);
    expect(converged).toBe(true);
    expect(entry(covariance, 0, 1) / entry(covariance, 0, 0)).toBeCloseTo(0.5, 5);
  });

  it('shrinks a singular study only if no other study bounds the likelihood', () => {
    const small = drawStudy(complete.matrix, [0, 1, 2, 3], 2, new Random(1));
    expect(fitWishart([small, complete], 5)).toMatchObject({ shrunk: [], converged: true });
    expect(fitWishart([small], 4)).toMatchObject({ shrunk: [0], converged: true });
  });

  it('meets the conditions for a maximum with a sparse covariance', () => {
    const lambda = 0.04;
    const { covariance } = fitWishart(studies, 6, { structure: { kind: 'sparse-covariance', lambda } });
    const pulls = sumTerms(studies, covariance)!.score.data.map((value) => value / totalDf(studies));
    const wanted = covariance.data.map((cell, i) => {
      if (i % 7 === 0) return 0;
      return cell === 0 ? Math.max(-lambda, Math.min(lambda, pulls[i])) : lambda * Math.sign(cell);
    });
    expectNear(pulls, wanted, 1e-5);
    expect(covariance.data).toContain(0);
  });
});

describe('fitCovarianceModel', () => {
  const variables = ['t1', 't2', 't3', 't4', 't5', 't6'];
  const labelled = studies.map((study) => ({
    variables: Array.from(study.variables, (i) => variables[i]),
    df: study.df,
    matrix: toReference(study.matrix),
  }));
  const covariance = ([variance, r]: number[]) =>
    variables.map((_, i) => variables.map((_, j) => variance * r ** Math.abs(i - j)));
  const model = { variables, covariance, start: [1, 0] };

  it('matches optim for an AR(1) written by hand, as arrays or with ml-matrix', () => {
    const found = fitCovarianceModel(labelled, model);
    expectNear([...found.parameters, found.loglik], [2.3662847, -0.1708693, -1511.761012], 1e-5);
    expect(found.converged).toBe(true);
    expect(fitCovarianceModel(labelled, { ...model, covariance: (at) => new Reference(covariance(at)) })).toEqual(
      found,
    );
  });

  it('says what is wrong', () => {
    const odd = {
      name: 'odd',
      variables: ['t1', 't2'],
      df: 9,
      matrix: [
        [1, 0.5],
        [0.1, 1],
      ],
    };
    expect(() => fitCovarianceModel([odd], model)).toThrow(/study "odd": the matrix is asymmetric/);
    expect(() => fitCovarianceModel([{ ...odd, variables: ['t1', 'x'] }], model)).toThrow(/no variable "x"/);
    expect(() => fitCovarianceModel(labelled, { ...model, start: [1, 2] })).toThrow(/not positive definite/);
    expect(() => fitCovarianceModel(labelled, { ...model, covariance: () => [[1]] })).toThrow(/6 rows of 6/);
  });
});

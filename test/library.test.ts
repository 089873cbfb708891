import { readFileSync } from 'node:fs';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import * as library from '../index.js';

const { correctedGram, emCovariance, graphicalLasso, InputError, poolEstimates } = library;

/** Rows end at a semicolon, and a dot is a gap. */
const rowsOf = (text: string): any[][] =>
  text.split('; ').map((row) => row.split(' ').map((cell) => (cell === '.' ? null : Number(cell))));
const near = (values: number[], digits = 10) => values.map((value) => expect.closeTo(value, digits));

test('the exports are these, and the manual lists each, types too', () => {
  expect(Object.keys(library).sort().join(' ')).toBe(
    'InputError RunError correctedGram dSeparated defineAnalysis defineTask emCovariance fitCovarianceModel fromRows ' +
      'graphicalLasso loadPlugin makeDag oraclePc poolEstimates readResult readTable run toCpdag toRows',
  );
  const exported = [...readFileSync('index.ts', 'utf8').matchAll(/(\w+)(?=,| \})/g)].map(([, name]) => name);
  const [list] = readFileSync('docs/library.md', 'utf8').split('## Methods');
  const listed = list.split('\n').flatMap((line) => line.split('|')[1]?.match(/(?<=`)\w+(?=`)/g) ?? []);
  expect(listed.sort()).toEqual(exported.sort());
});

// mice 3.15.0: pool.scalar(c(1.2, 1.9, 1.4), c(0.3, 0.25, 0.4), n = 22, k = 2)
test("poolEstimates matches R's mice, and has Rubin's df for a large sample", () => {
  const pool = (options?: { df: number }) => poolEstimates(Float64Array.of(1.2, 1.9, 1.4), [0.3, 0.25, 0.4], options);
  const { estimate, se, df, fmi } = pool({ df: 20 });
  expect([estimate, se, df, fmi]).toEqual(near([1.5, 0.7, 6.788711159951252, 0.485783088763584]));
  expect(pool().df).toBeCloseTo(2 * (1 + 1 / 0.547368421052631) ** 2, 10);
  expect(pool({ df: Infinity })).toEqual(pool());
});

// The likelihood factors: x has mean 3 and variance 2, and in the complete rows y = 1 + 0.6x with residual variance 0.8.
test('emCovariance has the closed form of monotone gaps', () => {
  const data = rowsOf('1 2; 2 1; 3 4; 4 3; 5 .');
  const { means, covariance, loglik, converged } = emCovariance(data);
  const normal = (count: number, variance: number) => (-count / 2) * (Math.log(2 * Math.PI * variance) + 1);
  expect([...means, ...covariance.to1DArray(), loglik]).toEqual(
    near([3, 2.8, 2, 1.2, 1.2, 1.52, normal(5, 2) + normal(4, 0.8)], 6),
  );
  expect([converged, emCovariance(data, { iterations: 1 }).converged]).toEqual([true, false]);
  expect(emCovariance(new Matrix(data.map((row) => row.map((cell) => cell ?? NaN)))).means).toEqual(means);
});

// With two variables the covariance is soft-thresholded by its weight times lambda.
test.for([
  [undefined, 0.5],
  [rowsOf('0 2; 2 0'), 0.2],
  [rowsOf('0 Infinity; Infinity 0'), 0],
] as const)('graphicalLasso with weights %j', ([weights, c]) => {
  const fit = graphicalLasso(new Matrix(rowsOf('2 0.8; 0.8 1')), 0.3, { weights, tolerance: 1e-9 });
  expect(fit.covariance.to1DArray()).toEqual(near([2, c, c, 1], 7));
  expect(fit.precision.mul(2 - c * c).to1DArray()).toEqual(near([1, -c, -c, 2], 7));
  expect(fit.precision).toBeInstanceOf(Matrix);
  expect(fit.converged).toBe(true);
});

// Centred, the rows are (−2, −1), (0, 0) and (2, 1), and p is 5/6. The divisors are 2p on the diagonal and 2p² off it.
test('correctedGram divides the plain products by their expected counts', () => {
  const data = rowsOf('1 1; 3 .; 5 3');
  const corners = (on: number, off: number) => near([on, 0, off, 0, 0, 0, off, 0, on]);
  expect(correctedGram(data, { missingness: 'homogeneous' }).to1DArray()).toEqual(corners(3, -3.6));
  expect(correctedGram(data, { missingness: 'none', scale: true }).to1DArray()).toEqual(corners(0.75, -0.75));
  // Rows 1 and 3 are observed with probabilities 1 and 2/3 in the two columns.
  expect(correctedGram(data).to1DArray()).toEqual(corners(3, -45 / 13));
});

test.for<[string, () => unknown]>([
  ['two or more', () => poolEstimates([1], [1])],
  ['found 3 for 2', () => poolEstimates([1, 2], [1, 1, 1])],
  ['variances', () => poolEstimates([1, 2], [1, 0])],
  ['estimates', () => poolEstimates([1, NaN], [1, 1])],
  ['too extreme', () => poolEstimates([1e200, -1e200], [1, 1])],
  ['df', () => poolEstimates([1, 2], [1, 1], { df: 0 })],
  ['array of rows', () => emCovariance([1, 2] as any)],
  ['row 2 has length 1', () => emCovariance(rowsOf('1 2; 3'))],
  ['row 1, column 2 is of type string', () => emCovariance([[1, '2' as any]])],
  ['is Infinity', () => emCovariance([[Infinity]])],
  ['more rows than columns', () => emCovariance(rowsOf('1 2; 3 1'))],
  ['column 2 has no two', () => emCovariance(rowsOf('1 2; 3 2; 4 .'))],
  ['both columns 1 and 2', () => emCovariance(rowsOf('1 .; 2 .; . 1; . 2'))],
  ['predict column 2', () => emCovariance(rowsOf('1 2; 2 4; 3 6; 4 .'))],
  ['"iterations"', () => emCovariance([[1], [2]], { iteration: 3 } as any)],
  ['square', () => graphicalLasso([[1, 0]], 0.1)],
  ['asymmetric', () => graphicalLasso(rowsOf('1 0.5; 0 1'), 0.1)],
  ['is null', () => graphicalLasso(rowsOf('1 .; . 1'), 0.1)],
  ['lambda', () => graphicalLasso([[1]], -1)],
  ['make it 2 × 2', () => graphicalLasso(rowsOf('1 0; 0 1'), 0.1, { weights: [[1]] })],
  ['row 2 has only gaps', () => correctedGram(rowsOf('1 2; . .'))],
  ['too extreme', () => correctedGram([[1e200], [-1e200]])],
  ['more than 5000', () => correctedGram(Array(5001).fill([1]))],
])('bad input is refused: %s', ([words, call]) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(words);
});

import { expect, test } from 'vitest';
import { fisherTest } from '../../../../shared/methods/independence/fisher.js';
import { pairCorrelation } from '../../../../shared/methods/usable-columns.js';
import { correlationReader, correlationTiles } from '../../../../shared/numerics/correlation-tiles.js';
import { readTable } from '../../../../shared/table/read.js';
import { toRows } from '../../../../shared/table/records.js';
import { linearDagColumns } from '../../../support/linear-dag.js';

const testOf = (columns: Float64Array[]) => fisherTest(correlationTiles(columns), columns[0].length);
const simulated = (rows: number, variables: number) => linearDagColumns(rows, variables, 3).map(({ values }) => values);

// d <- na.omit(airquality); r <- -cov2cor(solve(cor(d[v])))[1, 2]; 2 * pnorm(-sqrt(nrow(d) - length(v) - 1) * abs(atanh(r)))
test.each([
  [[0, 2], 1.27497189756167e-13],
  [[1, 2, 3], 0.812296669386685],
  [[0, 4, 2, 3], 0.0151638254252528],
  [[0, 1, 2, 3, 4, 5], 0.0339055709304427],
])('agrees with R on columns %j of airquality', async ([x, y, ...set], expected) => {
  const table = await readTable('examples/airquality.csv');
  const rows = toRows(table).filter((row) => !Object.values(row).includes(null));
  const pair = testOf(table.columns.map(({ name }) => Float64Array.from(rows, (row) => Number(row[name])))).given(set);
  expect(Math.abs(pair(x, y) / expected - 1)).toBeLessThan(1e-10);
  expect(pair(y, x)).toBe(pair(x, y));
});

test('a floor changes no p-value that reaches it', () => {
  const fisher = testOf(simulated(100, 20));
  const all = (floor: number) => Array.from({ length: 17 }, (_, y) => fisher.given([0, 1], floor)(2, y + 3));
  const exact = all(0);
  for (const floor of exact) expect(all(floor)).toEqual(exact.map((p) => (p < floor ? 0 : p)));
});

test('gives NaN for a constant, a variable that the set determines, a collinear set and too few rows', () => {
  const [a, b, c] = simulated(50, 3);
  const fisher = testOf([a, b, c, a.map((value) => 100 * value), a.map(() => 0.1)]);
  expect(fisher.given([])(0, 3)).toBe(0);
  expect(fisher.given([])(0, 4)).toBeNaN();
  expect(fisher.given([3])(0, 1)).toBeNaN();
  expect(fisher.given([0, 3])(1, 2)).toBeNaN();
  expect(testOf(simulated(4, 3)).given([2])(0, 1)).toBeNaN();
});

test.each([
  [20, 1100],
  [5000, 12],
])('the tiles of %i rows and %i columns hold every correlation', (rows, variables) => {
  const columns = simulated(rows, variables);
  const correlation = correlationReader(correlationTiles(columns));
  for (let a = 0; a < variables; a++) {
    const b = (7 * a + 3) % variables;
    expect(correlation(a, b)).toBeCloseTo(pairCorrelation(columns[a], columns[b]).r, 12);
  }
});

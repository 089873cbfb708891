import { describe, expect, it } from 'vitest';
import { gapCells, pathOf, valuesAt, withValues } from '../../../../shared/methods/imputers/cells.js';
import { forestImputer } from '../../../../shared/methods/imputers/forest.js';
import type { Incomplete } from '../../../../shared/methods/imputers/imputer.js';
import { columnOf, type Matrix, makeMatrix, submatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { mean, sequence, variance } from '../../../../shared/numerics/vector.js';
import { expectWithin, waves } from '../../../support/waves.js';

const ROWS = 300;
const context = { random: new Random(1), warn: () => {} };
const point = { trees: 30 };

/** A number, its square, its sine and its third of the range, with a tenth of the cells hidden. */
function sample(seed: number) {
  const random = new Random(seed);
  const u = Array.from({ length: ROWS }, () => 3 * random.uniform() - 1.5);
  const columns = [u, u.map((v) => v * v), u.map(Math.sin), u.map((v) => Math.floor(v + 1.5))];
  const truth = makeMatrix(ROWS, 4, Float64Array.from(columns.flat()));
  const x = { ...truth, data: truth.data.map((value) => (random.uniform() < 0.1 ? Number.NaN : value)) };
  return { truth, data: { x, levels: [0, 0, 0, 3], names: ['u', 'square', 'sine', 'third'] } };
}

function complete(data: Incomplete, at = point): Matrix {
  const cells = gapCells(data.x);
  const results: Matrix[] = [];
  pathOf(forestImputer).predict(data, [at], cells, context, (_, values) => {
    if (values instanceof Error) throw values;
    results.push(withValues(data.x, cells, values));
  });
  return results[0];
}

/** Mean imputation would leave all of a column's variance. */
function expectRecovered(filled: Matrix, x: Matrix, truth: Matrix) {
  expect(x.data.every((value, cell) => Number.isNaN(value) || filled.data[cell] === value)).toBe(true);
  expect(columnOf(filled, 3).every((level) => [0, 1, 2].includes(level))).toBe(true);
  for (const j of [0, 1, 2, 3]) {
    const squares = columnOf(filled, j).map((value, i) => (value - columnOf(truth, j)[i]) ** 2);
    const hidden = squares.filter((_, i) => Number.isNaN(columnOf(x, j)[i]));
    expect(mean(hidden)).toBeLessThan(0.2 * variance(columnOf(truth, j)));
  }
}

describe('forest imputation', () => {
  const { truth, data } = sample(1);

  it('recovers curved relations and levels', () => {
    expectRecovered(complete(data), data.x, truth);
  });

  // scikit-learn 1.2, on the waves' x and y with the same gaps. It grows random trees too, hence the tolerance.
  // IterativeImputer(RandomForestRegressor(1000, max_features=2, min_samples_split=4, random_state=1), max_iter=2)
  it('agrees with scikit-learn', () => {
    const x = makeMatrix(120, 5, Float64Array.from([...waves.x.data, ...waves.y]));
    columnOf(x, 0).fill(Number.NaN, 0, 3);
    columnOf(x, 4).fill(Number.NaN, 3, 6);
    const filled = complete({ x, levels: [0, 0, 0, 0, 0], names: [...'abcdy'] }, { trees: 1000 });
    expectWithin(valuesAt(filled, gapCells(x)), [0.876, -0.392, -0.508, -0.348, 0.631, 0.84], 0.1);
  });

  it('does not depend on the order of the columns', () => {
    const reversed = (x: Matrix) => submatrix(x, sequence(ROWS), [3, 2, 1, 0]);
    const other = { x: reversed(data.x), levels: [3, 0, 0, 0], names: [...data.names].reverse() };
    expect(reversed(complete(other))).toEqual(complete(data));
  });

  it('fills new rows, each on its own', () => {
    const model = forestImputer.fit(data, point, context);
    const fresh = sample(2);
    const filled = forestImputer.apply(model, fresh.data.x, context);
    expectRecovered(filled, fresh.data.x, fresh.truth);
    const head = (x: Matrix) => submatrix(x, sequence(20), sequence(4));
    expect(forestImputer.apply(model, head(fresh.data.x), context)).toEqual(head(filled));
  });

  it('copes with an empty row, a constant and an unused level, and refuses a lone column', () => {
    const x = makeMatrix(3, 2, Float64Array.of(7, 7, Number.NaN, 1, 1, Number.NaN));
    expect([...complete({ x, levels: [0, 2], names: ['a', 'b'] }).data]).toEqual([7, 7, 7, 1, 1, 1]);
    expect(() => complete({ x: submatrix(x, [0, 2], [0]), levels: [0], names: ['a'] })).toThrow('two usable columns');
  });
});

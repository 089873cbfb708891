/** The contract that every registered imputer keeps. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gapCells, pathOf, valuesAt } from '../../../../shared/methods/imputers/cells.js';
import type { Imputer, Incomplete } from '../../../../shared/methods/imputers/imputer.js';
import { imputers } from '../../../../shared/methods/imputers/registry.js';
import { makeMatrix, setEntry, submatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { sequence } from '../../../../shared/numerics/vector.js';
import { decode, encode } from '../../../../shared/protocol/codec.js';

const context = () => ({ random: new Random(1), warn: () => {} });

/** Three related numbers and a factor of three levels. */
function sample(seed: number, rows: number, gapShare: number): Incomplete {
  const random = new Random(seed, rows);
  const x = makeMatrix(rows, 4);
  for (let row = 0; row < rows; row++) {
    const z = random.normal();
    const cells = [z, z + 0.3 * random.normal(), 0.3 * random.normal() - z, Number(z > -0.5) + Number(z > 0.5)];
    for (const [j, cell] of cells.entries()) setEntry(x, row, j, random.uniform() < gapShare ? Number.NaN : cell);
  }
  return { x, levels: [0, 0, 0, 3], names: ['a', 'b', 'c', 'group'] };
}

function middlePoint(imputer: Imputer, data: Incomplete) {
  const candidates = Object.entries(imputer.defaults(data, {}));
  return Object.fromEntries(candidates.map(([name, values]) => [name, values[values.length >> 1]]));
}

describe.each(imputers)('$name', (imputer) => {
  test('a stored model fills new rows one by one as it does together, and changes nothing observed', () => {
    const property = fc.property(fc.nat(), fc.constantFrom(0, 0.15), (seed, gapShare) => {
      const data = sample(seed, 50, gapShare);
      const before = data.x.data.slice();
      const model = decode(encode(imputer.fit(data, middlePoint(imputer, data), context())));
      const { x } = sample(seed, 8, 0.4);
      for (let j = 0; j < 4; j++) setEntry(x, 0, j, Number.NaN);
      const filled = imputer.apply(model, x, context());
      expect(data.x.data).toEqual(before);
      expect(filled.data.every(Number.isFinite)).toBe(true);
      expect(filled.data.map((value, i) => (Number.isNaN(x.data[i]) ? Number.NaN : value))).toEqual(x.data);
      for (let row = 0; row < x.rows; row++) {
        const alone = imputer.apply(model, submatrix(x, [row], sequence(4)), context()).data;
        expect([0, 1, 2]).toContain(alone[3]);
        for (let j = 0; j < 4; j++) expect(alone[j]).toBeCloseTo(submatrix(filled, [row], [j]).data[0], 10);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 4 });
  });

  test('fills a block of rows as it fills them among all rows', () => {
    const data = sample(3, 50, 0.15);
    const predict = (rows: Int32Array) => {
      const emitted: unknown[] = [];
      const cells = gapCells(data.x, rows);
      pathOf(imputer).predict(data, [middlePoint(imputer, data)], cells, context(), (_, got) => emitted.push(got));
      expect(emitted).toEqual([expect.any(Float64Array)]);
      expect(emitted[0]).toHaveLength(valuesAt(data.x, cells).length);
      return [...(emitted[0] as Float64Array)];
    };
    expect([...predict(sequence(20)), ...predict(sequence(30, 20))]).toEqual(predict(sequence(50)));
  });
});

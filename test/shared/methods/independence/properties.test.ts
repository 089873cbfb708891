import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chooseTest, makeTest, type TestName } from '../../../../shared/methods/independence/choose.js';
import { Random } from '../../../../shared/numerics/random.js';
import { type Column, factorColumn, isGap, numberColumn, takeCells } from '../../../../shared/table/table.js';
import { gappyColumns } from '../../../support/gaps.js';

/** Columns of the given types, `n` or `f`, that are independent given the last. */
function forked(types: string, seed: number, share = 0.1, rows = 300): Column[] {
  const random = new Random(seed, types);
  const cause = random.normals(rows).map((value) => (types.endsWith('f') ? Number(value > 0) : value));
  return [...types].map((type, j) => {
    const isCause = j === types.length - 1;
    const cells = Array.from(cause, (value) => {
      if (random.uniform() < share) return Number.NaN;
      if (isCause) return value;
      return type === 'n' ? value + random.normal() : Number(random.uniform() < 1 / (1 + Math.exp(-value)));
    });
    if (type === 'n') return numberColumn(`v${j}`, cells);
    return factorColumn(
      `v${j}`,
      cells.map((cell) => (Number.isNaN(cell) ? null : String(cell))),
    );
  });
}

const pOf = (name: TestName, columns: Column[], set = [2]) => makeTest(name, [columns]).given(set)(0, 1);
const letters = (text: string) => factorColumn(text, [...text]);
const seeds = { seed: 1, numRuns: 10 };

describe.each([
  ['fisher', 'nnn'],
  ['rank', 'nnn'],
  ['g2', 'fff'],
  ['mixed', 'nnf'],
  ['mixed', 'nfn'],
  ['mixed', 'ffn'],
] as const)('%s on %s', (name, types) => {
  test('is symmetric, also when the columns change places', () => {
    const property = fc.property(fc.nat(), (seed) => {
      const [x, y, z] = forked(types, seed);
      const p = pOf(name, [x, y, z]);
      expect(makeTest(name, [[x, y, z]]).given([2])(1, 0)).toBe(p);
      expect(pOf(name, [y, x, z])).toBeCloseTo(p, 8);
    });
    fc.assert(property, seeds);
  });

  test('has uniform p-values under independence', () => {
    const sorted = Float64Array.from({ length: 300 }, (_, seed) => pOf(name, forked(types, seed))).sort();
    const distance = Math.max(...sorted.map((p, i) => Math.abs(p - (i + 0.5) / sorted.length)));
    // Kolmogorov's bound at the 1% level.
    expect(distance).toBeLessThan(1.63 / Math.sqrt(sorted.length));
  });

  test('is unchanged by pooling equal imputations', () => {
    const columns = forked(types, 1, 0);
    expect(makeTest(name, [columns, columns, columns]).given([2])(0, 1)).toBeCloseTo(pOf(name, columns), 10);
  });

  test('cannot be computed from too few rows, or when the set determines a variable', () => {
    for (const share of [0.93, 1]) expect(pOf(name, forked(types, 1, share))).toBeNaN();
    const [x, y] = forked(types, 1);
    expect(pOf(name, [x, y, x])).toBeNaN();
  });

  test.each(name === 'rank' ? [] : [0.05, 0.3])('uses just the complete rows, with %f missing', (share) => {
    const columns = forked(types, 2, share);
    const rows = [...Array(300).keys()].filter((row) => columns.every((column) => !isGap(column, row)));
    const complete = columns.map((column) => takeCells(column, rows));
    expect(pOf(name, columns)).toBeCloseTo(pOf(name, complete), 8);
  });
});

test.each([0, 0.2])('a scan of all pairs agrees with single tests, with %f missing', (share) => {
  const columns = gappyColumns(2100, 70, share).map((column, j) => {
    const values = column.values.map((value, row) =>
      j === 20 ? value * 0 : value + 9 * Math.sin(row * row * (j + 1)),
    );
    return { ...column, values };
  });
  columns[30] = columns[3];
  const fisher = makeTest('fisher', [columns]);
  for (const x of [3, 55, 0]) {
    const scan = fisher.given([]);
    for (let y = x + 1; y < columns.length; y++) {
      const [scanned, single] = [scan(x, y), fisher.given([])(x, y)];
      if (y === 20 || columns[x] === columns[y]) expect([scanned, single]).toEqual([Number.NaN, Number.NaN]);
      else expect(scanned).toBeCloseTo(single, 10);
    }
  }
});

test('a huge value in a deleted row costs no digits', () => {
  const columns = gappyColumns(30, 3, 0);
  columns[1].values[0] = Number.NaN;
  const before = pOf('fisher', columns);
  columns[0].values[0] = 1e9;
  expect(pOf('fisher', columns) / before).toBeCloseTo(1, 10);
});

test('the rank test ignores increasing transformations', () => {
  const columns = gappyColumns(50, 3, 0.1);
  const stretched = columns.map(({ name, values }) => numberColumn(name, values.map(Math.exp)));
  expect(pOf('rank', stretched)).toBe(pOf('rank', columns));
});

test('a stratum in which a factor is constant adds no degrees of freedom to G²', () => {
  const [x, y] = ['aaaaaabbbbbb', 'aaaabbabbbbb'];
  const padded = [`${x}cccc`, `${y}abab`, `${'s'.repeat(12)}tttt`].map(letters);
  expect(pOf('g2', padded)).toBeCloseTo(pOf('g2', [x, y].map(letters), []), 12);
});

test('the mixed test finds factors dependent when one separates the other', () => {
  const [x, , z] = forked('ffn', 1);
  expect(pOf('mixed', [x, x, z])).toBeLessThan(1e-30);
});

describe('chooseTest', () => {
  test.each([
    ['nnn', 'fisher'],
    ['fff', 'g2'],
    ['nfn', 'mixed'],
  ])('picks for %s the test %s', (types, name) => {
    expect(chooseTest('auto', forked(types, 1))).toBe(name);
  });

  test('refuses by name the columns that a test does not suit', () => {
    const columns = forked('nfn', 1);
    expect(() => chooseTest('fisher', columns)).toThrow('test: fisher needs numbers, so it does not suit "v1"');
    expect(() => chooseTest('rank', columns)).toThrow('"v1"');
    expect(() => chooseTest('g2', columns)).toThrow('"v0", "v2"');
  });

  test('lets G² take numeric codes for levels', () => {
    const codes = [0, 0, 0, 1, 1, 1, 0, 1];
    const columns = [numberColumn('x', codes), letters('aaabbbba')];
    expect(chooseTest('g2', columns)).toBe('g2');
    expect(pOf('g2', columns, [])).toBe(pOf('g2', [letters(codes.join('')), columns[1]], []));
  });
});

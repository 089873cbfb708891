import { expect, test } from 'vitest';
import { displayColumn } from '../../../shared/report/format.js';
import { factorColumn, numberColumn } from '../../../shared/table/table.js';

test.each([
  ['n', [1, 20, 1701569003], ['1', '20', '1701569003']],
  ['x', [7.4, 8, Number.NaN], ['7.4', '8.0', 'NA']],
  ['x', [-65.23456, 0.058123], ['-65.2346', '0.0581']],
  ['x', [1234.5678, 1.23456e-7, -Infinity], ['1234.6', '1.23e-7', '-Inf']],
  ['p', [0.04321, 1e-9, 1, Number.NaN], ['0.043', '<0.001', '1.000', 'NA']],
  ['p', [3, 0], ['3', '0']],
])('%s = %j', (name, values, expected) => {
  expect(displayColumn(numberColumn(name, values), 10)).toEqual(expected);
});

test('only the rows shown decide the decimals', () => {
  expect(displayColumn(numberColumn('x', [1, 2, 0.123]), 2)).toEqual(['1', '2']);
});

test('text is one short line that a terminal will not obey', () => {
  const column = factorColumn('x', ['a\n\u001b[2Jb', null, '😀'.repeat(200)]);
  expect(displayColumn(column, 3)).toEqual(['a  [2Jb', 'NA', `${'😀'.repeat(79)}…`]);
});

import { expect, test } from 'vitest';
import { duplicateColumns, usableColumns } from '../../../shared/methods/usable-columns.js';
import { fromRows } from '../../../shared/table/records.js';

const table = fromRows(
  Array.from({ length: 30 }, (_, i) => ({
    inches: Math.sin(i) * 10,
    cm: i % 7 ? Math.round(Math.sin(i) * 2540) / 100 : null,
    year: 1990 + i,
    patient_id: (i * 7) % 30,
    note: `text ${i}`,
    arm: i % 2 ? 'a' : 'b',
    treated: i % 2 === 0,
    site: i % 3 ? 'x' : null,
    blank: null,
  })),
);
const reasons = (...given: string[][]) =>
  usableColumns(table, ...given).setAside.map(({ column, reason }) => `${column.name} ${reason}`);

test('sets aside identifiers, constants and empty columns, with one warning for each kind', () => {
  expect(reasons()).toEqual(['patient_id identifier', 'note identifier', 'site constant', 'blank empty']);
  expect(usableColumns(table).warnings).toHaveLength(3);
  expect(reasons(['blank'], ['note'])).toEqual(['patient_id identifier', 'site constant']);
});

test('refuses an infinite value by row and column, unless the column is excluded', () => {
  const infinite = fromRows([{ x: 1 }, { x: Number.NEGATIVE_INFINITY }]);
  expect(() => usableColumns(infinite)).toThrow('row 2, column "x"');
  expect(usableColumns(infinite, ['x']).usable).toEqual([]);
});

test('finds duplicates in other units and under other labels', () => {
  const groups = duplicateColumns(usableColumns(table).usable);
  expect(groups.map((group) => group.map(({ name }) => name).join())).toEqual(['inches,cm', 'arm,treated']);
});

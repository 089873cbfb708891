import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withPlainNumbers } from '../../../../shared/table/csv/plain-numbers.js';

function read(cell: string) {
  const bytes = Buffer.from(`9.9,${cell}`);
  const batch: any = { rows: 1, width: 2, bytes, starts: Int32Array.of(0, 4), ends: Int32Array.of(3, bytes.length) };
  let found: [number, boolean] | undefined;
  withPlainNumbers(batch, (numbersOf) => {
    const numbers = numbersOf(1);
    found = numbers && [numbers.values[0], numbers.onlyIntegers];
  });
  return found;
}

test('a cell is read exactly as the engine reads it, or left alone', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'01923456789..-e/:é '), minLength: 1, maxLength: 10 });
  fc.assert(
    fc.property(fc.oneof(noise, fc.stringMatching(/^-?\d{0,9}\.?\d{1,8}$/)), (cell) => {
      const plain = /^(0|-?[1-9]\d*|-?(\d+\.\d*|\.\d+))$/.test(cell) && cell.replace('-', '').length <= 15;
      expect(read(cell), cell).toEqual(plain ? [Number(cell), !cell.includes('.')] : undefined);
    }),
    { numRuns: 5000 },
  );
  expect(['', 'NA'].map(read)).toEqual(Array(2).fill([Number.NaN, true]));
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readNumber, Spelling } from '../../../../shared/table/csv/number.js';

const settings = { seed: 1, numRuns: 10_000 };
const digits = (minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength, size: 'max' });
const readsAsTheEngineDoes = (text: string) => Object.is(readNumber(text).value, Number(text));

test('any decimal is rounded as the engine rounds it', () => {
  const exponent = fc.oneof(
    fc.constant(''),
    fc.integer({ min: -30, max: 30 }).map((power) => `e${power}`),
  );
  const parts = fc.tuple(fc.constantFrom('', '-', '+'), digits(1, 12), digits(0, 22), exponent);
  fc.assert(
    fc.property(parts, ([sign, whole, fraction, power]) => readsAsTheEngineDoes(`${sign}${whole}.${fraction}${power}`)),
    settings,
  );
});

test('every double comes back from its shortest and its 17-digit spelling', () => {
  const doubles = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer().map((n) => Math.tan(n)),
  );
  fc.assert(
    fc.property(doubles, (value) => [String(value), value.toPrecision(17)].every(readsAsTheEngineDoes)),
    settings,
  );
});

test('numbers at and beside the middle of two doubles', () => {
  const wholes = fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n });
  const halves = ['.5', '.50000000000001', '.49999999999999', '.5000000000000000000001'];
  fc.assert(
    fc.property(wholes, (whole) => halves.every((half) => readsAsTheEngineDoes(`${whole}${half}`))),
    settings,
  );
});

test.each(['', '-', '.', '-.', '1e', '1e+', 'e5', '1.2.3', '1-2', '0x10', '1 2', 'info', '12E345'])(
  '%j is a word',
  (text) => expect(readNumber(text).spelling).toBe(Spelling.word),
);

test.each([
  ['0', 0, Spelling.integer],
  ['-12', -12, Spelling.integer],
  ['100000000000000000000', 1e20, Spelling.integer],
  ['007', 7, Spelling.identifier],
  ['.5', 0.5, Spelling.decimal],
  ['5.', 5, Spelling.decimal],
  ['1E3', 1000, Spelling.decimal],
  ['-inf', -Infinity, Spelling.decimal],
])('%s is %d', (text, value, spelling) => expect(readNumber(text)).toEqual({ value, spelling }));

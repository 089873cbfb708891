import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../../shared/errors.js';
import { evaluate } from '../../../../shared/table/formula/evaluate.js';
import { parseExpression } from '../../../../shared/table/formula/expression.js';
import { parseFormula } from '../../../../shared/table/formula/formula.js';
import { labelOf, numberLabel } from '../../../../shared/table/formula/label.js';
import { fromRows } from '../../../../shared/table/records.js';
import { cellAt } from '../../../../shared/table/table.js';

const table = fromRows([
  { x: 2, y: 1, arm: 'drug' },
  { x: null, y: 0, arm: 'placebo' },
  { x: -1, y: 3, arm: null },
]);
const parse = (text: string) => parseExpression({ option: 'where', text });

function cells(text: string) {
  const column = evaluate(parse(text), table, { option: 'where', text });
  return [0, 1, 2].map((row) => cellAt(column, row));
}

describe('evaluation', () => {
  test.each([
    ['-x^2 + 2^3^2', [508, null, 511]],
    ['x^0', [1, null, 1]],
    ['12 / y^0 / 2 - 1 - 1', [4, 4, 4]],
    ['(x > 0) * 5', [5, null, 0]],
    ['arm != "drug"', ['FALSE', 'TRUE', null]],
    ['x > 0 & y > 0', ['TRUE', 'FALSE', 'FALSE']],
    ['x > 0 | y > 0', ['TRUE', null, 'TRUE']],
    ['!x > 0', ['FALSE', null, 'TRUE']],
    ['(y > 0) == TRUE', ['TRUE', 'FALSE', 'TRUE']],
    ['factor(x)', ['2', null, '-1']],
  ])('%s', (text, expected) => expect(cells(text)).toEqual(expected));

  test.each([
    ['log(x)', 'log(x) has no value in row 3, where column "x" is -1; log() needs positive values'],
    ['log(y)', 'row 2, where column "y" is 0'],
    ['1 / y', '1/y has no value in row 2'],
    ['arm + 1', 'arm holds text ("drug", "placebo")'],
    ['arm == "durg"', 'no level "durg"; did you mean "drug"?'],
    ['log(x, 2)', 'log() takes one argument'],
    ['constructor(x)', 'no function "constructor"'],
    ['x:y', '":" has no meaning in arithmetic'],
  ])('%s is refused', (text, message) => expect(() => cells(text)).toThrow(message));
});

describe('parsing', () => {
  test.each([
    ['', 'expected a name or a number but found the end (at character 1'],
    ['(x + y', 'expected ")" but found the end (at character 7'],
    ['body mass', 'goes in `backticks` (at character 6'],
    ['`x + y', 'never closed'],
    ['x = 1', 'compare with =='],
    ['0 < x < 1', 'comparisons do not chain'],
    ['1e999', 'too large'],
    ['('.repeat(500), 'nested more than 50 deep'],
    ['x^'.repeat(500), 'nested more than 50 deep'],
    ['x+'.repeat(5000), 'more than 2000 names and operators'],
  ])('refusal %#', (text, message) => expect(() => parse(text)).toThrow(message));

  test('the longest chain that is allowed can be evaluated', () => {
    expect(cells(Array(1000).fill('y').join('+'))).toEqual([1000, 0, 3000]);
  });

  // R 4: as.character(c(1e5, 100001, 1e-4, 0.001, 0.1 + 0.2, -2.5, 0, 1.5e300))
  test('numbers are written as R writes them', () => {
    const labels = [1e5, 100001, 1e-4, 0.001, 0.1 + 0.2, -2.5, 0, 1.5e300].map(numberLabel);
    expect(labels).toEqual(['1e+05', '100001', '1e-04', '0.001', '0.3', '-2.5', '0', '1.5e+300']);
  });

  const piece = fc.constantFrom(
    ...'x y arm . 0 1 2.5 + - * / : ^ ( ) ~ , log( I( factor( == < & ! ` "drug" \\'.split(' '),
  );
  const { sum } = fc.letrec<{ sum: string }>((tie) => ({
    sum: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('x', 'y', '`a b`', '1e5', '.5', '"it\\"s"', 'TRUE'),
      fc.tuple(tie('sum'), fc.constantFrom(...'+-*/^:&|'), tie('sum')).map((parts) => parts.join('')),
      fc.tuple(fc.constantFrom('(', '-(', '!(', 'log('), tie('sum')).map(([open, inner]) => `${open}${inner})`),
    ),
  }));

  test('any text is either understood or refused with a position', () => {
    const texts = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.string({ unit: piece }), sum);
    const property = fc.property(texts, (text) => {
      for (const attempt of [() => cells(text), () => parseFormula({ option: 'model', text: `y ~ ${text}` }, table)]) {
        try {
          attempt();
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect((error as Error).message).toMatch(/at character \d+/);
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  test('a label parses back to the same tree', () => {
    const shape = (text: string) => JSON.stringify(parse(text), (key, value) => (key === 'position' ? 0 : value));
    const property = fc.property(sum, (text) => shape(labelOf(parse(text))) === shape(text));
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

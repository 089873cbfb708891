import { describe, expect, test } from 'vitest';
import { buildDesign } from '../../../../shared/table/formula/design.js';
import { evaluate } from '../../../../shared/table/formula/evaluate.js';
import { parseFormula } from '../../../../shared/table/formula/formula.js';
import { factorColumn } from '../../../../shared/table/table.js';
import { data, dataWith, derived, expectRelative, referenceCases } from '../../../support/models.js';

function design(text: string, table = data, excluded: string[] = []) {
  const source = { option: 'model', text };
  const formula = parseFormula(source, table, excluded);
  const columns = formula.variables.map((variable) => evaluate(variable, table, source));
  return buildDesign(formula, { ...table, columns }, 'model');
}

describe('design matrices', () => {
  test.each(referenceCases('designs'))("$formula is R's model.matrix", ({ formula, names, sums }) => {
    const columns = design(formula);
    expect(columns.map((column) => column.name)).toEqual(names);
    const weighted = columns.map(({ values }) => values.reduce((sum, value, row) => sum + value * (row + 1), 0));
    expectRelative(weighted, sums, 1e-11);
  });

  test("a dot skips the response's columns and the excluded ones", () => {
    const names = design('Surv(time, log(y)) ~ .', data, ['a', 'b', 'event', 'my var']).map((column) => column.name);
    expect(names).toEqual(['(Intercept)', 'x', 'z', 'k', 'count', 'status']);
  });

  test('each column knows its term', () => {
    expect(design('y ~ a * x').map((column) => column.term)).toEqual([-1, 0, 0, 1, 2, 2]);
  });

  test('a gap stays a gap in every column that it enters', () => {
    const table = dataWith(derived('k', 'k', (value, row) => (row === 3 ? Number.NaN : value)));
    const gaps = design('y ~ factor(k) * x', table).map(({ values }) => Number.isNaN(values[3]));
    expect(gaps).toEqual([false, true, true, false, true, true]);
  });

  test('any text may name a column', () => {
    const table = dataWith(derived('__proto__', 'x', Number), derived('a`b', 'z', Number), derived('âge', 'z', Number));
    const names = design('y ~ 0 + `__proto__` + `a\\`b` + âge', table).map((column) => column.name);
    expect(names).toEqual(['`__proto__`', '`a\\`b`', 'âge']);
  });

  test.each([
    ['y ~ x + cuont', 'model: no column "cuont"; did you mean "count"? (at character 9 of "y ~ x + cuont")'],
    ['y ~ . - cuont', 'no column "cuont"'],
    ['y ~ lgo(z)', 'no function "lgo"; did you mean "log"?'],
    ['x + z', 'a formula has a response'],
    ['~ x', 'a formula has a response'],
    ['y ~ x + y', 'y is the response'],
    ['y ~ 2 * x', '2 is not a term; put arithmetic inside I()'],
    ['y ~ x^0.5', '^ needs a whole number'],
    ['y ~ "x"', 'backticks'],
    ['y ~ x + (1 | a)', '"|" cannot join terms'],
    ['y ~ one', '"one" has fewer than two levels'],
    ['y ~ factor(x):factor(y)', /make \d+ coefficients, and 2000 is the most/],
    ['y ~ (. + log(z) + sqrt(z))^20', 'more than 2000 terms'],
  ])('%s is refused', (text, message) => {
    expect(() => design(text, dataWith(factorColumn('one', Array(data.rowCount).fill('same'))))).toThrow(message);
  });
});

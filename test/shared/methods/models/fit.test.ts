import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fitModel } from '../../../../shared/methods/models/fit.js';
import { maximise } from '../../../../shared/methods/models/newton.js';
import { diagonalOf, identity } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { factorColumn, takeRows } from '../../../../shared/table/table.js';
import { data, dataWith, derived, expectRelative, referenceCases, valuesOf } from '../../../support/models.js';

const RESPONSES = [
  ['linear', 'y'],
  ['logistic', 'event'],
  ['poisson', 'count'],
  ['cox', 'Surv(time, status)'],
] as const;
const rowsUpTo = (count: number) => [...Array(count).keys()];

test.each(referenceCases('fits'))('$family: $model matches R', (expected) => {
  const fit = fitModel(data, expected);
  expect(fit).toMatchObject({ terms: expected.terms, completeDf: expected.completeDf, warnings: [] });
  expectRelative(fit.estimates, expected.estimates, 1e-7);
  expectRelative(fit.covariance.data, expected.covariance, 1e-7);
  expectRelative([fit.logLikelihood], [expected.logLikelihood], 1e-10);
});

describe.each(RESPONSES)('%s', (family, response) => {
  const fitOf = (terms: string, table = data) => fitModel(table, { model: `${response} ~ ${terms}`, family });

  test('the order of the rows does not matter', () => {
    const expected = fitOf('x + a').estimates;
    const property = fc.property(fc.nat(), (seed) => {
      expectRelative(
        fitOf('x + a', takeRows(data, new Random(seed).permutation(data.rowCount))).estimates,
        expected,
        1e-9,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });

  test('a timestamp beside tiny numbers loses nothing', () => {
    const table = dataWith(
      derived('stamp', 'z', (z) => 1.7e12 + Math.round(z * 10)),
      derived('tiny', 'x', (x) => x * 1e-12),
    );
    const [plain, scaled] = [fitOf('z + x'), fitOf('stamp + tiny', table)];
    const [estimates, variances] = [plain.estimates.slice(-2), diagonalOf(plain.covariance).slice(-2)];
    expect(scaled.warnings).toEqual([]);
    expectRelative(scaled.estimates.slice(-2), [estimates[0] / 10, estimates[1] * 1e12], 1e-9);
    expectRelative(diagonalOf(scaled.covariance).slice(-2), [variances[0] / 100, variances[1] * 1e24], 1e-9);
  });

  test('a timestamp may interact', () => {
    const table = dataWith(derived('stamp', 'z', (z) => 1.7e9 + 1000 * z));
    expectRelative(fitOf('stamp * x', table).estimates.slice(-1), [fitOf('z * x').estimates.at(-1)! / 1000], 1e-6);
  });

  test('aliased terms are named, and leave the others as they were', () => {
    const aliased = fitOf('x + z + I(x - 3 * z) + I(0 * x + 0.1) + k');
    expect(aliased.warnings).toEqual([expect.stringContaining('"I(x - 3 * z)"'), expect.stringContaining('"I(0 * x')]);
    expect([...aliased.estimates.slice(-3)].map(Number.isNaN)).toEqual([true, true, false]);
    const plain = fitOf('x + z + k');
    expectRelative(aliased.estimates.filter(Number.isFinite), plain.estimates, 1e-10);
    expectRelative(aliased.covariance.data.filter(Number.isFinite), plain.covariance.data, 1e-10);
    expect(aliased.completeDf).toBe(plain.completeDf);
  });

  test('rows with gaps are left out with a warning, and so are the levels that only they have', () => {
    const table = dataWith(
      derived('x', 'x', (x, row) => (row >= 57 ? Number.NaN : x)),
      factorColumn(
        'site',
        rowsUpTo(60).map((row) => (row >= 57 ? 'a' : 'bc'[row % 2])),
      ),
    );
    const gappy = fitOf('x + site', table);
    expect(gappy.warnings).toEqual([expect.stringContaining('leaves out 3 rows with gaps in "x"')]);
    expect(gappy.terms.slice(-2)).toEqual(['x', 'sitec']);
    expect(gappy.estimates).toEqual(fitOf('x + site', takeRows(table, rowsUpTo(57))).estimates);
  });
});

describe('fits that cannot be trusted', () => {
  const few = (from: string, value: number) => derived('flag', from, (own, row) => Number(own === value && row < 30));

  test.each([
    ['complete', 'logistic', 'y > 5 ~ flag', derived('flag', 'y', Number)],
    ['partial', 'logistic', 'status == 2 ~ x + flag', few('status', 2)],
    ['all-zero', 'poisson', 'count ~ x + flag', few('count', 0)],
    ['no-event', 'cox', 'Surv(time, status) ~ x + flag', few('status', 1)],
    ['ordered', 'cox', 'Surv(y, status) ~ flag', derived('flag', 'y', Number)],
  ] as const)('%s separation names the term', (_, family, model, column) => {
    const { warnings, estimates, covariance } = fitModel(dataWith(column), { model, family });
    expect(warnings[0]).toContain('best for "flag" (separation)');
    expect([...estimates, ...covariance.data].every(Number.isFinite)).toBe(true);
  });

  test('an exact fit is a warning', () => {
    expect(fitModel(data, { model: 'I(2 * x + 1) ~ x', family: 'linear' }).warnings[0]).toContain('exactly');
  });

  test('a column that varies only before the first event is aliased', () => {
    const table = dataWith(
      derived('time', 'time', (time, row) => (row === 0 ? 0 : time)),
      derived('status', 'status', (status, row) => (row === 0 ? 1 : status)),
      derived('early', 'x', (_, row) => Number(row === 0)),
    );
    const { warnings } = fitModel(table, { model: 'Surv(time, status) ~ early + x', family: 'cox' });
    expect(warnings).toEqual([expect.stringContaining('"early" is constant')]);
  });

  test("Newton's method reports that it reached its cap", () => {
    const slope = ([x]: Float64Array) => ({ logLikelihood: x, score: Float64Array.of(1), information: identity(1) });
    expect(maximise(slope, new Float64Array(1)).warnings[0]).toContain('did not converge');
  });
});

test('every coding of a status gives the same fit', () => {
  const fitOf = (status: string, table = data) =>
    fitModel(table, { model: `Surv(time, ${status}) ~ x`, family: 'cox' });
  const words = factorColumn(
    'fate',
    [...valuesOf('status')].map((status) => (status === 2 ? 'dead' : 'alive')),
  );
  for (const other of [fitOf('status - 1'), fitOf('status == 2'), fitOf('fate', dataWith(words))]) {
    expect(other).toEqual(fitOf('status'));
  }
  expect(fitOf('1').completeDf).toBe(59);
});

test.each([
  ['linear', 'event ~ x', 'use the family "logistic"'],
  ['linear', 'Surv(time, status) ~ x', 'Surv() needs the family "cox"'],
  ['linear', 'y ~ 0', 'nothing to estimate'],
  ['linear', 'y ~ log(x)', /row \d+, where column "x" is -/],
  ['linear', 'y ~ factor(x) + z + k + count + time + a', 'cannot support'],
  ['linear', 'y ~ I(z * 1e200)', 'rescale it'],
  ['linear', 'y ~ empty', 'column "empty" has no values'],
  ['logistic', 'a ~ x', 'two levels, not 3; name the event with a condition, such as a == "p"'],
  ['logistic', 'status ~ x', /"status" is 2 in row \d+/],
  ['poisson', 'y ~ x', 'needs counts'],
  ['cox', 'time ~ x', 'Surv(time, status)'],
  ['cox', 'Surv(time, count) ~ x', 'a status is 0 and 1'],
  ['cox', 'Surv(time, 0) ~ x', 'no row has an event'],
  ['cox', 'Surv(time, status) ~ I(0 * x)', 'every term is constant'],
] as const)('%s: %s is refused', (family, model, message) => {
  expect(() => fitModel(dataWith(derived('empty', 'x', () => Number.NaN)), { model, family })).toThrow(message);
});

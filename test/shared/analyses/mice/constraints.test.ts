import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { settingsOf } from '../../../../shared/analyses/mice/options.js';
import { makeSetup } from '../../../../shared/analyses/mice/planning.js';
import { runChain } from '../../../../shared/methods/chained/sampler.js';
import { Random } from '../../../../shared/numerics/random.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

const clinics = await readTable('examples/clinics.csv', { types: { pain: ['none', 'mild', 'severe'] } });
const given = toRows(clinics) as any[];
const derived = { bmi: 'weight / (height / 100)^2' };
const applies = { cigarettes: "smoker == 'yes'" };
const everything = {
  bounds: { weight: [60, null], pressure: [110, 150] },
  derived: { a_obese: 'bmi >= 30', ...derived },
  applies,
  predictors: { height: ['weight', 'age'] },
  minCorrelation: 0.1,
  cluster: 'site',
  methods: { cigarettes: 'pmm' },
  model: ['Surv(months, died) ~ pressure + bmi', 'pressure ~ a_obese'],
  family: ['cox', 'linear'],
};

async function impute(options: object, table = clinics, seed = 1) {
  const result = await runInline(mice, table, { m: 2, iterations: 3, ...options }, seed);
  const rows = toRows(result.tables.imputed) as any[];
  const input = toRows(table);
  const filled = (name: string) => rows.filter((row) => input[row['.id'] - 1][name] === null);
  return { ...result, rows, filled };
}

test.for(['pmm', 'linear', 'tree', 'forest', 'twolevel'])('%s keeps to any bounds', async (method) => {
  const property = fc.asyncProperty(fc.integer({ min: 55, max: 90 }), fc.nat(), async (low, seed) => {
    const options = { derived, cluster: 'site', methods: { weight: method }, bounds: { weight: [low, low + 5] } };
    const { filled, rows } = await impute({ ...options, iterations: 1 }, clinics, seed);
    for (const { weight } of filled('weight')) expect(Math.abs(weight - low - 2.5)).toBeLessThanOrEqual(2.5);
    expect(rows.every((row) => [null, row.weight].includes(given[row['.id'] - 1].weight))).toBe(true);
  });
  await fc.assert(property, { numRuns: 3, seed: 1 });
});

test('a bound at the mean of a normal column gives the half-normal mean, where clipping would give half of it', async () => {
  const random = new Random(3);
  const table = fromRows(Array.from({ length: 4000 }, (_, i) => ({ x: i % 7, y: i % 2 ? random.normal() : null })));
  const { filled, warnings } = await impute({ methods: { y: 'linear' }, bounds: { y: [0, null] } }, table);
  const values = filled('y').map(({ y }) => y);
  expect(Math.min(...values)).toBeGreaterThan(0);
  expect(Math.abs(values.reduce((a, b) => a + b) / values.length - Math.sqrt(2 / Math.PI))).toBeLessThan(0.06);
  expect(warnings.join()).toContain('outside its bounds');
});

test('formulas and conditions hold in every imputed row', async () => {
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const { rows, filled } = await impute(everything, clinics, seed);
    for (const { bmi, weight, height } of filled('bmi')) expect(bmi).toBeCloseTo(weight / (height / 100) ** 2, 10);
    expect(rows.filter((row) => row.a_obese !== Number(row.bmi >= 30))).toEqual([]);
    expect(rows.filter((row) => (row.cigarettes !== null) !== (row.smoker === 'yes'))).toEqual([]);
  });
  await fc.assert(property, { numRuns: 4, seed: 1 });
});

test('a derived column predicts others, and never its own inputs', async () => {
  const { tables } = await impute({ derived: everything.derived });
  const users = (name: string) =>
    toRows(tables.predictors).flatMap((row) => (row.predictor === name ? row.column : []));
  for (const name of ['bmi', 'a_obese']) expect(users(name)).toEqual(['cigarettes', 'pain', 'pressure', 'smoker']);
});

test('ordered levels default to ordinal, and numbers in clusters to twolevel', async () => {
  const { tables, warnings } = await impute({ derived, cluster: 'site', model: 'pressure ~ site' });
  const methods = Object.fromEntries(toRows(tables.columns).map(({ column, method }) => [column, method]));
  expect(methods).toMatchObject({ pain: 'ordinal', pressure: 'twolevel', smoker: 'logistic' });
  expect(warnings).toEqual([expect.stringContaining('imputations of "pain", "smoker" ignore "site"')]);
});

test('a gap in the cluster column stays, with a warning', async () => {
  const table = fromRows(toRows(clinics).map((row, i) => (i < 2 ? { ...row, site: null } : row)));
  const { filled, warnings } = await impute({ derived, cluster: 'site' }, table);
  expect(filled('site').map(({ site }) => site)).toEqual([null, null, null, null]);
  expect(filled('pressure').every(({ pressure }) => Number.isFinite(pressure))).toBe(true);
  expect(warnings).toContainEqual(expect.stringContaining('gaps of the cluster column "site" stay empty'));
});

test('a chain under all the constraints continues as if it had never stopped', () => {
  const { plan } = makeSetup(clinics, settingsOf(mice.options.parse(everything)));
  const property = fc.property(
    fc.integer({ min: 1, max: 3 }),
    fc.nat(),
    fc.constantFrom(0, 8),
    (stop, seed, amount) => {
      const shifts = [{ column: 'weight', amount }];
      const from = runChain(clinics, plan, stop, new Random(seed), { shifts });
      expect(runChain(clinics, plan, 4, new Random(seed), { from, shifts })).toEqual(
        runChain(clinics, plan, 4, new Random(seed), { shifts }),
      );
    },
  );
  fc.assert(property, { numRuns: 3, seed: 1 });
});

test('shifts keep to bounds, reach derived columns, and number their models as the pooled table does', async () => {
  const { tables } = await impute({
    derived,
    bounds: { weight: [60, 90] },
    model: ['bmi ~ 1', 'weight > 90 ~ 1'],
    shifts: { weight: [0, 10, 500] },
  });
  const rows = toRows(tables.sensitivity) as any[];
  expect(rows.map(({ model }) => model)).toEqual([1, 1, 1, 2, 2, 2]);
  expect(toRows(tables.pooled)).toMatchObject([rows[0], rows[3]].map(({ model, estimate }) => ({ model, estimate })));
  expect(rows[1].estimate).toBeGreaterThan(rows[0].estimate);
  expect(rows[2].estimate).toBeGreaterThan(rows[1].estimate);
  for (const { estimate } of rows.slice(3))
    expect(estimate).toBeCloseTo(given.filter(({ weight }) => weight > 90).length / given.length, 12);
});

test('a shifted normal draw is truncated, so none lands on a bound', () => {
  const options = mice.options.parse({ derived, methods: { weight: 'linear' }, bounds: { weight: [60, 90] } });
  const { plan } = makeSetup(clinics, settingsOf(options));
  const { columns } = runChain(clinics, plan, 1, new Random(1), { shifts: [{ column: 'weight', amount: 70 }] });
  const { values } = columns.find(({ name }) => name === 'weight')!;
  expect(values.filter((value) => value > 60 && value < 90)).toHaveLength(32);
});

test.for<[object, string]>([
  [{ derived: { a: 'b + 1', b: 'a' } }, '"a" -> "b" -> "a"'],
  [{ derived: { a: 'floor(age)' } }, 'no function "floor"'],
  [{ derived, exclude: ['height'] }, 'needs column "height"'],
  [{ derived, bounds: { bmi: [10, 50] } }, 'also in derived'],
  [{ derived, predictors: { weight: ['bmi'] } }, "feed a column's imputations back"],
  [{ bounds: { weight: [90, 60] } }, 'lower end first'],
  [{ bounds: { weight: [500, 600] } }, 'no observed value of "weight"'],
  [{ bounds: { smoker: [0, 1] } }, 'bound only numbers'],
  [{ applies: { cigarettes: 'age' } }, 'not a condition'],
  [{ applies: { cigarettes: "smoker == 'no'" } }, 'too few different values'],
  [{ methods: { weight: 'twolevel' } }, 'cluster option'],
])('refuses %j', async ([options, words]) => {
  await expect(impute(options)).rejects.toThrow(words);
});

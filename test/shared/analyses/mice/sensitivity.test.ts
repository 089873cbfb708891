import { expect, test } from 'vitest';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { tippingPoints } from '../../../../shared/analyses/mice/tipping.js';
import { figureSection } from '../../../../shared/report/figures/registry.js';
import { readTable } from '../../../../shared/table/read.js';
import { fromRows, toRows } from '../../../../shared/table/records.js';
import { runInline } from '../../../support/inline.js';

const air = await readTable('examples/airquality.csv');
const model = 'Ozone ~ Wind + Temp + Solar.R';
const shifted = (shifts: object, more = {}, table = air) =>
  runInline(mice, table, { m: 5, iterations: 5, model, shifts, ...more });

test("agrees with R mice's delta adjustment", async () => {
  // post <- make.post(airquality); post["Ozone"] <- "imp[[j]][, i] <- imp[[j]][, i] + 40"  # and -40
  // imp <- mice(airquality, m = 200, maxit = 10, post = post, seed = 1)
  // summary(pool(with(imp, lm(Ozone ~ Wind + Temp + Solar.R))))
  const expected = [
    [-62.8176, 27.841],
    [-56.9395, 28.4672],
    [-3.45274, 0.80278],
    [-2.86781, 0.81918],
    [1.53533, 0.29924],
    [1.6251, 0.30562],
    [0.053857, 0.027413],
    [0.057408, 0.028761],
  ];
  const rows = toRows((await shifted({ Ozone: [-40, 40] }, { m: 100 })).tables.sensitivity) as any[];
  for (const [i, [estimate, se]] of expected.entries()) {
    expect(Math.abs(rows[i].estimate - estimate) / se).toBeLessThan(0.2);
    expect(Math.abs(rows[i].se / se - 1)).toBeLessThan(0.06);
  }
});

test('no shift gives the pooled result, and the other tables stay unshifted', async () => {
  const [{ tables }, plain] = await Promise.all([shifted({ Ozone: [30, 0] }), shifted({})]);
  const rows = toRows(tables.sensitivity).filter((row) => row.shift_Ozone === 0);
  expect(toRows(plain.tables.pooled)).toMatchObject(rows.map(({ shift_Ozone, ...row }) => row));
  expect(tables.imputed).toEqual(plain.tables.imputed);
});

test('points share their random numbers, so a mean moves by the shift times the share of gaps', async () => {
  const { tables } = await shifted({ Ozone: 'lin:-10:10:3' }, { model: 'Ozone ~ 1', exclude: ['Solar.R'] });
  const [low, middle, high] = toRows(tables.sensitivity).map(({ estimate }) => Number(estimate));
  expect(middle - low).toBeCloseTo((10 * 37) / 153, 9);
  expect(high - middle).toBeCloseTo((10 * 37) / 153, 9);
});

test('a step across both ends of an interval has two tipping points, and a gap has none', () => {
  const at = (shift: number, estimate: number) => ({
    shifts: [shift],
    estimate,
    lower: estimate - 1,
    upper: estimate + 1,
  });
  expect(tippingPoints([at(0, 2), at(8, -2), at(9, Number.NaN)], 0)).toEqual([
    { shifts: [2], below: 'positive', above: 'unclear' },
    { shifts: [6], below: 'unclear', above: 'negative' },
  ]);
});

test('p is near 0.05 at a tipping point, which the figure marks', async () => {
  const smooth = { model: 'Ozone ~ Solar.R', methods: { Ozone: 'linear', 'Solar.R': 'linear' } };
  const { tables, figures } = await shifted({ Ozone: 'lin:0:300:16' }, smooth);
  const [point] = toRows(tables.tipping);
  expect(point).toMatchObject({ term: 'Solar.R', along: 'Ozone', below: 'positive', above: 'unclear' });
  const again = await shifted({ Ozone: point.shift_Ozone }, smooth);
  expect(Math.abs(Number(toRows(again.tables.sensitivity)[1].p) - 0.05)).toBeLessThan(0.02);
  expect(figureSection(figures.find(({ kind }) => kind === 'bands')!).source).toContain('tips at');
});

test('two columns give heat maps, with the largest shift of the first at the top', async () => {
  const { tables, figures } = await shifted({ Ozone: [0, 500], 'Solar.R': [-9, 0, 9] }, { model: 'Ozone ~ Wind' });
  const slopes = toRows(tables.sensitivity).filter(({ term }) => term === 'Wind');
  expect(figures.find(({ kind }) => kind === 'heatMap')).toMatchObject({
    rows: { labels: ['500', '0'] },
    values: [[Number.NaN, Number.NaN, Number.NaN], slopes.slice(0, 3).map(({ estimate }) => estimate)],
    marked: { row: 1, column: 1 },
  });
});

test('states the size of its grid', () => {
  const options = mice.options.parse({ m: 'auto', shifts: { a: '1:10', b: [1, 2] } });
  expect(mice.sizes?.(options)[0][1]).toBe(20 * 201);
});

test.each([
  [{ ozone: 1 }, {}, 'did you mean "Ozone"'],
  [{ Wind: 1 }, {}, 'has no gaps'],
  [{ kind: 1 }, {}, 'is a factor'],
  [{ flag: 1 }, { methods: { flag: 'logistic' } }, 'as categories'],
  [{ flag: 1 }, { exclude: ['flag'] }, 'no draws to shift'],
  [{ Ozone: 'much' }, {}, 'shifts.Ozone'],
  [{ Ozone: '1:200', flag: '1:200' }, {}, '40000 combinations'],
  [{ Ozone: 1 }, { model: undefined }, 'needs a model'],
])('refuses %j with %j', async (shifts, more, words) => {
  const rows = toRows(air).map((row, i) => ({ ...row, kind: 'ab'[i % 2], flag: i % 7 ? Number(i % 3 > 0) : null }));
  await expect(shifted(shifts, more, fromRows(rows))).rejects.toThrow(words);
});

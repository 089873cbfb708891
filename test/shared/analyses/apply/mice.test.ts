import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodeModelFile, MODEL_FILE, modelFiles } from '../../../../shared/analyses/apply/file.js';
import { Random } from '../../../../shared/numerics/random.js';
import { mean, variance } from '../../../../shared/numerics/vector.js';
import { readTable } from '../../../../shared/table/read.js';
import { impute, type Row, rowsOf, study, train } from './mice-support.js';

const training = study(200, 1, 0.15, ['wgt', 'score', 'region', 'cigs', 'grade']);
const fresh = study(25, 2, 0.3);
const rules = {
  applies: { cigs: "smoker == 'yes'" },
  derived: { bmi: 'wgt / (hgt/100)^2' },
  bounds: { wgt: [65, 75], hgt: [160, null] },
};
const cellsOf = (rows: Row[], id: number, name: string) =>
  Float64Array.from(
    rows.filter((row) => row['.id'] === id),
    (row) => row[name],
  );
const deviation = (values: Float64Array) => Math.sqrt(variance(values));

function expectRules(rows: Row[], given: Row[]) {
  for (const row of rows) {
    const before = given[row['.id'] - 1];
    expect(row.bmi).toBeCloseTo(row.wgt / (row.hgt / 100) ** 2, 10);
    expect(row.cigs !== null).toBe(row.smoker === 'yes');
    if (before.wgt === null) expect(Math.abs(row.wgt - 70)).toBeLessThanOrEqual(5);
    if (before.hgt === null) expect(row.hgt).toBeGreaterThanOrEqual(160);
  }
}

describe.each<[string, Row]>([
  ['the default methods', {}],
  ['linear and ordinal', { methods: { wgt: 'linear', hgt: 'linear', grade: 'ordinal', dead: 'logistic' } }],
  ['trees and forests', { methods: { wgt: 'tree', region: 'forest', hgt: 'forest', smoker: 'tree' } }],
  ['clusters and rules', { cluster: 'site', ...rules }],
  ['a Cox model and screening', { model: 'Surv(time, dead) ~ wgt', family: 'cox', minCorrelation: 0.1, ...rules }],
])('a mice model with %s', (_, options) => {
  it('keeps observed cells, fills the gaps, and treats each row by itself', async () => {
    const model = await train(training, options);
    const { rows } = await impute(model, fresh);
    expect(rows).toHaveLength(2 * fresh.length);
    for (const row of rows) {
      for (const [name, cell] of Object.entries(fresh[row['.id'] - 1])) {
        if (cell !== null) expect(row[name]).toBe(cell);
        else if (name !== options.cluster && !options.applies?.[name]) expect(row[name], name).not.toBeNull();
      }
    }
    if (options.derived) expectRules(rows, fresh);
    for (const ids of [[4], [20, 7, 1]]) {
      const reordered = ids.map((id) => Object.fromEntries(Object.entries(fresh[id - 1]).reverse()));
      for (const row of (await impute(model, reordered)).rows) {
        const id = ids[row['.id'] - 1];
        expect({ ...row, '.id': id }).toEqual(rows[(row['.imp'] - 1) * fresh.length + id - 1]);
      }
    }
  });
});

describe('applying a mice model', () => {
  it('draws from the true conditional distribution when two columns are missing together', async () => {
    const random = new Random(5);
    const rows = Array.from({ length: 2000 }, () => {
      const x = random.normal();
      const y = x + random.normal();
      return { x, y, z: y + random.normal() };
    });
    const model = await train(rows, { m: 4, iterations: 1, methods: { y: 'linear' } });
    const imputed = (
      await impute(
        model,
        rows.slice(0, 500).map(({ x }) => ({ x, y: null, z: null })),
      )
    ).rows;
    const steps = [imputed.map(({ x, y }) => y - x), imputed.map(({ y, z }) => z - y)];
    for (const step of steps.map((values) => Float64Array.from(values))) {
      expect(Math.abs(mean(step))).toBeLessThan(0.1);
      expect(Math.abs(deviation(step) - 1)).toBeLessThan(0.07);
    }
  });

  // R mice 3.15.0, with `new` holding each of the three rows 100 times:
  // mice(rbind(airquality[1:4], new), ignore = 1:453 > 153, method = "norm", m = 40, maxit = 10, seed = 1)
  it("gives the means and deviations of R's mice with ignore, within 0.1 of a deviation", async () => {
    const methods = { Ozone: 'linear', 'Solar.R': 'linear', Wind: 'linear', Temp: 'linear' };
    const air = rowsOf(await readTable('examples/airquality.csv'));
    const model = await train(air, { m: 40, iterations: 5, methods, exclude: ['Month', 'Day'] });
    // Equal rows would get equal draws.
    const given = Array.from({ length: 60 }, (_, i) => [
      { Ozone: null, 'Solar.R': 200, Wind: 8 + 1e-9 * i, Temp: 85 },
      { Ozone: null, 'Solar.R': null, Wind: 12 + 1e-9 * i, Temp: 70 },
      { Ozone: 80 + 1e-9 * i, 'Solar.R': 250, Wind: null, Temp: null },
    ]).flat();
    const { rows } = await impute(model, given);
    for (const [kind, name, centre, spread] of [
      [0, 'Ozone', 60.34, 21.02],
      [1, 'Ozone', 21.25, 21.95],
      [1, 'Solar.R', 163.37, 88.65],
      [2, 'Wind', 7.69, 2.95],
      [2, 'Temp', 85.78, 6.82],
    ] as const) {
      const values = Float64Array.from(
        rows.filter((row) => (row['.id'] - 1) % 3 === kind),
        (row) => row[name],
      );
      expect(Math.abs(mean(values) - centre) / spread, name).toBeLessThan(0.1);
      expect(Math.abs(deviation(values) - spread) / spread, name).toBeLessThan(0.1);
    }
  });

  it('opens a file of version 1, and keeps its rules', async () => {
    const { rows } = await impute(readFileSync('test/shared/analyses/apply/version-1/mice/study.lacuna'), fresh);
    expect(rows).toHaveLength(2 * fresh.length);
    expectRules(rows, fresh);
    for (const { site, cigs, ...cells } of rows) expect(Object.values(cells)).not.toContain(null);
  });

  it('uses the effect of a known cluster, and a fresh one otherwise', async () => {
    const rows = training.map(({ site, hgt, score }) => ({ site: 10 + Number(site[1]), hgt, score }));
    const model = await train(rows, { m: 40, cluster: 'site' });
    const result = await impute(
      model,
      [17, 99].map((site) => ({ site, hgt: 170, score: null })),
    );
    const [known, unknown] = [1, 2].map((id) => cellsOf(result.rows, id, 'score'));
    expect(Math.abs(mean(known) - 21)).toBeLessThan(0.8);
    expect(deviation(known)).toBeLessThan(1.6);
    expect(deviation(unknown)).toBeGreaterThan(5);
    expect(result.warnings.join()).toContain('In 1 row, "site" names no cluster');
  });

  it('reads only the chosen predictors', async () => {
    const rows = training.map(({ hgt, wgt, time }) => ({ hgt, wgt, time }));
    const tall = Array.from({ length: 100 }, (_, i) => ({ hgt: 185, wgt: null, time: 0.5 + i / 100 }));
    const meanWith = async (predictors: object) =>
      mean(Float64Array.from((await impute(await train(rows, { predictors }), tall)).rows, ({ wgt }) => wgt));
    expect(await meanWith({})).toBeGreaterThan(80);
    expect(await meanWith({ wgt: ['time'] })).toBeLessThan(75);
  });

  it('draws duplicates that are both missing from the other columns', async () => {
    const rows = training.map(({ hgt, wgt }) => ({ hgt, inches: hgt / 2.54, wgt }));
    const heavy = Array.from({ length: 50 }, (_, i) => ({ hgt: null, inches: null, wgt: 85 + i / 50 }));
    const imputed = (await impute(await train(rows, {}), heavy)).rows;
    expect(mean(Float64Array.from(imputed, ({ hgt }) => hgt))).toBeGreaterThan(177);
  });

  it('imputes from a few predictors of a wide table', async () => {
    const random = new Random(3);
    const rows = Array.from({ length: 150 }, () => {
      const row = Object.fromEntries(Array.from(random.normals(80), (value, j) => [`x${j}`, value]));
      return { ...row, y: row.x40 + 0.05 * random.normal() };
    });
    const model = await train(rows, { predictors: { y: ['x40'] }, methods: { y: 'linear' } });
    const imputed = (
      await impute(
        model,
        rows.slice(0, 10).map((row) => ({ ...row, y: null })),
      )
    ).rows;
    for (const { x40, y } of imputed) expect(Math.abs(y - x40)).toBeLessThan(0.25);
  });

  it('stores no excluded column or identifier, and carries them through', async () => {
    const rows = training.map((row, i) => ({ ...row, name: `person ${i}` }));
    const model = await train(rows, { exclude: ['region'] });
    expect(Buffer.from(model).toString('latin1')).not.toMatch(/person|north/);
    const result = await impute(model, [{ ...fresh[0], name: 'new', region: null }]);
    expect(result.rows[0]).toMatchObject({ name: 'new', region: null });
    expect(result.warnings.join()).toContain('does not fill "region"');
  });

  it('keeps an unseen level, and refuses by name what it cannot use', async () => {
    const model = await train(training, rules);
    const result = await impute(model, [{ ...fresh[0], region: 'south' }]);
    expect(result.rows[0].region).toBe('south');
    expect(result.warnings.join()).toContain('never had "south"');
    await expect(impute(model, [{ ...fresh[0], smoker: 'once' }])).rejects.toThrow(/"smoker".*"once"/);
    await expect(impute(model, [{ ...fresh[0], bmi: 20 }])).rejects.toThrow(/"bmi".*needs this name/);
    await expect(impute(model, [{ ...fresh[0], '.id': 1 }])).rejects.toThrow(/".id".*needs this name/);
  });

  it('refuses a model whose parts disagree', async () => {
    const saved: any = decodeModelFile(await train(training, {}), 'model');
    saved.data.imputations[0][0][1] = new Float64Array(1);
    await expect(impute(modelFiles(saved)[MODEL_FILE], fresh)).rejects.toThrow('not as this release stores them');
  });
});

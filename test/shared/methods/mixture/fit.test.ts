import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { imputeRows, posteriors } from '../../../../shared/methods/mixture/expect.js';
import { fitMixture } from '../../../../shared/methods/mixture/fit.js';
import { mixtureRows } from '../../../../shared/methods/mixture/mixture.js';
import { MODELS } from '../../../../shared/methods/mixture/models.js';
import { logLikelihoodShift } from '../../../../shared/methods/normal/data.js';
import { multiply } from '../../../../shared/numerics/product.js';
import { numberColumn } from '../../../../shared/table/table.js';
import { expectClose, toReference } from '../../../support/matrices.js';

function read(name: string): number[][] {
  const lines = readFileSync(`test/cases/${name}/data.csv`, 'utf8').trim().split('\n').slice(1);
  const cells = lines.map((line) => line.split(',').map(Number.parseFloat));
  return cells[0].map((_, j) => cells.map((row) => row[j]));
}

const rowsOf = (columns: number[][]) =>
  mixtureRows(
    columns.map((values, j) => numberColumn(`x${j}`, values)),
    columns[0].length,
  );
const iris = read('mixture-models');
const species = { labels: iris[0].map((_, row) => Math.floor(row / 50)) };

// mclust 6.0.0: me(iris[1:4], model, unmap(iris$Species), control = emControl(tol = c(1e-12, 1e-12)))$loglik, and nMclustParams.
const MCLUST = {
  EII: [-401.802176, 15],
  VII: [-384.314095, 17],
  EEI: [-361.425522, 18],
  VEI: [-339.468727, 20],
  EVI: [-340.085581, 24],
  VVI: [-306.860461, 26],
  EEE: [-256.354043, 24],
  VEE: [-237.560163, 26],
  EVE: [-234.140235, 30],
  VVE: [-215.24087, 32],
  EEV: [-214.850379, 36],
  VEV: [-186.073283, 38],
  EVV: [-205.535881, 42],
  VVV: [-180.185477, 44],
};

describe('fitMixture', () => {
  it.each(MODELS.filter((model) => model !== 'VVE'))('agrees with mclust on %s', (model) => {
    const result = fitMixture(rowsOf(iris), { model, k: 3, tolerance: 1e-12 }, species);
    expect([result.status, result.parameters]).toEqual(['converged', MCLUST[model][1]]);
    expect(result.logLikelihood).toBeCloseTo(MCLUST[model][0], 4);
  });

  it('climbs higher than mclust on VVE, with covariances that share their axes', () => {
    const result = fitMixture(rowsOf(iris), { model: 'VVE', k: 3, tolerance: 1e-12 }, species);
    expect([result.status, result.parameters]).toEqual(['converged', MCLUST.VVE[1]]);
    expect(result.logLikelihood).toBeGreaterThan(MCLUST.VVE[0]);
    const [a, b, c] = result.covariances;
    for (const [x, y] of [
      [a, b],
      [a, c],
      [b, c],
    ])
      expectClose(multiply(x, y), toReference(multiply(y, x)));
  });

  it('agrees with the saturated model of lavaan 0.6.14 on incomplete rows', () => {
    const columns = read('mixture-one-component');
    const result = fitMixture(rowsOf(columns), { model: 'VVV', k: 1 }, { labels: columns[0].map(() => 0) });
    expect(result.logLikelihood).toBeCloseTo(-3123.979285, 3);
  });

  it.each(MODELS)('never lowers the likelihood of %s, and reports that of its mixture', (model) => {
    const masks = fc.uniqueArray(fc.nat(599), { minLength: 20, maxLength: 120, size: 'max' });
    for (const kind of ['complete', 'mar', 'mnarz'] as const) {
      const property = fc.property(masks, fc.integer({ min: 2, max: 3 }), (mask, k) => {
        const hidden = new Set(kind === 'complete' ? [] : mask);
        const rows = rowsOf(
          iris.map((values, j) => values.map((x, row) => (hidden.has(4 * row + j) ? Number.NaN : x))),
        );
        const start = { labels: species.labels.map((label, row) => (mask.includes(row) ? row : label) % k) };
        const mechanism = kind === 'mnarz' ? kind : 'mar';
        let last = -Infinity;
        for (const iterations of [1, 2, 3, 4, 5, 8, 13]) {
          const result = fitMixture(rows, { model, k, mechanism, iterations }, start);
          expect(result.logLikelihood).toBeGreaterThanOrEqual(last - 1e-8);
          last = result.logLikelihood;
          expect((posteriors(rows, result)?.logLikelihood ?? Number.NaN) + logLikelihoodShift(rows)).toBeCloseTo(
            last,
            7,
          );
        }
      });
      fc.assert(property, { seed: 1, numRuns: 3 });
    }
  });

  it.each(['VVI', 'EEE'] as const)('finds each cluster’s rate of gaps under %s, and fills them', (model) => {
    const apart = iris.map((values) => values.map((x, row) => x + 20 * species.labels[row]));
    apart[1] = apart[1].map((x, row) => (row % 50 < 10 * species.labels[row] ? Number.NaN : x));
    const rows = rowsOf(apart);
    const result = fitMixture(rows, { model, k: 3, mechanism: 'mnarz', mnarColumns: [1] }, species);
    for (const k of [0, 1, 2]) expect(result.gaps?.rates[k]).toBeCloseTo(0.2 * k, 8);
    expect(result.parameters).toBe(MCLUST[model][1] + 3);
    const filled = imputeRows(rows, result)?.data ?? [];
    expect(rows.values.data.every((x, i) => Number.isNaN(x) || x === filled[i])).toBe(true);
    expect(Math.abs(rows.centres[1] + rows.scales[1] * filled[4 * 100 + 1] - 43)).toBeLessThan(1);
  });

  it.each([1e-9, 1, 1e9])('reports a cluster of tied values as collapsed, in units of %d', (unit) => {
    const rows = rowsOf([iris[0].map((x, row) => unit * (row < 50 ? 5 : x))]);
    const labels = species.labels.map((label, row) => (row === 60 ? 0 : Math.min(1, label)));
    expect(fitMixture(rows, { model: 'V', k: 2 }, { labels }).status).toBe('collapsed');
    expect(fitMixture(rows, { model: 'E', k: 2 }, { labels }).status).toBe('converged');
  });

  it('keeps its precision when clusters are very far apart', () => {
    const shifted = (by: number) => rowsOf(iris.map((values) => values.map((x, row) => x + by * species.labels[row])));
    const [near, far] = [30, 1e5].map((by) => fitMixture(shifted(by), { model: 'VVV', k: 3 }, species));
    expect(far.logLikelihood).toBeCloseTo(near.logLikelihood, 5);
  });
});

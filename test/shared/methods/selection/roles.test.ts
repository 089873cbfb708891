import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { posteriors } from '../../../../shared/methods/mixture/expect.js';
import { fitMixture } from '../../../../shared/methods/mixture/fit.js';
import { mixtureRows } from '../../../../shared/methods/mixture/mixture.js';
import { MODELS } from '../../../../shared/methods/mixture/models.js';
import { logLikelihoodShift, rowsInUnits } from '../../../../shared/methods/normal/data.js';
import { quickCompletion } from '../../../../shared/methods/selection/completion.js';
import { continueFit, fitJointly } from '../../../../shared/methods/selection/joint-fit.js';
import { narrowSums } from '../../../../shared/methods/selection/maximise.js';
import { type Problem, REGRESSION_FORMS, type Structure } from '../../../../shared/methods/selection/model.js';
import { assignRoles, problemOf, type RoleOptions } from '../../../../shared/methods/selection/roles.js';
import { freshPartition, weightedSums } from '../../../../shared/methods/selection/scan.js';
import { Random } from '../../../../shared/numerics/random.js';
import { type NumberColumn, numberColumn } from '../../../../shared/table/table.js';
import { DESIGN_1, DESIGN_2, simulate, withGaps } from '../../../support/sruw.js';

const OPTIONS: RoleOptions = {
  k: 4,
  model: 'VVI',
  mechanism: 'mnarz',
  selection: 'joint',
  patience: 3,
  regressionForms: ['spherical', 'diagonal'],
  independentForms: ['spherical', 'diagonal'],
};
const ROLES: Structure = {
  clustering: [0, 1, 2],
  regressors: [0, 1],
  redundant: [3, 4],
  independent: [5, 6],
  regressionForm: 'diagonal',
  independentForm: 'diagonal',
};

function rawRows(columns: readonly NumberColumn[]) {
  const centres = new Float64Array(columns.length);
  return rowsInUnits(columns, columns[0].values.length, { centres, scales: centres.map(() => 1) });
}

function fitFromKMeans(problem: Problem, structure: Structure, steps: number) {
  const all = problem.columns.map((_, j) => j);
  const filled = { ...problem.values, data: problem.values.data.map((value) => value || 0) };
  const wide = weightedSums(filled, freshPartition(problem, filled, all, new Random(1)));
  const { clustering, redundant, regressionForm } = structure;
  const start =
    regressionForm === 'full'
      ? narrowSums(problem, wide, all, [...clustering, ...redundant], [])
      : narrowSums(problem, wide, all, clustering, redundant);
  return fitJointly(problem, structure, start, { steps, gain: 1e-10 });
}

describe('the joint fit', () => {
  it('never lowers the likelihood in a plain step, for any model and form', () => {
    let fitted = 0;
    const property = fc.property(
      fc.nat(),
      fc.constantFrom(...MODELS),
      fc.constantFrom(...REGRESSION_FORMS),
      (seed, model, regressionForm) => {
        const random = new Random(seed);
        const { columns } = withGaps(simulate(DESIGN_1, 120, random), 'mnar', 0.25, random);
        const problem = problemOf(mixtureRows(columns, 120), { ...OPTIONS, k: 2, model });
        let fit = fitFromKMeans(problem, { ...ROLES, regressionForm }, 1);
        for (let step = 0; fit && step < 8; step++, fitted++) {
          const next = continueFit(problem, fit, { steps: 1, gain: 0 });
          if (next) expect(next.logLikelihood).toBeGreaterThan(fit.logLikelihood - 1e-8);
          fit = next;
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
    expect(fitted).toBeGreaterThan(400);
  });

  // R: i <- 1:40 and the columns below. -BIC(lm(y ~ 1)) summed over x1, x2 and w is the first figure. The second is
  // -BIC(lm(u1 ~ x1 + x2)) - BIC(lm(u2 ~ x1 + x2)), with u1 among the regressors of u2 for the full form.
  it.each([
    ['diagonal', -233.6893141445],
    ['full', -207.4628591144],
  ] as const)("has the BIC of R's lm on complete rows, with %s errors", (regressionForm, regression) => {
    const formulas = [
      (i) => Math.sin(i),
      (i) => Math.cos(2 * i),
      (i) => 1 + 2 * Math.sin(i) + Math.sin(3 * i),
      (i) => Math.sin(i) - Math.cos(2 * i) + Math.cos(5 * i) + Math.sin(3 * i),
      (i) => Math.cos(7 * i),
    ] satisfies ((i: number) => number)[];
    const columns = formulas.map((formula, j) =>
      numberColumn(
        String(j),
        Float64Array.from({ length: 40 }, (_, i) => formula(i + 1)),
      ),
    );
    const structure = { ...ROLES, clustering: [0, 1], redundant: [2, 3], independent: [4], regressionForm };
    const fit = fitFromKMeans(problemOf(rawRows(columns), { ...OPTIONS, k: 1 }), structure, 5);
    expect(fit?.bic).toBeCloseTo(-279.248249803 + regression, 7);
  });

  it('is BICclust + BICreg + BICindep on complete rows', () => {
    const { columns, labels } = simulate(DESIGN_1, 400, new Random(2));
    const clusteringBic = (k: number) => {
      const fit = fitMixture(
        rawRows(columns.slice(0, 3)),
        { k, model: 'VVI', tolerance: 1e-13 },
        { labels: labels.map((label) => label % k) },
      );
      return 2 * fit.logLikelihood - fit.parameters * Math.log(400);
    };
    const [one, four] = [1, 4].map(
      (k) => fitFromKMeans(problemOf(rawRows(columns), { ...OPTIONS, k }), ROLES, 500)?.bic ?? Number.NaN,
    );
    expect(four - clusteringBic(4)).toBeCloseTo(one - clusteringBic(1), 4);
  });
});

describe('assignRoles', () => {
  it.each([
    {
      design: DESIGN_1,
      ranking: [0, 1, 2, 3, 4, 5, 6],
      change: { regressionForms: REGRESSION_FORMS },
      expected: { clustering: [0, 1, 2], regressors: [0, 1], independent: [5, 6], regressionForm: 'full' },
    },
    {
      design: DESIGN_1,
      ranking: [0, 1, 2, 3, 4, 5, 6],
      change: { selection: 'decoupled' as const },
      expected: { clustering: [0, 1, 2], independent: [5, 6] },
    },
    {
      design: DESIGN_2,
      ranking: [8, 6, 3, 12, 2, 4, 5, 7, 9, 10, 11, 13, 0, 1],
      change: {},
      expected: { clustering: [0, 1], regressors: [0, 1], independent: [11, 12, 13] },
    },
  ])('finds the roles from the ranking $ranking with $change', ({ design, ranking, change, expected }) => {
    const random = new Random(3);
    const { columns } = withGaps(simulate(design, 800, random), 'mnar', 0.1, random);
    const rows = mixtureRows(columns, 800);
    const selection = assignRoles(rows, quickCompletion(columns, 800), ranking, { ...OPTIONS, ...change }, random);
    if (!selection) throw new Error('every fit collapsed');
    expect(selection.structure).toMatchObject(expected);
    // The plain mixture's E-step shares no code with the low-rank one.
    const plain = (posteriors(rows, selection.fit)?.logLikelihood ?? Number.NaN) + logLikelihoodShift(rows);
    expect(selection.fit.logLikelihood).toBeCloseTo(plain, 6);
  });
});

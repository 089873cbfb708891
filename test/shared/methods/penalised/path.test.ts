import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Examples, Learner } from '../../../../shared/methods/learners/learner.js';
import {
  elasticnet,
  lasso,
  linear,
  logistic,
  multinomial,
  ridge,
} from '../../../../shared/methods/learners/penalised.js';
import { defaultLambdas, fitPath, type LinearModel, predictLinear } from '../../../../shared/methods/penalised/path.js';
import type { Point } from '../../../../shared/methods/tuning/parameter.js';
import { columnOf, entry, makeMatrix } from '../../../../shared/numerics/matrix.js';
import { Random } from '../../../../shared/numerics/random.js';
import { dot, mean } from '../../../../shared/numerics/vector.js';
import { randomMatrix } from '../../../support/matrices.js';
import { cutAt, expectWithin, someRows, waves } from '../../../support/waves.js';

function fitted(learner: Learner<LinearModel>, examples: Examples, point: Point) {
  const warnings: string[] = [];
  const model = learner.fit(examples, point, { random: new Random(1), warn: (text) => warnings.push(text) });
  return { model, warnings, coefficients: model.coefficients.data };
}

/** Column 1 repeats column 0, column 2 is constant, and column 3 is in large units. */
function awkward(rows: number, columns: number, seed: number): Examples {
  const x = randomMatrix(rows, columns, seed);
  const y = columnOf(x, 0).map((value, i) => value + entry(x, i, 1) + entry(x, i, 3));
  columnOf(x, 1).set(columnOf(x, 0));
  columnOf(x, 2).fill(0.1);
  columnOf(x, 3).set(columnOf(x, 3).map((value) => 30 * value + 5));
  return { x, y, classes: 0 };
}

/** The largest breach of the Karush-Kuhn-Tucker conditions, from the predictions alone. */
function breach({ x, y, classes }: Examples, model: LinearModel, lambda: number, alpha: number): number {
  const prediction = predictLinear(model, x);
  const breaches = Array.from({ length: model.coefficients.columns }, (_, column) => {
    const k = classes === 2 ? 1 : column;
    const errors = y.map((value, i) => entry(prediction, i, k) - (classes === 0 ? value : Number(value === k)));
    const slopes = columnOf(model.coefficients, column).slice(1);
    const each = slopes.map((slope, j) => {
      const gradient = dot(columnOf(x, j), errors) / x.rows + lambda * (1 - alpha) * slope;
      return slope === 0 ? Math.abs(gradient) - lambda * alpha : Math.abs(gradient + Math.sign(slope) * lambda * alpha);
    });
    return Math.max(Math.abs(mean(errors)), ...each);
  });
  return Math.max(...breaches);
}

describe('penalised regression', () => {
  // glmnet 4.1.6: coef(glmnet(x, y, family, alpha, lambda = 0.02, standardize = FALSE, thresh = 1e-20)), and lm(y ~ x).
  // scikit-learn 1.2: ElasticNet(alpha=.02, l1_ratio=.5, tol=1e-14) and Ridge(alpha=120 * .02).
  it.each([
    [linear, waves, [0.5566976, 2.1557345, -1.1903459, -0.026689471, 0.48746312]],
    [lasso, waves, [0.5583335, 1.7968885, -0.86816014, 0, 0.44871609]],
    [elasticnet, waves, [0.55850272, 1.73821239, -0.82396365, -0.00412983, 0.45905104]],
    [ridge, waves, [0.55865767, 1.69402095, -0.79251431, -0.02218304, 0.46794689]],
    [logistic, cutAt(waves, 0.5), [0.16410793, 2.0663793, -0.5688346, 0, 0.92785986]],
    [
      multinomial,
      cutAt(waves, 0, 1),
      [
        [-0.15344715, -1.2158357, 0.37065456, 0, -0.12573387],
        [0.19834305, 0, 0, 0.21124563, 0],
        [-0.044895901, 1.4691415, -0.19705064, -0.096778242, 0.80877251],
      ].flat(),
    ],
  ])('matches its peer: case %#', (learner, examples, expected) => {
    const point = { ...(learner !== linear && { lambda: 0.02 }), ...(examples.classes > 0 && { alpha: 0.5 }) };
    const { coefficients, warnings } = fitted(learner, examples, point);
    expectWithin(coefficients, expected, 2e-7);
    expect(warnings).toEqual([]);
  });

  it('meets the KKT conditions along a path, on tall, wide, collinear and separated data', () => {
    const shape = fc.tuple(fc.integer({ min: 20, max: 60 }), fc.integer({ min: 4, max: 90 }), fc.nat());
    const cuts = fc.constantFrom<number[]>([], [0], [-0.7, 0.7]);
    const property = fc.property(shape, cuts, fc.constantFrom(0, 0.3, 1), (size, at, alpha) => {
      const examples = at.length === 0 ? awkward(...size) : cutAt(awkward(...size), ...at);
      const lambdas = [0.01, 1, 1e-5, 0.1];
      const breaches: number[] = [];
      fitPath(examples, lambdas, alpha, expect.unreachable, (index, model) => {
        breaches[index] = breach(examples, model as LinearModel, lambdas[index], alpha);
      });
      expectWithin(breaches, [0, 0, 0, 0], 1e-7);
    });
    fc.assert(property, { numRuns: 50, seed: 1 });
  });

  it('starts the default grid where the first slope leaves zero', () => {
    const [largest] = defaultLambdas(waves, 1);
    const count = (lambda: number) => fitted(lasso, waves, { lambda }).coefficients.filter(Boolean).length - 1;
    expect([count(1.01 * largest), count(0.99 * largest)]).toEqual([0, 1]);
  });

  it('without a penalty, drops dependent features, and refuses wide data', () => {
    const { coefficients, warnings } = fitted(linear, awkward(30, 5, 1), {});
    expect([coefficients[2], coefficients[3]]).toEqual([0, 0]);
    expect(warnings).toEqual([expect.stringContaining('depend on earlier ones')]);
    expect(() => fitted(linear, awkward(10, 20, 1), {})).toThrow('10 rows cannot determine 21 coefficients');
  });

  it('without a penalty, warns of separation and still predicts', () => {
    const examples = cutAt({ ...waves, y: columnOf(waves.x, 0) }, 0);
    const { model, warnings } = fitted(logistic, examples, { lambda: 0 });
    expect(warnings).toEqual([expect.stringContaining('separated')]);
    expectWithin(columnOf(predictLinear(model, waves.x), 1), examples.y, 1e-6);
  });

  it('gives no probability to a class that training lacks', () => {
    const two = cutAt(waves, 0.5);
    const gapped = { ...two, y: two.y.map((label) => 2 * label), classes: 3 };
    const three = predictLinear(fitted(multinomial, gapped, { lambda: 0.02 }).model, waves.x);
    const expected = predictLinear(fitted(logistic, two, { lambda: 0.02 }).model, waves.x);
    expectWithin(columnOf(three, 1), new Float64Array(120), 0);
    expectWithin(columnOf(three, 2), columnOf(expected, 1), 1e-12);
  });

  it('fits a constant target, or no features, with the intercept', () => {
    expect([...fitted(lasso, { ...waves, y: waves.y.map(() => 0.1) }, { lambda: 1 }).coefficients]).toEqual([
      0.1, 0, 0, 0, 0,
    ]);
    expect([...fitted(ridge, { ...waves, x: makeMatrix(120, 0) }, { lambda: 1 }).coefficients]).toEqual([
      mean(waves.y),
    ]);
  });

  it('says why classes do not suit', () => {
    expect(() => fitted(logistic, cutAt(waves, 0, 1), { lambda: 1 })).toThrow('use multinomial');
    expect(() => fitted(logistic, someRows(cutAt(waves, 0), 0, 1), { lambda: 1 })).toThrow('only one class');
  });
});

import { Matrix as Reference, SVD } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { centredOn } from '../../../../shared/methods/hybrid/axes.js';
import { findComponents } from '../../../../shared/methods/hybrid/components.js';
import {
  fitModel,
  type Preparation,
  predictSubjects,
  prepareSources,
  projectSubjects,
  sourceFunctions,
} from '../../../../shared/methods/hybrid/hybrid.js';
import { fitResponse } from '../../../../shared/methods/hybrid/response.js';
import { centresOf, fitSource, type Source, sourceScores } from '../../../../shared/methods/hybrid/source.js';
import { columnOf, type Matrix, makeMatrix, scaleColumns, submatrix } from '../../../../shared/numerics/matrix.js';
import { dot, mean, sequence } from '../../../../shared/numerics/vector.js';
import { hybridSubjects, withAbsent } from '../../../support/hybrid-subjects.js';
import { expectClose, randomMatrix, toReference } from '../../../support/matrices.js';

const N = 80;
const SMALL = { image: [12, 8], curve: 40, plain: 12, sigma: 0.03 };
const subjects = hybridSubjects(N, 1, SMALL);
const gappy = withAbsent(subjects.sources, (i, j) => i % 10 === j || i % 20 === j + 1);
const rowsOf = (x: Matrix, rows: ArrayLike<number>) => submatrix(x, rows, sequence(x.columns));

function train(sources: readonly Source[], options: Partial<Preparation> = {}, count = 3) {
  const warnings: string[] = [];
  const warn = (warning: string) => warnings.push(warning);
  const preparation = { variance: 0.9, scale: true, imputation: 'cmi', ...options } as const;
  const { projection, blocks } = prepareSources(sources, preparation, warn);
  const components = findComponents(blocks, 0.5, count);
  const model = fitModel(projection, components, count, { y: subjects.y, classes: 0 }, warn);
  const predict = (rows: ArrayLike<number> = sequence(N)) =>
    predictSubjects(
      model,
      projectSubjects(
        projection,
        sources.map(({ values }) => rowsOf(values, rows)),
      ),
    );
  return { components, model, predict, warnings };
}

describe('a source', () => {
  it.each([5, 40])('of %i columns has the scores of a weighted SVD', (columns) => {
    const values = randomMatrix(15, columns);
    const weights = Float64Array.from(sequence(columns, 1));
    const weighted = scaleColumns(centredOn(values, centresOf(values)), weights.map(Math.sqrt));
    const squares = new SVD(toReference(weighted), { autoTranspose: true }).diagonal.map((d) => d * d);
    const total = squares.reduce((sum, square) => sum + square);
    const basisAt = (variance: number) => fitSource({ name: 'a', values, weights }, { variance, scale: true });
    expect(basisAt(1).axes.columns).toBe(Math.min(columns, 14));
    expect(basisAt(squares[0] / total).axes.columns).toBe(1);
    const scores = toReference(sourceScores(basisAt(squares[0] / total + 1e-6), values));
    const expected = Reference.diag(squares.slice(0, 2)).mul(15 / total);
    expect(scores.transpose().mmul(scores).sub(expected).norm()).toBeLessThan(1e-10);
  });

  it.each([
    [[0.1, 0.1, 0.1], /"a" is the same for every/],
    [[1, Number.NaN, Number.NaN], /fewer than 2/],
    [[1e200, 0, 1], /too large/],
  ])('of %j is refused', (values, message) => {
    const source = { name: 'a', values: makeMatrix(3, 1, Float64Array.from(values)) };
    expect(() => fitSource(source, { variance: 1, scale: false })).toThrow(message);
  });
});

describe.each(['cmi', 'mbi'] as const)('with absent sources and %s', (imputation) => {
  const { components, predict, warnings } = train(gappy, { imputation });

  it('training rows return F', () => {
    expectClose(predict().scores, toReference(components.scores), 1e-12);
    expect(warnings).toEqual([]);
  });

  it('a prediction does not depend on the other subjects', () => {
    const together = predict().predictions.data;
    for (const i of sequence(22)) expect(predict([i]).predictions.data[0]).toBe(together[i]);
  });

  it('scale removes the units of a source', () => {
    const [image, ...others] = gappy;
    const values = { ...image.values, data: image.values.data.map((value) => 1e6 * value + 7) };
    expectClose(
      train([{ ...image, values }, ...others], { imputation }).components.scores,
      toReference(components.scores),
    );
  });
});

describe('the model', () => {
  it("predicts through the functions on the sources' own columns", () => {
    const { model, components, predict } = train(subjects.sources);
    const parts = sourceFunctions(model, components).map(({ coefficients }, j) => {
      const { centre, weights } = model.projection.bases[j];
      return toReference(scaleColumns(centredOn(subjects.sources[j].values, centre), weights)).mmul(
        toReference(coefficients),
      );
    });
    expectClose(predict().predictions, parts.reduce((a, b) => a.add(b)).add(mean(subjects.y)));
  });

  it('recovers the components and loadings of subjects without noise', () => {
    const truth = hybridSubjects(N, 1, { ...SMALL, curve: 2000, sigma: 0 });
    const { model, components } = train(truth.sources, { variance: 1 }, 10);
    const signs = Array.from(sequence(10), (m) =>
      Math.sign(dot(columnOf(components.scores, m), columnOf(truth.components, m))),
    );
    // The polynomials are orthonormal on the grid only to about 1e-4.
    expectClose(scaleColumns(components.scores, signs), toReference(truth.components), 1e-3);
    for (const [j, { loadings }] of sourceFunctions(model, components).entries()) {
      expectClose(scaleColumns(loadings, signs), toReference(truth.loadings[j]), 1e-3);
    }
  });

  it('refuses more components than there are', () => {
    expect(() => train(subjects.sources, { variance: 0.01 }, 4)).toThrow(/only 3, not 4/);
  });
});

describe('the response', () => {
  const f = subjects.components;

  it('has the slopes Fᵀy/N', () => {
    const slopes = Array.from(sequence(f.columns), (m) => dot(columnOf(f, m), subjects.y) / N);
    const { coefficients } = fitResponse(f, { y: subjects.y, classes: 0 }, expect.unreachable);
    expectClose(coefficients, Reference.columnVector([mean(subjects.y), ...slopes]));
  });

  it('leaves out subjects without a target', () => {
    const fitTo = (x: Matrix, y: Float64Array) => fitResponse(x, { y, classes: 0 }, expect.unreachable);
    const lacking = (from: number) => subjects.y.slice().fill(Number.NaN, from);
    expect(fitTo(f, lacking(50))).toEqual(fitTo(rowsOf(f, sequence(50)), subjects.y.slice(0, 50)));
    expect(() => fitTo(f, lacking(10))).toThrow(/10 training subjects who have a target/);
  });

  it('fits overlapping classes without a penalty', () => {
    const x = makeMatrix(8, 1, Float64Array.of(0, 0, 0, 0, 1, 1, 1, 1));
    const { coefficients } = fitResponse(
      x,
      { y: Float64Array.of(0, 0, 0, 1, 0, 1, 1, 1), classes: 2 },
      expect.unreachable,
    );
    expectClose(coefficients, Reference.columnVector([-Math.log(3), Math.log(9)]), 1e-8);
  });

  it.each([2, 3])('stays finite for %i separated classes, and says so', (classes) => {
    const y = columnOf(f, 0).map((score) => Number(score > 0) + Number(classes === 3 && score > 0.7));
    const warnings: string[] = [];
    const { coefficients } = fitResponse(f, { y, classes }, (warning) => warnings.push(warning));
    expect(Math.max(...coefficients.data.map(Math.abs))).toBeLessThan(10);
    expect(warnings).toEqual([expect.stringContaining('separate the classes')]);
  });
});

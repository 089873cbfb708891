import { CholeskyDecomposition, inverse, Matrix as Reference } from 'ml-matrix';
import { expect, test } from 'vitest';
import { completeRows, expectedMoments, scoreRows } from '../../../../shared/methods/normal/conditional.js';
import { standardRows } from '../../../../shared/methods/normal/data.js';
import { columnOf, makeMatrix } from '../../../../shared/numerics/matrix.js';
import { crossProduct } from '../../../../shared/numerics/product.js';
import { gappyColumns } from '../../../support/gaps.js';
import { expectClose, randomMatrix, toReference } from '../../../support/matrices.js';

/** The textbook formulas for one row, in ml-matrix. */
function textbook(cells: number[], mean: Reference, sigma: Reference) {
  const seen = cells.flatMap((cell, j) => (Number.isNaN(cell) ? [] : [j]));
  if (seen.length === 0) return { filled: mean, spread: sigma, logDensity: 0 };
  const [block, across] = [sigma.selection(seen, seen), sigma.subMatrixColumn(seen)];
  const residual = Reference.columnVector(seen.map((j) => cells[j] - mean.get(j, 0)));
  const precision = inverse(block);
  const roots = new CholeskyDecomposition(block).lowerTriangularMatrix.diag();
  const logVolume = roots.reduce((sum, root) => sum + Math.log(2 * Math.PI * root * root), 0);
  return {
    filled: across.mmul(precision.mmul(residual)).add(mean),
    spread: sigma.clone().sub(across.mmul(precision).mmul(across.transpose())),
    logDensity: -(logVolume + residual.dot(precision.mmul(residual))) / 2,
  };
}

test.each([
  [40, 1, 0.3],
  [60, 3, 0.5],
  [40, 9, 0.2],
  [40, 9, 0.7],
  [16, 80, 0.5],
])('%i × %i with a share %f of gaps follows the textbook', (count, width, share) => {
  const rows = standardRows(gappyColumns(count, width, share), count);
  const normal = { mean: randomMatrix(width, 1).data, covariance: crossProduct(randomMatrix(2 * width + 2, width)) };
  const weights = Float64Array.from({ length: count }, (_, row) => (row % 4) / 2);
  const total = weights.reduce((sum, weight) => sum + weight);
  const [completed, scores] = [completeRows(rows, normal)!, scoreRows(rows, normal)!];
  const [first, second] = [Reference.zeros(width, 1), Reference.zeros(width, width)];
  let logLikelihood = 0;
  weights.forEach((weight, row) => {
    const cells = [...columnOf(rows.values, row)];
    const { filled, spread, logDensity } = textbook(
      cells,
      Reference.columnVector(normal.mean),
      toReference(normal.covariance),
    );
    expectClose(makeMatrix(width, 1, columnOf(completed, row)), filled);
    expect(scores.logDensities[row]).toBeCloseTo(logDensity, 9);
    first.add(filled.clone().mul(weight / total));
    second.add(
      filled
        .mmul(filled.transpose())
        .add(spread)
        .mul(weight / total),
    );
    logLikelihood += weight * logDensity;
  });
  const moments = expectedMoments(rows, normal, weights)!;
  expectClose(makeMatrix(width, 1, moments.mean), first);
  expectClose(moments.covariance, second.sub(first.mmul(first.transpose())));
  expect(moments.logLikelihood).toBeCloseTo(logLikelihood, 8);
  expect(rows.values.data.every((value, i) => Number.isNaN(value) || value === completed.data[i])).toBe(true);
});

test('a singular covariance gives no answer', () => {
  const normal = { mean: new Float64Array(2), covariance: makeMatrix(2, 2, Float64Array.of(1, 1, 1, 1)) };
  expect(scoreRows(standardRows(gappyColumns(9, 2, 0.2), 9), normal)).toBeUndefined();
});

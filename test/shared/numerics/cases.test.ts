import fc from 'fast-check';
import { Matrix as Reference } from 'ml-matrix';
import { test } from 'vitest';
import { caseProducts, caseSum, makeCases, scoreCases, setFeature } from '../../../shared/numerics/cases.js';
import { makeMatrix, setBlock, submatrix } from '../../../shared/numerics/matrix.js';
import { withScratch } from '../../../shared/numerics/scratch.js';
import { sequence } from '../../../shared/numerics/vector.js';
import { expectClose, randomMatrix, toReference } from '../../support/matrices.js';

test('sums over chosen cases agree with ml-matrix, and maintained products stay true', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 13 }), fc.integer({ min: 2, max: 200 }), (features, count) =>
      withScratch((scratch) => {
        const x = makeCases(features, count, scratch);
        setBlock(x, 0, 0, randomMatrix(features, count));
        const cases = sequence(count).filter((i) => i % 3 > 0);
        const chosen = toReference(submatrix(x, sequence(x.rows), cases));
        const weights = randomMatrix(cases.length, 1).data.map(Math.abs);
        const coefficients = randomMatrix(x.rows, 1);
        expectClose(
          caseProducts(x, cases, { weights }),
          chosen
            .clone()
            .mulRowVector([...weights])
            .mmul(chosen.transpose()),
        );
        expectClose(
          makeMatrix(x.rows, 1, caseSum(x, cases, weights)),
          chosen.mmul(Reference.columnVector([...weights])),
        );
        const scores = scoreCases(x, cases, sequence(x.rows), coefficients.data, new Float64Array(cases.length));
        expectClose(makeMatrix(cases.length, 1, scores), chosen.transpose().mmul(toReference(coefficients)));
        const products = caseProducts(x, sequence(count));
        setFeature(x, cases, features - 1, weights, products);
        expectClose(products, toReference(x).mmul(toReference(x).transpose()));
      }),
    ),
  );
});

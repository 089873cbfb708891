/** Small imputation problems. */
import type { Problem } from '../../../../shared/methods/chained/problem.js';
import { caseProducts, makeCases } from '../../../../shared/numerics/cases.js';
import { columnOf } from '../../../../shared/numerics/matrix.js';
import type { Scratch } from '../../../../shared/numerics/scratch.js';
import { sequence, take } from '../../../../shared/numerics/vector.js';

/** In R: i <- 0:199; x <- sin(i); z <- cos(2.3 * i); g <- floor(sqrt(8 * i)) */
export const waves = Array.from(sequence(200), (i) => ({
  i,
  x: Math.sin(i),
  z: Math.cos(2.3 * i),
  g: Math.floor(Math.sqrt(8 * i)),
}));

/** Each row holds the predictors and then the outcome, which is NaN for a recipient. */
export function problemOf(rows: number[][], scratch: Scratch, more: Partial<Problem> = {}): Problem {
  const feature = rows[0].length;
  const y = rows.map((row) => row[feature - 1]);
  const design = makeCases(feature + 1, rows.length, scratch);
  for (const [i, row] of rows.entries()) columnOf(design, i).set([1, ...row.map((value) => value || 0)]);
  const observed = sequence(rows.length).filter((i) => !Number.isNaN(y[i]));
  return {
    design,
    observed,
    recipients: sequence(rows.length).filter((i) => Number.isNaN(y[i])),
    predictors: sequence(feature),
    outcome: { values: take(y, observed), feature, centre: 0, scale: 1 },
    crowded: false,
    products: () => caseProducts(design, observed),
    ...more,
  };
}

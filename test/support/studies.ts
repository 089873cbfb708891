/** Simulated studies for `combine`. */

import type { Study } from '../../shared/methods/wishart/study.js';
import { type Cholesky, cholesky } from '../../shared/numerics/cholesky.js';
import { addToDiagonal, entry, type Matrix, makeMatrix, submatrix } from '../../shared/numerics/matrix.js';
import { crossProduct, multiply } from '../../shared/numerics/product.js';
import type { Random } from '../../shared/numerics/random.js';
import { fromRows } from '../../shared/table/records.js';
import type { Table } from '../../shared/table/table.js';

/** Common factors with normal loadings, which explain about half of each variance. */
export function factorCovariance(size: number, factors: number, random: Random): Matrix {
  const loadings = makeMatrix(size, factors, random.normals(size * factors));
  const covariance = crossProduct(loadings, { ofRows: true, factor: 1 / factors });
  addToDiagonal(covariance, 1);
  return covariance;
}

export function drawStudy(truth: Matrix, variables: readonly number[], df: number, random: Random): Study {
  const { lower } = cholesky(submatrix(truth, variables, variables)) as Cholesky;
  const cases = multiply(lower, makeMatrix(variables.length, df, random.normals(variables.length * df)));
  return { variables, df, matrix: crossProduct(cases, { ofRows: true, factor: 1 / df }) };
}

/** Random sets of `least` to `most` variables. With `cover`, every variable is first dealt to one set. */
export function randomSets(
  size: number,
  count: number,
  [least, most]: readonly [number, number],
  random: Random,
  cover = false,
): number[][] {
  const dealt = cover ? [...random.permutation(size)] : [];
  return Array.from({ length: count }, (_, index) => {
    const set = new Set(dealt.filter((_, place) => place % count === index));
    const wanted = least + random.integer(most - least + 1);
    for (const variable of random.permutation(size)) if (set.size < wanted) set.add(variable);
    return [...set].sort((a, b) => a - b);
  });
}

/** The long table that `combine` reads. Variable i is named `vi`. */
export function longTable(studies: readonly Study[]): Table {
  return fromRows(
    studies.flatMap(({ variables, df, matrix }, index) =>
      [...variables].flatMap((a, i) =>
        [...variables]
          .slice(0, i + 1)
          .map((b, j) => ({ study: `s${index}`, df, a: `v${a}`, b: `v${b}`, value: entry(matrix, i, j) })),
      ),
    ),
  );
}

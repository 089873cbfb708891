/** The SVD of a matrix whose gaps are set to zero, from which both kinds of completion start. */
import { type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { type Svd, truncatedSvd } from '../../numerics/svd.js';

/** It has fewer than `count` values if the matrix has fewer rows or columns. */
export function zeroFilledSvd({ rows, columns, data }: Matrix, count: number): Svd {
  const filled = makeMatrix(rows, columns);
  for (let cell = 0; cell < data.length; cell++) filled.data[cell] = data[cell] || 0;
  return truncatedSvd(filled, Math.min(count, rows, columns));
}

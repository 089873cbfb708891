/** The maximum-likelihood mean and covariance of rows with gaps. */
import type { Matrix as MlMatrix } from 'ml-matrix';
import * as z from 'zod';
import { InputError } from '../shared/errors.js';
import { pairwiseMoments } from '../shared/methods/covariance/pairwise.js';
import { finiteMoments, inTableUnits, standardRows } from '../shared/methods/normal/data.js';
import { fitNormal } from '../shared/methods/normal/em.js';
import { entry } from '../shared/numerics/matrix.js';
import { numberColumn } from '../shared/table/table.js';
import { validate } from '../shared/validate.js';
import { counted } from '../shared/wording.js';
import { type Limits, limitFields } from './limits.js';
import { type MatrixLike, readColumns, toMlMatrix } from './matrices.js';

interface Fit {
  readonly means: number[];
  /** With divisor n. */
  readonly covariance: MlMatrix;
  readonly loglik: number;
  readonly iterations: number;
  readonly converged: boolean;
}

const schema = z.strictObject(limitFields);

function checkIdentified(columns: readonly Float64Array[]): void {
  const rowCount = columns[0].length;
  if (rowCount <= columns.length) {
    const shape = `${counted(rowCount, 'row')} for ${counted(columns.length, 'column')}`;
    throw new InputError(`data: it has ${shape}; give more rows than columns`);
  }
  const flat = columns.findIndex((values) => !(finiteMoments(values).spread > 0));
  if (flat >= 0) throw new InputError(`data: column ${flat + 1} has no two values that differ; remove it`);
  const { counts } = pairwiseMoments(columns);
  for (let j = 0; j < columns.length; j++) {
    for (let i = 0; i < j; i++) {
      if (entry(counts, i, j) > 0) continue;
      throw new InputError(`data: no row has both columns ${i + 1} and ${j + 1}; remove one of them`);
    }
  }
}

/** A gap is null or NaN. */
export function emCovariance(data: MatrixLike<number | null>, options: Limits = {}): Fit {
  const limits = validate(schema, options, ['options']);
  const columns = readColumns(data);
  checkIdentified(columns);
  const rows = standardRows(
    columns.map((values, j) => numberColumn(String(j + 1), values)),
    columns[0].length,
  );
  const { normal, trace, iterations, status, dependent } = fitNormal(rows, limits);
  if (status === 'singular') {
    const culprit = dependent.length > 0 ? `column ${dependent[0] + 1}` : 'a column';
    throw new InputError(
      `data: other columns predict ${culprit} exactly, being collinear or too seldom observed together; remove it`,
    );
  }
  const { mean, covariance } = inTableUnits(rows, normal);
  return {
    means: [...mean],
    covariance: toMlMatrix(covariance, 'data'),
    loglik: trace[trace.length - 1],
    iterations,
    converged: status === 'converged',
  };
}

/** The Gram matrix of rows with gaps, corrected for their bias. */
import type { Matrix as MlMatrix } from 'ml-matrix';
import * as z from 'zod';
import { InputError } from '../shared/errors.js';
import { gramModel, gramTile, MISSINGNESS, type Missingness } from '../shared/methods/embedding/gram.js';
import { sequence } from '../shared/numerics/vector.js';
import { validate } from '../shared/validate.js';
import { type MatrixLike, readColumns, toMlMatrix } from './matrices.js';

interface Options {
  readonly missingness?: Missingness;
  readonly scale?: boolean;
}

/** The result then takes 200 MB. */
const MOST_ROWS = 5000;

const schema = z.strictObject({
  missingness: z.enum(MISSINGNESS).default('heterogeneous'),
  scale: z.boolean().default(false),
});

/** A row and a column for each row of `data`, in which a gap is null or NaN. It may have negative eigenvalues. */
export function correctedGram(data: MatrixLike<number | null>, options: Options = {}): MlMatrix {
  const { missingness, scale } = validate(schema, options, ['options']);
  const columns = readColumns(data);
  const rowCount = columns[0].length;
  if (rowCount > MOST_ROWS) {
    throw new InputError(`data: ${rowCount} rows are more than ${MOST_ROWS}; give fewer, or run the embed analysis`);
  }
  const model = gramModel(columns, missingness, { scale });
  const empty = model.counts.indexOf(0);
  if (empty >= 0) throw new InputError(`data: row ${empty + 1} has only gaps; remove it`);
  return toMlMatrix(gramTile(columns, model, sequence(rowCount)), 'data');
}

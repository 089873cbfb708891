/** Rubin's rules for one quantity that the user has estimated in each imputation. */
import * as z from 'zod';
import { InputError } from '../shared/errors.js';
import { type PooledEstimate, poolEstimates as pool } from '../shared/methods/rubin.js';
import { validate } from '../shared/validate.js';
import { isList } from './matrices.js';

const schema = z.strictObject({ df: z.union([z.number().gt(0), z.literal(Number.POSITIVE_INFINITY)]).optional() });

function numbersOf(name: string, given: ArrayLike<number>, number: z.ZodNumber): number[] {
  if (!isList(given) || given.length < 2) {
    throw new InputError(`${name}: give a list with a number for each of two or more imputations`);
  }
  return validate(z.array(number), Array.from(given), [name]);
}

/** `variances` are squared standard errors. `df` is what the analysis would have with no gaps; by default, infinity. */
export function poolEstimates(
  estimates: ArrayLike<number>,
  variances: ArrayLike<number>,
  options: { readonly df?: number } = {},
): PooledEstimate {
  const { df = Number.POSITIVE_INFINITY } = validate(schema, options, ['options']);
  const values = numbersOf('estimates', estimates, z.number());
  const squares = numbersOf('variances', variances, z.number().gt(0));
  if (squares.length !== values.length) {
    throw new InputError(`variances: found ${squares.length} for ${values.length} estimates; give one for each`);
  }
  const pooled = pool(values, squares, df);
  if (Object.values(pooled).some(Number.isNaN)) {
    throw new InputError('estimates: they are too extreme beside their variances; check the units of both');
  }
  return pooled;
}

/** The features as a penalised fit sees them: centred, so that the intercept separates from the slopes. */
import { InputError } from '../../errors.js';
import { rankRevealingCholesky, solveUpper } from '../../numerics/cholesky.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct, multiplyVector } from '../../numerics/product.js';
import type { Scratch } from '../../numerics/scratch.js';
import { dot, mean, sequence } from '../../numerics/vector.js';

const RANK_TOLERANCE = 1e-13;

export interface Design {
  /** Centred columns, in scratch. */
  readonly z: Matrix;
  /** The standard deviation of each, with divisor n. */
  readonly spreads: Float64Array;
  /** From an intercept and slopes for `z` to the intercept and then the slopes for the features. */
  restore(intercept: number, slopes: Float64Array): Float64Array;
}

/** The mean, but exact for a constant, which must centre to zeros. */
export function centreOf(values: Float64Array): number {
  return values.every((value) => value === values[0]) ? values[0] : mean(values);
}

export function spreadOf(centred: Float64Array): number {
  const spread = Math.sqrt(dot(centred, centred) / centred.length);
  if (!Number.isFinite(spread)) throw new InputError('a column has values too large to square; rescale it');
  return spread;
}

const spreadsOf = (z: Matrix): Float64Array => Float64Array.from(sequence(z.columns), (j) => spreadOf(columnOf(z, j)));

export function centredDesign(x: Matrix, scratch: Scratch): Design {
  if (x.rows === 0) throw new InputError('a regression needs at least one training row');
  const z = makeMatrix(x.rows, x.columns, scratch.copy(x.data));
  const centres = Float64Array.from(sequence(x.columns), (j) => centreOf(columnOf(x, j)));
  centres.forEach((centre, j) => {
    const column = columnOf(z, j);
    for (let i = 0; i < column.length; i++) column[i] -= centre;
  });
  return {
    z,
    spreads: spreadsOf(z),
    restore: (intercept, slopes) => Float64Array.from([intercept - dot(centres, slopes), ...slopes]),
  };
}

/**
 * The same ridge problem with as many columns as rows. If ZZᵀ = LLᵀ, then slopes θ for L and ZᵀL⁻ᵀθ for Z have the
 * same fitted values and the same length.
 */
export function rowSpaceDesign({ z, restore }: Design, scratch: Scratch): Design {
  const factor = rankRevealingCholesky(crossProduct(z, { ofRows: true }), RANK_TOLERANCE);
  const lower = makeMatrix(z.rows, z.rows, scratch.copy(factor.lower.data));
  return {
    z: lower,
    spreads: spreadsOf(lower),
    restore: (intercept, slopes) =>
      restore(intercept, multiplyVector(z, solveUpper(factor, slopes), { transposeA: true })),
  };
}

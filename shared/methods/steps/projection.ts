/** Gaussian random projection: x ↦ Sx / √m, where S is m × p with standard normal entries. */
import { InputError } from '../../errors.js';
import { type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { counted } from '../../wording.js';

/**
 * The least m above 32 ln(n) / δ². By the Johnson-Lindenstrauss lemma, all distances among n rows then change by at
 * most the share δ, with probability at least 1 − exp(−mδ²/16).
 */
export function faithfulDimension(rows: number, distortion: number): number {
  return Math.floor((32 * Math.log(rows)) / (distortion * distortion)) + 1;
}

/** Features × dimension, to multiply rows from the right. A feature's entries depend on its name, not its place. */
export function drawProjection(features: readonly string[], dimension: number, random: Random): Matrix {
  if (dimension > features.length) {
    const available = counted(features.length, 'feature');
    throw new InputError(`project.dimension is ${dimension}, but the data have ${available}; give at most that`);
  }
  const projection = makeMatrix(features.length, dimension);
  const uses = new Map<string, number>();
  for (const [i, name] of features.entries()) {
    // A number and a factor's level can spell the same name.
    uses.set(name, (uses.get(name) ?? 0) + 1);
    const stream = random.derive('projection', name, uses.get(name) ?? 0);
    for (let j = 0; j < dimension; j++) setEntry(projection, i, j, stream.normal() / Math.sqrt(dimension));
  }
  return projection;
}

/**
 * A study with fewer degrees of freedom than variables has a singular matrix, and the likelihood then grows without
 * bound as Σ turns singular too, unless other studies of all its variables rule that out. Such a study is given
 * κ = variables + 1 − ν more degrees of freedom, at least 1, of uncorrelated data: G ← (νG + κ diag G) / (ν + κ).
 */
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { addToDiagonal, diagonalOf, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { addScaled } from '../../numerics/vector.js';
import type { Study } from './study.js';

function isUnbounded({ variables }: Study, studies: readonly Study[]): boolean {
  const pooled = makeMatrix(variables.length, variables.length);
  let df = 0;
  for (const other of studies) {
    const places = Array.from(variables, (variable) => other.variables.indexOf(variable));
    if (places.includes(-1)) continue;
    addScaled(pooled.data, other.df, submatrix(other.matrix, places, places).data);
    df += other.df;
  }
  // Rounded cells can hide a singular matrix's rank, so too few degrees of freedom count unless it is far from singular.
  return rankRevealingCholesky(pooled, df < variables.length ? 1e-3 : 1e-10).dropped.length > 0;
}

function shrink({ variables, df, matrix }: Study): Study {
  const added = Math.max(1, variables.length + 1 - df);
  const share = added / (df + added);
  const shrunk = { ...matrix, data: matrix.data.map((value) => value * (1 - share)) };
  addToDiagonal(
    shrunk,
    diagonalOf(matrix).map((value) => value * share),
  );
  return { variables, df: df + added, matrix: shrunk };
}

/** Studies whose likelihood has a bound, and the places of those that were shrunk to give it one. */
export function boundedStudies(studies: readonly Study[]): { studies: Study[]; shrunk: number[] } {
  const shrunk = studies.flatMap((study, i) => (isUnbounded(study, studies) ? [i] : []));
  return { studies: studies.map((study, i) => (shrunk.includes(i) ? shrink(study) : study)), shrunk };
}

/** The estimate before any penalty, by each method, for all the rows or for a fold's training rows. */
import { InputError } from '../../errors.js';
import { nearestPositiveDefinite } from '../../methods/covariance/nearest.js';
import { type PairwiseMoments, pairwiseMoments } from '../../methods/covariance/pairwise.js';
import { inTableUnits, standardRows } from '../../methods/normal/data.js';
import { fallbackRidge, fitNormal } from '../../methods/normal/em.js';
import { rankRevealingCholesky } from '../../numerics/cholesky.js';
import { addToDiagonal, diagonalOf, entry, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { unitDiagonal } from '../../numerics/symmetric.js';
import { counted, quote, quoteList } from '../../wording.js';
import { type Data, type DataSettings, namesOf } from './data.js';
import type { CovarianceOptions } from './options.js';

export interface Settings extends DataSettings, Pick<CovarianceOptions, 'scale' | 'nearest'> {
  readonly iterations: number;
  /** Whether the graphical lasso follows, which takes a singular matrix. */
  readonly penalised: boolean;
}

export interface Estimate {
  readonly means: Float64Array;
  readonly deviations: Float64Array;
  /** Covariances, or with `scale` correlations. NaN for a pair that `pairwise` cannot estimate. */
  readonly matrix: Matrix;
  /** The rows that have each pair. */
  readonly counts: Matrix;
  /** Of EM, if it ran without a ridge. */
  readonly ascent: { readonly trace: readonly number[]; readonly iterations: number } | null;
  readonly converged: boolean;
  readonly warnings: readonly string[];
}

type Moments = Omit<PairwiseMoments, 'counts'> & Pick<Estimate, 'ascent' | 'converged' | 'warnings'>;

const MOST_PAIRS_NAMED = 4;
const DIRECT = { ascent: null, converged: true, warnings: [] } as const;

/** Names the pairs whose cells pass the test; empty if there are none. */
function pairsWhere({ columns }: Data, matrix: Matrix, test: (value: number) => boolean): string {
  const named: string[] = [];
  let count = 0;
  for (let b = 0; b < columns.length; b++) {
    for (let a = 0; a < b; a++) {
      if (test(entry(matrix, a, b)) && count++ < MOST_PAIRS_NAMED)
        named.push(`${quote(columns[a].name)} with ${quote(columns[b].name)}`);
    }
  }
  return named.join(', ') + (count > named.length ? ` (${count} pairs in all)` : '');
}

/** `factor` × the matrix + `shift` × I */
function adjusted({ rows, data }: Matrix, factor: number, shift: number): Matrix {
  const scaled = data.map((value) => factor * value);
  const result = makeMatrix(rows, rows, scaled);
  addToDiagonal(result, shift);
  return result;
}

/** With zero for each pair that has no estimate. */
export function withZeros(matrix: Matrix): Matrix {
  return { ...matrix, data: matrix.data.map((value) => value || 0) };
}

function emMoments(data: Data, pairwise: PairwiseMoments, { iterations, penalised }: Settings): Moments {
  const { columns, rowCount } = data;
  if (pairwise.counts.data.every((count) => count === rowCount)) {
    return { ...pairwise, ...DIRECT, covariance: adjusted(pairwise.covariance, 1 - 1 / rowCount, 0) };
  }
  const rows = standardRows(columns, rowCount);
  const warnings: string[] = [];
  const unseen = pairsWhere(data, pairwise.counts, (count) => count === 0);
  if (unseen) warnings.push(`No row has ${unseen}, so the data do not identify that covariance. EM gives one of many.`);
  const plain = rowCount > columns.length ? fitNormal(rows, { iterations }) : undefined;
  let fit = plain;
  if (!fit || fit.status === 'singular') {
    const culprits = quoteList(namesOf(plain?.dependent.map((column) => columns[column]) ?? [])) || 'a column';
    const why = plain
      ? `other columns predict ${culprits} exactly, being collinear or too seldom observed together`
      : `there are ${counted(rowCount, 'row')} for ${counted(columns.length, 'column')}`;
    if (!penalised) {
      throw new InputError(
        `method: em has no estimate, since ${why}; exclude some columns, give lambda, or choose "pairwise"`,
      );
    }
    warnings.push(`The likelihood has no maximum, since ${why}. The gaps' moments come from EM with a ridge.`);
    const ridge = fallbackRidge(columns.length);
    fit = fitNormal(rows, { iterations, ridge, tolerance: 1e-5 });
    // Taking the imaginary rows out again leaves the moments that the real rows are expected to have.
    const covariance = adjusted(fit.normal.covariance, 1 + ridge / rowCount, -ridge / rowCount);
    fit = { ...fit, normal: { ...fit.normal, covariance } };
  }
  const converged = fit.status === 'converged';
  if (!converged) {
    const gappiest = [...diagonalOf(pairwise.counts).entries()].filter(([, count]) => count < rowCount);
    const names = gappiest.sort((a, b) => a[1] - b[1]).map(([column]) => columns[column].name);
    warnings.push(
      `EM did not converge in ${counted(iterations, 'step')}; raise "iterations", or exclude some of ${quoteList(names)}.`,
    );
  }
  const { mean, covariance } = inTableUnits(rows, fit.normal);
  const ascent = fit === plain ? { trace: fit.trace, iterations: fit.iterations } : null;
  return { means: mean, covariance, correlation: unitDiagonal(covariance), ascent, converged, warnings };
}

/** The matrix, or the nearest positive definite one if that is asked for. */
function repaired(data: Data, given: Matrix, settings: Settings): { matrix: Matrix; warnings: string[] } {
  const { method, nearest, penalised } = settings;
  const unknown = pairsWhere(data, given, Number.isNaN);
  const fate = nearest ? ' The search for the nearest matrix took it as zero.' : penalised ? ' It gets no edge.' : '';
  const warnings = unknown
    ? [`There is no estimate for ${unknown}: too few rows have both, or one is constant in them.${fate}`]
    : [];
  if (!nearest) return { matrix: given, warnings };
  const filled = withZeros(given);
  if (rankRevealingCholesky(filled).dropped.length === 0) return { matrix: filled, warnings };
  const { matrix, converged } = nearestPositiveDefinite(filled);
  const found = converged
    ? 'the nearest one that is'
    : 'one that is, though the search for the nearest did not converge';
  warnings.push(`The ${method} matrix is not positive definite, and was replaced by ${found}.`);
  return { matrix, warnings };
}

export function estimateOf(data: Data, settings: Settings): Estimate {
  const pairwise = pairwiseMoments(data.columns.map(({ values }) => values));
  const moments = settings.method === 'em' ? emMoments(data, pairwise, settings) : { ...pairwise, ...DIRECT };
  const variances = diagonalOf(moments.covariance);
  const tiny = data.columns.filter((_, j) => !(variances[j] > 1e-300));
  if (tiny.length > 0) {
    throw new InputError(`the variance of ${quoteList(namesOf(tiny))} is too small to hold; use smaller units`);
  }
  const { matrix, warnings } = repaired(data, settings.scale ? moments.correlation : moments.covariance, settings);
  return {
    means: moments.means,
    deviations: variances.map(Math.sqrt),
    matrix,
    counts: pairwise.counts,
    ascent: moments.ascent,
    converged: moments.converged,
    warnings: [...moments.warnings, ...warnings],
  };
}

/**
 * The graphical lasso: the positive definite Θ that minimises −log det Θ + tr(SΘ) + λ Σ_{i≠j} w_ij|θ_ij|.
 *
 * Θ is optimal when W = Θ⁻¹ has w_ii = s_ii, |w_ij − s_ij| ≤ λw_ij, and equality with the sign of θ_ij where that is not
 * zero. A converged fit meets these conditions exactly with a W that is nearly Θ⁻¹: the eigenvalues μ of WΘ differ from 1
 * by at most `tolerance` in root mean square. The duality gap is Σ (μ − 1 − log μ), about p · tolerance² / 2 at most,
 * and neither depends on units.
 */
import { InputError } from '../../errors.js';
import { GlassoBlock } from '../../numerics/glasso-block.js';
import { entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { withScratch } from '../../numerics/scratch.js';
import { solveBlock } from './ascent.js';
import { componentsOf } from './components.js';

export interface GlassoFit {
  /** Positive definite and exactly symmetric, with exact zeros. */
  readonly precision: Matrix;
  /** Positive definite, and the inverse of `precision` to within the tolerance. */
  readonly covariance: Matrix;
  /** log det `precision`. */
  readonly logDeterminant: number;
  readonly converged: boolean;
  /** The sweeps over the columns of the slowest component. */
  readonly iterations: number;
}

export interface GlassoOptions {
  /** From 0, for no penalty, to infinity, for a forced zero. Only cells below the diagonal are read. */
  readonly weights?: Matrix;
  /** A fit of the same size, for any S, λ and weights. */
  readonly start?: Pick<GlassoFit, 'precision' | 'covariance'>;
  readonly tolerance?: number;
  readonly iterations?: number;
}

/** The objective falls without bound. `variables` are the places in S of those that cause it. */
export class NoMinimiserError extends InputError {
  readonly variables: readonly number[];

  constructor(message: string, variables: readonly number[]) {
    super(message);
    this.variables = variables;
  }
}

function check(s: Matrix, lambda: number, { weights, start }: GlassoOptions): void {
  for (const matrix of [s, weights, start?.precision, start?.covariance]) {
    if (matrix && (matrix.rows !== s.rows || matrix.columns !== s.rows)) {
      throw new RangeError(`a ${matrix.rows} × ${matrix.columns} matrix is not ${s.rows} × ${s.rows}`);
    }
  }
  if (!(lambda >= 0)) throw new RangeError(`the penalty ${lambda} is not 0 or more`);
  for (let j = 0; j < s.rows; j++) {
    for (let i = j; i < s.rows; i++) {
      if (!Number.isFinite(entry(s, i, j))) {
        throw new InputError('the graphical lasso needs finite covariances; rescale or exclude the extreme columns');
      }
      if (weights && i > j && !(entry(weights, i, j) >= 0)) {
        throw new RangeError(`the weight ${entry(weights, i, j)} is not 0 or more`);
      }
    }
    if (entry(s, j, j) <= 0) {
      throw new NoMinimiserError(`the graphical lasso needs variable ${j + 1} to vary; exclude it`, [j]);
    }
  }
}

/** Reads the lower triangle of S, which may be singular or indefinite. Throws a `NoMinimiserError` if there is no answer. */
export function graphicalLasso(s: Matrix, lambda: number, options: GlassoOptions = {}): GlassoFit {
  check(s, lambda, options);
  const { weights, start, tolerance = 1e-4, iterations = 1000 } = options;
  const problem = { s, lambda, weights };
  const fit = {
    precision: makeMatrix(s.rows, s.rows),
    covariance: makeMatrix(s.rows, s.rows),
    logDeterminant: 0,
    converged: true,
    iterations: 0,
  };
  for (const members of componentsOf(problem)) {
    if (members.length === 1) {
      setEntry(fit.precision, members[0], members[0], 1 / entry(s, members[0], members[0]));
      continue;
    }
    withScratch((scratch) => {
      const block = new GlassoBlock(problem, members, scratch);
      const part = solveBlock(block, { tolerance, iterations }, start);
      if (!part) {
        throw new NoMinimiserError(
          `lambda: the graphical lasso has no solution at ${lambda}, because the covariance matrix is singular or indefinite; use a larger lambda`,
          members,
        );
      }
      block.writeTo(fit, part);
      fit.logDeterminant += part.logDeterminant;
      fit.converged &&= part.converged;
      fit.iterations = Math.max(fit.iterations, part.iterations);
    });
  }
  for (let j = 0; j < s.rows; j++) {
    setEntry(fit.covariance, j, j, entry(s, j, j));
    fit.logDeterminant -= Math.log(entry(s, j, j));
  }
  return fit;
}

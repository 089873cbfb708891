/**
 * A study reports a covariance matrix G on some variables a, with νG ~ Wishart(ν, Σₐₐ). Up to a constant, it adds
 * −½ν(log det Σₐₐ + tr(Σₐₐ⁻¹G)) to the log-likelihood, and its score νΣₐₐ⁻¹(G − Σₐₐ)Σₐₐ⁻¹ is twice the gradient of that.
 */
import { cholesky, inverse, logDeterminant } from '../../numerics/cholesky.js';
import { entry, type Matrix, makeMatrix, mirrorLower, setEntry, submatrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaled, dot } from '../../numerics/vector.js';

export interface Study {
  /** The place in Σ of each row of `matrix`, in any order. */
  readonly variables: readonly number[] | Int32Array;
  readonly df: number;
  /** Symmetric and positive semi-definite, with both triangles filled and a positive diagonal. */
  readonly matrix: Matrix;
}

export interface StudyTerm {
  readonly loglik: number;
  readonly score: Matrix;
  /** νΣₐₐ⁻¹. */
  readonly weight: Matrix;
}

export function totalDf(studies: readonly Study[]): number {
  return studies.reduce((sum, { df }) => sum + df, 0);
}

/** A study's part of the E-step, from its own block Σₐₐ alone. Undefined unless the block is positive definite. */
function studyTerm({ df, matrix }: Study, block: Matrix): StudyTerm | undefined {
  const factor = cholesky(block);
  if (!factor) return undefined;
  const precision = inverse(factor);
  const residual = { ...block, data: matrix.data.slice() };
  addScaled(residual.data, -1, block.data);
  const score = multiply(multiply(precision, residual), precision, { factor: df });
  mirrorLower(score);
  const loglik = -0.5 * df * (logDeterminant(factor) + dot(precision.data, matrix.data));
  const weight = makeMatrix(block.rows, block.rows);
  addScaled(weight.data, df, precision.data);
  return { loglik, score, weight };
}

/** Adds a multiple of a block to the given rows and columns, in place. */
export function addBlock(target: Matrix, places: ArrayLike<number>, block: Matrix, factor = 1): void {
  for (let j = 0; j < places.length; j++) {
    for (let i = 0; i < places.length; i++) {
      setEntry(target, places[i], places[j], entry(target, places[i], places[j]) + factor * entry(block, i, j));
    }
  }
}

/** The sum of the studies' terms, in matrices the size of Σ. */
export function sumTerms(studies: readonly Study[], covariance: Matrix): StudyTerm | undefined {
  const score = makeMatrix(covariance.rows, covariance.rows);
  const weight = makeMatrix(covariance.rows, covariance.rows);
  let loglik = 0;
  for (const study of studies) {
    const term = studyTerm(study, submatrix(covariance, study.variables, study.variables));
    if (!term) return undefined;
    loglik += term.loglik;
    addBlock(score, study.variables, term.score);
    addBlock(weight, study.variables, term.weight);
  }
  return { loglik, score, weight };
}

/** Of any studies, such as those left out of a fit. −∞ unless each one's block of Σ is positive definite. */
export function logLikelihood(studies: readonly Study[], covariance: Matrix): number {
  let loglik = 0;
  for (const { variables, df, matrix } of studies) {
    const factor = cholesky(submatrix(covariance, variables, variables));
    if (!factor) return Number.NEGATIVE_INFINITY;
    loglik -= 0.5 * df * (logDeterminant(factor) + dot(inverse(factor).data, matrix.data));
  }
  return loglik;
}

/** The mean of the studies' expected complete matrices: Σ + ΣMΣ / Σᵢνᵢ, where M is the summed score. */
export function expectedMatrix(covariance: Matrix, score: Matrix, df: number): Matrix {
  const expected = multiply(multiply(covariance, score), covariance);
  const { data } = expected;
  for (let i = 0; i < data.length; i++) data[i] = covariance.data[i] + data[i] / df;
  mirrorLower(expected);
  return expected;
}

/** The forms that Σ can be given, and what the EM needs of each. */
import type { Matrix } from '../../numerics/matrix.js';

/** Plain data, so that a task can take it. With N = Σᵢνᵢ, a penalty takes ½Nλ Σ_{i≠j} |cell| off the log-likelihood. */
export type Structure =
  | { readonly kind: 'free' }
  /** The free estimate, rescaled to a unit diagonal. */
  | { readonly kind: 'correlation' }
  | { readonly kind: 'sparse-precision'; readonly lambda: number }
  | { readonly kind: 'sparse-covariance'; readonly lambda: number }
  /** ΛΛᵀ + Ψ, with Ψ diagonal. */
  | { readonly kind: 'factor'; readonly factors: number }
  /** One variance and one correlation. */
  | { readonly kind: 'compound' }
  /** σ²ρ^|i − j|, in the order of the variables. */
  | { readonly kind: 'ar1' };

/** What a form reports beside Σ. */
export interface Details {
  /** Of `sparse-precision`, with exact zeros. */
  readonly precision?: Matrix;
  /** Of `factor`: Λ, with a column for each factor, and the diagonal of Ψ. */
  readonly loadings?: Matrix;
  readonly uniquenesses?: Float64Array;
  /** Of `compound` and `ar1`. */
  readonly variance?: number;
  readonly correlation?: number;
}

/** A penalised form of Σ, over points whose coordinates are free of the variables' units, so one tolerance serves them all. */
export interface Form {
  start(covariance: Matrix): Float64Array;
  /** Undefined unless the point gives a positive definite matrix. */
  covariance(point: Float64Array): Matrix | undefined;
  /** The M-step: a point where log det Σ + tr(Σ⁻¹C) + penalty is no higher than at `point`. */
  improve(expected: Matrix, point: Float64Array): Float64Array;
  penalty(point: Float64Array): number;
  details?(point: Float64Array): Details;
}

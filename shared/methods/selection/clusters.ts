/** The E step of a Gaussian mixture given by its precision matrices, on complete rows, and the moments that follow. */
import { caseProducts, caseSum, makeCases } from '../../numerics/cases.js';
import { cholesky, logDeterminant } from '../../numerics/cholesky.js';
import { addToDiagonal, columnOf, type Matrix, makeMatrix, setBlock, submatrix } from '../../numerics/matrix.js';
import { holdPoints, whitenedSquares } from '../../numerics/penalised-mixture.js';
import { crossProduct } from '../../numerics/product.js';
import type { Scratch } from '../../numerics/scratch.js';
import { softmax } from '../../numerics/softmax.js';
import { addScaled, sequence } from '../../numerics/vector.js';

export interface Cluster {
  readonly proportion: number;
  readonly mean: Float64Array;
  readonly precision: Matrix;
  readonly covariance: Matrix;
}

export interface Moments {
  /** The sum of the rows' weights. */
  readonly size: number;
  readonly mean: Float64Array;
  /** With divisor `size`, and with `RIDGE / size` on the diagonal. */
  readonly covariance: Matrix;
}

/** Added to each standardised sum of squares, so that a column may be constant within a cluster. */
export const RIDGE = 1e-3;
/** A row with less weight is left out of a cluster's sums. */
const LEAST_WEIGHT = 1e-14;

/** Complete rows, held in scratch memory. */
export class HeldRows {
  readonly count: number;
  readonly #width: number;
  readonly #cases: Matrix;
  readonly #points: Matrix;

  /** `values` has a column for each row. */
  constructor(values: Matrix, scratch: Scratch) {
    [this.#width, this.count] = [values.rows, values.columns];
    this.#cases = makeCases(values.rows, values.columns, scratch);
    setBlock(this.#cases, 0, 0, values);
    this.#points = holdPoints(values, scratch);
  }

  /** Undefined if no row has any weight. */
  moments(allWeights: Float64Array): Moments | undefined {
    const [places, kept] = [new Int32Array(this.count), new Float64Array(this.count)];
    let [found, size] = [0, 0];
    for (let row = 0; row < this.count; row++) {
      if (allWeights[row] < LEAST_WEIGHT) continue;
      places[found] = row;
      kept[found++] = allWeights[row];
      size += allWeights[row];
    }
    if (found === 0) return undefined;
    const [rows, weights, features] = [places.subarray(0, found), kept.subarray(0, found), sequence(this.#width)];
    const mean = caseSum(this.#cases, rows, weights)
      .slice(0, this.#width)
      .map((sum) => sum / size);
    const covariance = submatrix(caseProducts(this.#cases, rows, { weights, factor: 1 / size }), features, features);
    crossProduct(makeMatrix(1, mean.length, mean), { factor: -1, into: covariance });
    addToDiagonal(covariance, RIDGE / size);
    return { size, mean, covariance };
  }

  /** log π + log φ(row | μ, Ψ⁻¹), by the squared length of Lᵀ(row − μ) where Ψ = LLᵀ. */
  #logDensities({ proportion, mean, precision }: Cluster, into: Float64Array): void {
    const factor = cholesky(precision);
    if (!factor) throw new RangeError('a precision matrix is not positive definite');
    const constant = Math.log(proportion) + (logDeterminant(factor) - this.#width * Math.log(2 * Math.PI)) / 2;
    addScaled(into.fill(constant), -0.5, whitenedSquares(this.#points, factor.lower, mean).subarray(0, this.count));
  }

  /** The log-likelihood, and for each cluster every row's probability of belonging to it. */
  expect(clusters: readonly Cluster[]): { logLikelihood: number; memberships: Float64Array[] } {
    const first = new Float64Array(this.count);
    this.#logDensities(clusters[0], first);
    const others = makeMatrix(this.count, clusters.length - 1);
    const memberships = clusters.slice(1).map((cluster, k) => {
      const odds = columnOf(others, k);
      this.#logDensities(cluster, odds);
      addScaled(odds, -1, first);
      return odds;
    });
    const logLikelihood = first.reduce((sum, value) => sum + value, softmax(others));
    first.fill(1);
    for (const probabilities of memberships) addScaled(first, -1, probabilities);
    return { logLikelihood, memberships: [first, ...memberships] };
  }
}

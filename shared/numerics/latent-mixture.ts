/**
 * The E-step for rows in which x is N(μₖ, Pₖ⁻¹) in cluster k, and each response is yᵤ = aᵤ + bᵤᵀx + N(0, 1/wᵤ).
 *
 * A missing response drops out, so only the gaps M of x are latent. With those set to zero, d = x − μₖ and the residuals
 * rᵤ of the observed responses, the gaps are N(A⁻¹g, A⁻¹), where A = (Pₖ + Σ wᵤbᵤbᵤᵀ)_MM and g = (Σ wᵤrᵤbᵤ − Pₖd)_M.
 * Up to a constant, −2 log density = dᵀPₖd + Σ wᵤrᵤ² − gᵀA⁻¹g + log det A. No solve is wider than M.
 */
import { kernels } from './kernels.js';
import { columnOf, type Matrix, makeMatrix, mirrorLower } from './matrix.js';
import { withScratch } from './scratch.js';

export interface LatentMixture {
  /** The places in a row of x, and of the responses. */
  readonly mixed: readonly number[];
  readonly responses: readonly number[];
  readonly means: readonly Float64Array[];
  readonly precisions: readonly Matrix[];
  /** A cluster's log density gains its constant. */
  readonly constants: Float64Array;
  /** For each response, a and then b. */
  readonly coefficients: readonly Float64Array[];
  readonly errorPrecisions: Float64Array;
}

/** Expected sufficient statistics. */
export interface Sums {
  /** For each cluster, the cross product of (1, x), weighted by the rows' probabilities. */
  readonly clusters: readonly Matrix[];
  /** For each response, the cross product of (1, x, y) over the rows that have it. */
  readonly responses: readonly Matrix[];
}

export interface Expectation {
  readonly logLikelihood: number;
  readonly sums: Sums;
  /** One column for each row: its clusters' probabilities, and the expectation of its x. */
  readonly probabilities: Matrix;
  readonly expected: Matrix;
}

function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let start = 0;
  for (const part of parts) {
    all.set(part, start);
    start += part.length;
  }
  return all;
}

export function packSums({ clusters, responses }: Sums): Float64Array {
  return joined([...clusters.map(({ data }) => data), ...responses.map(({ data }) => data)]);
}

/** Views of what `packSums` made, for x of the given size. */
export function unpackSums(packed: Float64Array, size: number, clusterCount: number): Sums {
  const squares = (values: Float64Array, side: number): Matrix[] =>
    Array.from({ length: values.length / side ** 2 }, (_, i) =>
      makeMatrix(side, side, values.subarray(i * side ** 2, (i + 1) * side ** 2)),
    );
  const end = clusterCount * (size + 1) ** 2;
  return {
    clusters: squares(packed.subarray(0, end), size + 1),
    responses: squares(packed.subarray(end), size + 2),
  };
}

/** `rows` has one column for each row, with NaN in its gaps. */
export function expectLatentMixture(rows: Matrix, model: LatentMixture): Expectation {
  const [size, clusterCount, responseCount] = [model.mixed.length, model.means.length, model.responses.length];
  return withScratch((scratch) => {
    const address = (values: Float64Array | Int32Array): number => scratch.hold(values).byteOffset;
    const clusterCells = clusterCount * (size + 1) ** 2;
    const packed = scratch.floats(clusterCells + responseCount * (size + 2) ** 2);
    const probabilities = scratch.floats(clusterCount * rows.columns);
    const expected = scratch.floats(size * rows.columns);
    const logLikelihood = kernels.expectLatentMixture(
      address(rows.data),
      rows.rows,
      rows.columns,
      address(Int32Array.from([...model.mixed, ...model.responses])),
      size,
      responseCount,
      clusterCount,
      address(joined(model.means)),
      address(joined(model.precisions.map(({ data }) => data))),
      address(model.constants),
      address(joined(model.coefficients)),
      address(model.errorPrecisions),
      packed.byteOffset,
      packed.subarray(clusterCells).byteOffset,
      probabilities.byteOffset,
      expected.byteOffset,
      scratch.floats((2 * clusterCount + 8) * (size + 1) ** 2).byteOffset,
    );
    const sums = unpackSums(packed.slice(), size, clusterCount);
    const total = sumOfMatrices(sums.clusters);
    for (const response of sums.responses) {
      for (let j = 0; j <= size; j++) {
        for (let i = j; i <= size; i++) response.data[i + j * (size + 2)] += total.data[i + j * (size + 1)];
      }
    }
    for (const matrix of [...sums.clusters, ...sums.responses]) mirrorLower(matrix);
    return {
      logLikelihood,
      sums,
      probabilities: makeMatrix(clusterCount, rows.columns, probabilities.slice()),
      expected: makeMatrix(size, rows.columns, expected.slice()),
    };
  });
}

export function sumOfMatrices(matrices: readonly Matrix[]): Matrix {
  const total = makeMatrix(matrices[0].rows, matrices[0].columns);
  for (const { data } of matrices) for (let i = 0; i < data.length; i++) total.data[i] += data[i];
  return total;
}

/** The weight, mean and centred scatter of x, from a cross product of (1, x). */
export function centredSums(sums: Matrix): { weight: number; mean: Float64Array; scatter: Matrix } {
  const [weight, size] = [sums.data[0], sums.rows - 1];
  const mean = columnOf(sums, 0)
    .subarray(1)
    .map((sum) => sum / weight);
  const scatter = makeMatrix(size, size);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      scatter.data[i + j * size] = sums.data[i + 1 + (j + 1) * (size + 1)] - weight * (mean[i] * mean[j]);
    }
  }
  return { weight, mean, scatter };
}

/**
 * Sums over chosen cases (rows of a table), without copying them out. The matrix holds one case in each column, so
 * that a case is contiguous, and lies in scratch memory. Weights and scores follow the order of the chosen cases.
 */
import { kernels } from './kernels.js';
import { type Matrix, makeMatrix, mirrorLower } from './matrix.js';
import { inScratch, type Scratch, updateInScratch, withScratch } from './scratch.js';
import { dot } from './vector.js';

/** Zeros. The features are padded to a multiple of four, and the padding stays zero. */
export function makeCases(features: number, count: number, scratch: Scratch): Matrix {
  const rows = 4 * Math.ceil(features / 4);
  return makeMatrix(rows, count, scratch.floats(rows * count));
}

function addressOf(x: Matrix): number {
  if (x.rows % 4 !== 0 || !inScratch(x.data)) throw new TypeError('the matrix must come from makeCases');
  return x.data.byteOffset;
}

/** A copy with only the given features. */
export function selectFeatures(x: Matrix, features: ArrayLike<number>, scratch: Scratch): Matrix {
  const selected = makeCases(features.length, x.columns, scratch);
  for (let i = 0; i < x.columns; i++) {
    for (let j = 0; j < features.length; j++) selected.data[j + i * selected.rows] = x.data[features[j] + i * x.rows];
  }
  return selected;
}

/** Σ wᵢxᵢxᵢᵀ times `factor`, added to `into` if that is given. No weight may be negative. */
export function caseProducts(
  x: Matrix,
  cases: Int32Array,
  options: { readonly weights?: Float64Array; readonly factor?: number; readonly into?: Matrix } = {},
): Matrix {
  const { weights, factor = 1, into = makeMatrix(x.rows, x.rows) } = options;
  updateInScratch(into.data, (sum, scratch) => {
    kernels.addCaseProducts(
      addressOf(x),
      x.rows,
      scratch.hold(cases).byteOffset,
      cases.length,
      weights ? scratch.hold(weights).byteOffset : 0,
      factor,
      sum.byteOffset,
      scratch.floats(kernels.CASE_BLOCK.value * x.rows).byteOffset,
    );
  });
  mirrorLower(into);
  return into;
}

/** Σ wᵢxᵢ */
export function caseSum(x: Matrix, cases: Int32Array, weights: Float64Array): Float64Array {
  const result = new Float64Array(x.rows);
  updateInScratch(result, (sum, scratch) => {
    const chosen = scratch.hold(cases).byteOffset;
    kernels.addCases(addressOf(x), x.rows, chosen, cases.length, scratch.hold(weights).byteOffset, sum.byteOffset);
  });
  return result;
}

/** Fills `scores` with each case's linear predictor, given a coefficient for each of `features`. */
export function scoreCases(
  x: Matrix,
  cases: Int32Array,
  features: ArrayLike<number>,
  coefficients: Float64Array,
  scores: Float64Array,
): Float64Array {
  updateInScratch(scores, (held, scratch) => {
    const spread = scratch.floats(x.rows);
    for (let j = 0; j < features.length; j++) spread[features[j]] = coefficients[j];
    const chosen = scratch.hold(cases).byteOffset;
    kernels.scoreCases(addressOf(x), x.rows, chosen, cases.length, spread.byteOffset, held.byteOffset);
  });
  return scores;
}

/** Sets one feature of the chosen cases. `products`, the sum of xxᵀ over all cases, is kept true if it is given. */
export function setFeature(
  x: Matrix,
  cases: Int32Array,
  feature: number,
  values: Float64Array,
  products?: Matrix,
): void {
  const { data, rows } = x;
  withScratch((scratch) => {
    const changes = scratch.floats(cases.length);
    for (let i = 0; i < cases.length; i++) {
      const cell = feature + cases[i] * rows;
      changes[i] = values[i] - data[cell];
      data[cell] = values[i];
    }
    if (!products) return;
    const sums = caseSum(x, cases, changes);
    for (let j = 0; j < rows; j++) {
      products.data[j + feature * rows] += sums[j];
      products.data[feature + j * rows] += sums[j];
    }
    // With d = new − old, the diagonal has gained 2 Σ d·new, and Σ (new² − old²) is that less Σ d².
    products.data[feature + feature * rows] -= dot(changes, changes);
  });
}

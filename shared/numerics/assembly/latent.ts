/** The E-step of a Gaussian mixture whose columns also predict others. `../latent-mixture.ts` has the formulas. */
import { addProduct, at, get, getInteger, set, setInteger, sumLanes } from './memory';

function isGap(value: f64): bool {
  // biome-ignore lint/suspicious/noSelfCompare: only NaN differs from itself
  return value !== value;
}

function dot(a: usize, b: usize, count: i32): f64 {
  let pair = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < count; i += 2) pair = addProduct(pair, v128.load(at(a, i)), v128.load(at(b, i)));
  return i < count ? sumLanes(pair) + get(a, i) * get(b, i) : sumLanes(pair);
}

function addScaled(into: usize, factor: f64, values: usize, count: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < count; i += 2) {
    v128.store(at(into, i), addProduct(v128.load(at(into, i)), factors, v128.load(at(values, i))));
  }
  if (i < count) set(into, i, get(into, i) + factor * get(values, i));
}

/** Inverts a positive definite matrix in place by bordering, and gives its log determinant. */
function invert(a: usize, size: i32, work: usize): f64 {
  let logarithm: f64 = 0;
  let product: f64 = 1;
  for (let last = 0; last < size; last++) {
    const border = at(a, last * size);
    let pivot = get(border, last);
    for (let i = 0; i < last; i++) {
      let sum: f64 = 0;
      for (let j = 0; j < last; j++) sum += get(a, j + i * size) * get(border, j);
      set(work, i, sum);
      pivot -= sum * get(border, i);
    }
    const reciprocal = 1 / pivot;
    for (let i = 0; i < last; i++) {
      const share = get(work, i) * reciprocal;
      for (let j = 0; j < last; j++) set(a, j + i * size, get(a, j + i * size) + share * get(work, j));
      set(border, i, -share);
      set(a, last + i * size, -share);
    }
    set(border, last, reciprocal);
    product *= pivot;
    if (product > 1e100 || product < 1e-100) {
      logarithm += Math.log(product);
      product = 1;
    }
  }
  return size === 0 ? 0 : logarithm + Math.log(product);
}

/**
 * `columns` lists the `size` mixed columns and then the responses. Only the lower triangles of the sums are written.
 * `work` has room for (2 · clusters + 8) · (size + 1)² doubles.
 */
export function expectLatentMixture(
  rows: usize,
  width: i32,
  rowCount: i32,
  columns: usize,
  size: i32,
  responses: i32,
  clusters: i32,
  means: usize,
  precisions: usize,
  constants: usize,
  coefficients: usize,
  errorPrecisions: usize,
  clusterSums: usize,
  responseSums: usize,
  probabilities: usize,
  expected: usize,
  work: usize,
): f64 {
  const side = size + 1;
  const area = side * side;
  const responseArea = (side + 1) * (side + 1);
  const gaps = work;
  const known = at(work, area);
  const pull = at(work, 2 * area);
  const information = at(work, 3 * area);
  const deviation = at(work, 4 * area);
  const gradient = at(work, 5 * area);
  const spare = at(work, 6 * area);
  const moments = at(work, 7 * area);
  const points = at(work, 8 * area);
  const covariances = at(work, (8 + clusters) * area);
  let logLikelihood: f64 = 0;

  for (let row = 0; row < rowCount; row++) {
    const cells = at(rows, row * width);
    let gapCount = 0;
    set(known, 0, 1);
    for (let i = 0; i < size; i++) {
      const value = get(cells, getInteger(columns, i));
      if (isGap(value)) setInteger(gaps, gapCount++, i);
      set(known, i + 1, isGap(value) ? 0 : value);
    }

    // What the observed responses say of the gaps is the same in every cluster.
    let squares: f64 = 0;
    for (let i = 0; i < gapCount; i++) set(pull, i, 0);
    for (let i = 0; i < gapCount * gapCount; i++) set(information, i, 0);
    for (let u = 0; u < responses; u++) {
      let residual = get(cells, getInteger(columns, size + u));
      if (Number.isNaN(residual)) continue;
      const line = at(coefficients, u * side);
      for (let i = 0; i < side; i++) residual -= get(line, i) * get(known, i);
      const weight = get(errorPrecisions, u);
      squares += weight * residual * residual;
      for (let j = 0; j < gapCount; j++) {
        const slope = weight * get(line, 1 + getInteger(gaps, j));
        set(pull, j, get(pull, j) + slope * residual);
        const column = at(information, j * gapCount);
        for (let i = 0; i <= j; i++) set(column, i, get(column, i) + slope * get(line, 1 + getInteger(gaps, i)));
      }
    }

    const shares = at(probabilities, row * clusters);
    let largest: f64 = -Infinity;
    for (let k = 0; k < clusters; k++) {
      const precision = at(precisions, k * size * size);
      const point = at(points, k * side);
      const covariance = at(covariances, k * area);
      set(point, 0, 1);
      for (let i = 0; i < size; i++) {
        set(point, i + 1, get(known, i + 1));
        set(deviation, i, get(known, i + 1) - get(means, i + k * size));
      }
      let distance = squares;
      for (let j = 0; j < size; j++) {
        const sum = inline.always(dot(at(precision, j * size), deviation, size));
        set(spare, j, sum);
        distance += sum * get(deviation, j);
      }
      for (let j = 0; j < gapCount; j++) {
        const gap = getInteger(gaps, j);
        set(gradient, j, get(pull, j) - get(spare, gap));
        for (let i = 0; i <= j; i++) {
          const cell = i + j * gapCount;
          set(covariance, cell, get(information, cell) + get(precision, getInteger(gaps, i) + gap * size));
        }
      }
      if (gapCount > 0) distance += invert(covariance, gapCount, spare);
      for (let j = 0; j < gapCount; j++) {
        let sum: f64 = 0;
        for (let i = 0; i < gapCount; i++) sum += get(covariance, i + j * gapCount) * get(gradient, i);
        set(point, 1 + getInteger(gaps, j), sum);
        distance -= sum * get(gradient, j);
      }
      const logDensity = get(constants, k) - distance / 2;
      set(shares, k, logDensity);
      if (logDensity > largest) largest = logDensity;
    }

    let total: f64 = 0;
    for (let k = 0; k < clusters; k++) {
      const odds = get(shares, k) - largest;
      set(shares, k, odds < -36 ? 0 : odds === 0 ? 1 : Math.exp(odds));
      total += get(shares, k);
    }
    logLikelihood += largest + Math.log(total);

    for (let i = 0; i < (responses > 0 ? area : side); i++) set(moments, i, 0);
    for (let k = 0; k < clusters; k++) {
      const share = get(shares, k) / total;
      set(shares, k, share);
      if (share === 0) continue;
      const point = at(points, k * side);
      const sums = at(clusterSums, k * area);
      for (let j = 0; j < side; j++) {
        const factor = share * get(point, j);
        inline.always(addScaled(at(sums, j + j * side), factor, at(point, j), side - j));
        // Without responses, only the row's first moments are read.
        if (j === 0 || responses > 0)
          inline.always(addScaled(at(moments, j + j * side), factor, at(point, j), side - j));
      }
      for (let j = 0; j < gapCount; j++) {
        for (let i = j; i < gapCount; i++) {
          const cell = 1 + getInteger(gaps, i) + (1 + getInteger(gaps, j)) * side;
          const term = share * get(covariances, k * area + i + j * gapCount);
          set(sums, cell, get(sums, cell) + term);
          set(moments, cell, get(moments, cell) + term);
        }
      }
    }
    for (let i = 0; i < size; i++) set(expected, i + row * size, get(moments, i + 1));

    // Gaps are the fewer, so their rows are taken off here, and the caller adds the sum over all rows.
    for (let u = 0; u < responses; u++) {
      const value = get(cells, getInteger(columns, size + u));
      const sums = at(responseSums, u * responseArea);
      for (let j = 0; j < side; j++) {
        const column = at(sums, j * (side + 1));
        if (!isGap(value)) set(column, side, get(column, side) + value * get(moments, j));
        else for (let i = j; i < side; i++) set(column, i, get(column, i) - get(moments, i + j * side));
      }
      if (!isGap(value)) set(sums, responseArea - 1, get(sums, responseArea - 1) + value * value);
    }
  }
  return logLikelihood;
}

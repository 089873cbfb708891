/** How many components to keep, from eigenvalues that are sorted with the largest first. */

/** An eigenvalue below this share of the largest is rounding, or the error of an iteration. */
const NEGLIGIBLE = 1e-9;

export function positiveCount(values: Float64Array): number {
  return values.filter((value) => value > 0 && value > NEGLIGIBLE * values[0]).length;
}

/**
 * The Cattell–Nelson–Gorsuch scree test. Counting from 1, it compares the least-squares slope of eigenvalues i to i + 2
 * with that of i + 3 to i + 5, and keeps i + 1 components where the slope rises most. Undefined for fewer than six.
 */
export function screeCount(values: Float64Array): number | undefined {
  const slope = (first: number): number => (values[first + 2] - values[first]) / 2;
  let [count, steepest]: [number | undefined, number] = [undefined, Number.NEGATIVE_INFINITY];
  for (let first = 0; first + 5 < values.length; first++) {
    const rise = slope(first + 3) - slope(first);
    if (rise > steepest) [count, steepest] = [first + 2, rise];
  }
  return count;
}

/**
 * What shares of variance are taken of: the sum of the positive eigenvalues, which exceeds the trace if any is negative.
 * From the leading eigenvalues alone, it is the larger of two lower bounds: their sum, and the trace.
 */
export function totalVariance(values: Float64Array, trace: number): number {
  const positive = values.reduce((sum, value) => sum + Math.max(0, value), 0);
  return Math.max(trace, positive);
}

/** The fewest components whose eigenvalues sum to `share` of `total`. Undefined if those given fall short. */
export function shareCount(values: Float64Array, total: number, share: number): number | undefined {
  let sum = 0;
  for (const [index, value] of values.entries()) {
    sum += value;
    if (sum >= (share - NEGLIGIBLE) * total) return index + 1;
  }
  return undefined;
}

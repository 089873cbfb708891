/** From log odds to probabilities. */
import type { Matrix } from './matrix.js';

/** Up to this, log odds need no shift to keep their exponentials in range. */
const SAFE_LOG_ODDS = 30;
/** A product of row totals is folded into its logarithm before it can overflow. */
const LARGE_PRODUCT = 1e200;

/**
 * Each row holds the log odds of some classes against a further, reference class. They are overwritten with those
 * classes' probabilities. The result is the sum over the rows of log(1 + Σ exp(log odds)).
 */
export function softmax({ rows, data }: Matrix): number {
  let [sum, product] = [0, 1];
  for (let i = 0; i < rows; i++) {
    let largest = 0;
    for (let cell = i; cell < data.length; cell += rows) largest = Math.max(largest, data[cell]);
    const shift = largest > SAFE_LOG_ODDS ? largest : 0;
    let total = shift === 0 ? 1 : Math.exp(-shift);
    for (let cell = i; cell < data.length; cell += rows) {
      data[cell] = Math.exp(data[cell] - shift);
      total += data[cell];
    }
    for (let cell = i; cell < data.length; cell += rows) data[cell] /= total;
    sum += shift;
    product *= total;
    if (product > LARGE_PRODUCT) [sum, product] = [sum + Math.log(product), 1];
  }
  return sum + Math.log(product);
}

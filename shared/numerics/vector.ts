/** Vector operations. Arrays in scratch memory use the kernels in place; the result has the same bits either way. */
import { kernels } from './kernels.js';
import { inScratch, updateInScratch, withScratch } from './scratch.js';

function checkLengths(x: Float64Array, y: Float64Array): void {
  if (x.length !== y.length) throw new RangeError(`vectors of lengths ${x.length} and ${y.length} do not match`);
}

export function dot(x: Float64Array, y: Float64Array): number {
  checkLengths(x, y);
  return withScratch((scratch) => kernels.dot(scratch.hold(x).byteOffset, scratch.hold(y).byteOffset, x.length));
}

/** y += factor · x */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  checkLengths(x, y);
  if (inScratch(x) && inScratch(y)) kernels.addScaled(y.byteOffset, factor, x.byteOffset, x.length);
  else for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

/** Turns each NaN into 0, without the branch that scattered gaps make slow. */
export function zeroGaps(values: Float64Array): void {
  updateInScratch(values, (held) => kernels.zeroGaps(held.byteOffset, held.length));
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The sample variance, with divisor n − 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) * (values[i] - centre);
  return sum / (values.length - 1);
}

/** The values at the given places, in the given order. */
export function take(values: ArrayLike<number>, places: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(places.length);
  for (let i = 0; i < taken.length; i++) taken[i] = values[places[i]];
  return taken;
}

/** start, start + 1, …, start + count − 1 */
export function sequence(count: number, start = 0): Int32Array {
  const numbers = new Int32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = start + i;
  return numbers;
}

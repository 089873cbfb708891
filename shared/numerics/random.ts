/**
 * Seeded random streams: xoshiro128** (Blackman and Vigna), with a state hashed from the seed and a path of labels.
 * A stream depends on its labels alone, never on what other streams have drawn, so work can be split in any way.
 */
import { createHash } from 'node:crypto';

export type Label = string | number;

export class Random {
  readonly #path: readonly Label[];
  readonly #state = new Int32Array(4);
  #spareNormal = Number.NaN;

  constructor(seed: number, ...labels: readonly Label[]) {
    this.#path = [seed, ...labels];
    const digest = createHash('sha256').update(JSON.stringify(this.#path)).digest();
    for (let i = 0; i < 4; i++) this.#state[i] = digest.readInt32LE(4 * i);
  }

  /** An independent stream, such as `derive('chain', 3)`. The same labels always give the same stream. */
  derive(...labels: readonly Label[]): Random {
    return new Random(this.#path[0] as number, ...this.#path.slice(1), ...labels);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const state = this.#state;
    const s0 = state[0];
    const s1 = state[1];
    const s2 = state[2] ^ s0;
    const s3 = state[3] ^ s1;
    const scaled = Math.imul(s1, 5);
    state[0] = s0 ^ s3;
    state[1] = s1 ^ s2;
    state[2] = s2 ^ (s1 << 9);
    state[3] = (s3 << 11) | (s3 >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Uniform on the open interval (0, 1), with 52 random bits. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) / 2 ** 52;
  }

  /** Uniform on 0, 1, …, count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Fills `target` with integers below `count`, which is at most 128. Each takes one step of the generator. */
  fillSmallIntegers(target: Int32Array, count: number): Int32Array {
    for (let i = 0; i < target.length; i++) target[i] = Math.imul(this.bits() >>> 8, count) >>> 24;
    return target;
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spareNormal;
    if (!Number.isNaN(spare)) {
      this.#spareNormal = Number.NaN;
      return spare;
    }
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.#spareNormal = v * factor;
      return u * factor;
    }
  }

  normals(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.normal();
    return values;
  }

  /** An index, with chance proportional to the exponential of its entry. The entries are overwritten. */
  fromLogWeights(logWeights: Float64Array): number {
    let largest = Number.NEGATIVE_INFINITY;
    for (const value of logWeights) largest = Math.max(largest, value);
    let total = 0;
    for (let k = 0; k < logWeights.length; k++) logWeights[k] = total += Math.exp(logWeights[k] - largest);
    const threshold = this.uniform() * total;
    let index = 0;
    while (index < logWeights.length - 1 && logWeights[index] < threshold) index++;
    return index;
  }

  /** Gamma with scale 1, by Marsaglia and Tsang's method. */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Number.POSITIVE_INFINITY)) throw new RangeError(`a gamma shape of ${shape} is invalid`);
    if (shape < 1) return this.gamma(shape + 1) * Math.exp(Math.log(this.uniform()) / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const z = this.normal();
      const root = 1 + c * z;
      const v = root * root * root;
      if (v > 0 && Math.log(this.uniform()) < 0.5 * z * z + d - d * v + d * Math.log(v)) return d * v;
    }
  }

  chiSquared(degreesOfFreedom: number): number {
    return 2 * this.gamma(degreesOfFreedom / 2);
  }

  /** The numbers 0, 1, …, count − 1 in random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }
}

/**
 * Partial correlations of many pairs given one small set S. With R_SS = LLᵀ and u_x = L⁻¹R_Sx, the partial correlation
 * is (r_xy − u_x·u_y) / √((1 − u_x·u_x)(1 − u_y·u_y)). Sets hold a few variables and change millions of times, so
 * nothing is allocated for a set or a pair, and the kernels, whose call would cost more than the work, are not used.
 */

/** A variable counts as determined by the set when less than this share of its variance is left. */
const LEAST_RESIDUAL = 1e-10;

export class PartialCorrelations {
  readonly #correlation: (a: number, b: number) => number;
  #set: readonly number[] = [];
  /** The rows of L, packed, with the reciprocal of each diagonal entry. */
  #lower = new Float64Array(0);
  #first = new Float64Array(0);
  #second = new Float64Array(0);
  /** The variable whose u is in `#first`: successive pairs mostly share it. */
  #held = -1;
  #heldResidual = 1;

  constructor(correlation: (a: number, b: number) => number) {
    this.#correlation = correlation;
  }

  /** Factorises the set. If it is collinear, every partial correlation is NaN. */
  condition(set: readonly number[]): void {
    const size = set.length;
    if (size > this.#first.length) {
      this.#lower = new Float64Array((size * (size + 1)) / 2);
      this.#first = new Float64Array(size);
      this.#second = new Float64Array(size);
    }
    this.#set = set;
    this.#held = -1;
    for (let i = 0, next = 0; i < size; i++) {
      const residual = this.#project(set[i], i, this.#first);
      for (let j = 0; j < i; j++) this.#lower[next++] = this.#first[j];
      this.#lower[next++] = 1 / Math.sqrt(residual);
    }
  }

  /** NaN if the set determines either variable. */
  between(x: number, y: number): number {
    const size = this.#set.length;
    const first = this.#first;
    const second = this.#second;
    if (x !== this.#held) {
      this.#heldResidual = this.#project(x, size, first);
      this.#held = x;
    }
    const residual = this.#project(y, size, second);
    let covariance = this.#correlation(x, y);
    for (let i = 0; i < size; i++) covariance -= first[i] * second[i];
    return covariance / Math.sqrt(this.#heldResidual * residual);
  }

  /** Solves for u against the set's first `size` members, and gives the share of the variance that they leave. */
  #project(variable: number, size: number, into: Float64Array): number {
    const lower = this.#lower;
    let residual = 1;
    for (let i = 0, next = 0; i < size; i++) {
      let value = this.#correlation(this.#set[i], variable);
      for (let j = 0; j < i; j++) value -= lower[next++] * into[j];
      value *= lower[next++];
      into[i] = value;
      residual -= value * value;
    }
    return residual > LEAST_RESIDUAL ? residual : Number.NaN;
  }
}

/** One connected block of a graphical lasso, held in scratch memory on the scale of correlations. See `assembly/glasso.ts`. */
import { kernels } from './kernels.js';
import { addToDiagonal, type Matrix, makeMatrix } from './matrix.js';
import type { Scratch } from './scratch.js';

export interface GlassoProblem {
  readonly s: Matrix;
  readonly lambda: number;
  readonly weights?: Matrix;
}

export interface InversePair {
  readonly precision: Matrix;
  readonly covariance: Matrix;
}

/** λw for one cell. A zero in either switches the penalty off, even if the other is infinite. */
export function penaltyAt({ lambda, weights }: GlassoProblem, cell: number): number {
  const weight = weights ? weights.data[cell] : 1;
  return lambda === 0 || weight === 0 ? 0 : lambda * weight;
}

export class GlassoBlock {
  readonly size: number;
  /** The iterate W. */
  readonly w: Matrix;
  /** What `certify` last wrote. */
  readonly answer: InversePair;
  private readonly s: Float64Array;
  private readonly penalties: Float64Array;
  private readonly betas: Float64Array;
  private readonly inverses: Float64Array;
  private readonly deviations: Float64Array;
  private readonly work: Float64Array;
  private readonly members: readonly number[];

  /** `members` ascend, and only the lower triangles of the problem are read. */
  constructor(problem: GlassoProblem, members: readonly number[], scratch: Scratch) {
    const size = members.length;
    const square = (): Matrix => makeMatrix(size, size, scratch.floats(size * size));
    this.size = size;
    this.members = members;
    this.w = square();
    this.answer = { precision: square(), covariance: square() };
    this.betas = square().data;
    this.inverses = scratch.floats(size);
    this.work = scratch.floats((size + 3) * (size + 9));
    const { data, rows } = problem.s;
    const s = square().data;
    const penalties = square().data;
    const deviations = scratch.floats(size);
    for (let j = 0; j < size; j++) deviations[j] = Math.sqrt(data[members[j] * (rows + 1)]);
    for (let j = 0; j < size; j++) {
      s[j + j * size] = 1;
      penalties[j + j * size] = Infinity;
      for (let i = j + 1; i < size; i++) {
        const cell = members[i] + members[j] * rows;
        const unit = deviations[i] * deviations[j];
        s[i + j * size] = s[j + i * size] = data[cell] / unit;
        penalties[i + j * size] = penalties[j + i * size] = penaltyAt(problem, cell) / unit;
      }
    }
    this.s = s;
    this.penalties = penalties;
    this.deviations = deviations;
  }

  /** Starts with Θ = I, and W as far from S towards I as the penalties allow, plus `ridge` on the diagonal. */
  startCold(ridge: number): void {
    const { s, penalties } = this;
    const w = this.w.data;
    let share = 1;
    for (let cell = 0; cell < s.length; cell++) {
      if (share * Math.abs(s[cell]) > penalties[cell]) share = penalties[cell] / Math.abs(s[cell]);
    }
    for (let cell = 0; cell < s.length; cell++) w[cell] = (1 - share) * s[cell];
    for (let j = 0; j < this.size; j++) w[j + j * this.size] = 1;
    addToDiagonal(this.w, ridge);
    kernels.clear(this.betas.byteOffset, this.betas.byteLength);
    this.inverses.fill(1);
  }

  /** Starts a new block from another fit's correlations, each moved to within its penalty of S. W may be indefinite. */
  startFrom({ precision, covariance }: InversePair): void {
    const { size, members, s, penalties, betas, inverses } = this;
    const w = this.w.data;
    const { rows, data: theta } = precision;
    const sigma = covariance.data;
    const deviations = this.work;
    for (let j = 0; j < size; j++) {
      const diagonal = members[j] * (rows + 1);
      deviations[j] = Math.sqrt(sigma[diagonal]);
      inverses[j] = theta[diagonal] * sigma[diagonal];
      w[j + j * size] = 1;
    }
    for (let j = 0; j < size; j++) {
      for (let i = j + 1; i < size; i++) {
        const from = members[i] + members[j] * rows;
        const lower = i + j * size;
        const upper = j + i * size;
        const unit = deviations[i] * deviations[j];
        const bound = penalties[lower];
        const shift = sigma[from] / unit - s[lower];
        w[lower] = w[upper] = s[lower] + (Math.abs(shift) > bound ? Math.sign(shift) * bound : shift);
        if (theta[from] === 0 || bound === Infinity) continue;
        betas[lower] = (-theta[from] * unit) / inverses[j];
        betas[upper] = (-theta[from] * unit) / inverses[i];
      }
    }
  }

  /** Updates every column once. Returns the relative change, or −1 if W is not positive definite. */
  sweep(accuracy: number): number {
    return kernels.sweepGlasso(this.size, ...this.addresses(), accuracy, this.work.byteOffset);
  }

  /** Writes `answer`, and returns the root mean square of the eigenvalues of covariance × precision − I. */
  certify(): number {
    const { precision, covariance } = this.answer;
    const outputs = [precision.data.byteOffset, covariance.data.byteOffset] as const;
    const trace = kernels.certifyGlasso(this.size, ...this.addresses(), ...outputs, this.work.byteOffset);
    return Math.sqrt(Math.abs(trace) / this.size);
  }

  /** log det of a matrix of the block's size, or undefined unless it is positive definite. */
  logDeterminant({ data }: Matrix): number | undefined {
    const { size, work } = this;
    work.set(data);
    for (let j = 0; j < size; j++) work[data.length + j] = size * Number.EPSILON * Math.abs(data[j + j * size]);
    kernels.factorCholesky(work.byteOffset, size, work.byteOffset + data.byteLength);
    let sum = 0;
    for (let j = 0; j < size; j++) sum += 2 * Math.log(work[j + j * size]);
    return Number.isFinite(sum) ? sum : undefined;
  }

  /** Writes a pair into the block's cells of the whole, in the units of the problem. */
  writeTo(whole: InversePair, { precision, covariance }: InversePair): void {
    const { size, members, deviations } = this;
    const { rows, data: wholeTheta } = whole.precision;
    const [wholeSigma, theta, sigma] = [whole.covariance.data, precision.data, covariance.data];
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) {
        const unit = deviations[i] * deviations[j];
        const to = members[i] + members[j] * rows;
        wholeTheta[to] = theta[i + j * size] / unit;
        wholeSigma[to] = sigma[i + j * size] * unit;
      }
    }
  }

  private addresses(): [number, number, number, number, number] {
    const { s, penalties, w, betas, inverses } = this;
    return [s.byteOffset, penalties.byteOffset, w.data.byteOffset, betas.byteOffset, inverses.byteOffset];
  }
}

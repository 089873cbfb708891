/**
 * For rows of features φ_i and classes with coefficients β_k, one pass gives Σ_i log Σ_k exp(β_kᵀφ_i), and each class's
 * Σ_i w_ik φ_i, where w_i is the softmax of row i's scores. That is the E-step of any mixture of an exponential family.
 */
import { kernels } from './kernels.js';
import { type Matrix, makeMatrix } from './matrix.js';
import type { Scratch } from './scratch.js';

const BLOCK = 8;

/** It lies in scratch, and is valid as long as that is. */
export class SoftSums {
  /** Features × classes, for the caller to fill before each pass. */
  readonly coefficients: Matrix;
  /** Features × classes, from the last pass. */
  readonly sums: Matrix;
  private readonly blocks: number;
  private readonly cells: Float64Array;
  private readonly lanes: Float64Array;
  private readonly work: Float64Array;

  constructor(
    private readonly rows: number,
    private readonly features: number,
    private readonly classes: number,
    scratch: Scratch,
  ) {
    this.blocks = Math.ceil(rows / BLOCK);
    this.cells = scratch.floats(this.blocks * BLOCK * features);
    this.coefficients = makeMatrix(features, classes, scratch.floats(features * classes));
    this.sums = makeMatrix(features, classes);
    this.lanes = scratch.floats(2 * features * classes);
    this.work = scratch.floats(BLOCK * classes);
  }

  set(row: number, feature: number, value: number): void {
    const lane = row % BLOCK;
    this.cells[(row - lane) * this.features + BLOCK * feature + lane] = value;
  }

  setProduct(feature: number, first: number, second: number): void {
    kernels.multiplyFeatures(this.cells.byteOffset, this.blocks, this.features, feature, first, second);
  }

  /** The features of all rows, as `restore` takes them. */
  save(): Float64Array {
    return this.cells.slice();
  }

  restore(saved: Float64Array): void {
    this.cells.set(saved);
  }

  /** Fills `sums`. It gives the sum of logs, and Σ_i log max_k w_ik. */
  pass(): { logs: number; certainty: number } {
    const { blocks, features, classes, lanes, cells, coefficients, work, sums } = this;
    kernels.clear(lanes.byteOffset, lanes.byteLength);
    const best = kernels.addSoftSums(
      cells.byteOffset,
      blocks,
      features,
      coefficients.data.byteOffset,
      classes,
      lanes.byteOffset,
      work.byteOffset,
    );
    for (let i = 0; i < sums.data.length; i++) sums.data[i] = lanes[2 * i] + lanes[2 * i + 1];
    // The rows that pad the last block score 0 in every class.
    const totals = work[0] - (blocks * BLOCK - this.rows) * Math.log(classes);
    return { logs: best + totals, certainty: -totals };
  }
}

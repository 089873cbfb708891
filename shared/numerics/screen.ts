/**
 * A quick screen for neighbour search, which never rules out a row that is near enough.
 *
 * Values are rounded to whole steps and clamped, so a difference of c steps between codes means a true difference of at
 * least c − 1 steps. By Minkowski's inequality, the mean (or root mean square) of the true differences over the shared
 * columns is then at least that of the codes, less one step. The choice of centres and step affects speed alone.
 */
import { kernels } from './kernels.js';
import { columnOf, type Matrix } from './matrix.js';
import type { Scratch } from './scratch.js';

const STRIP = kernels.SCREEN_STRIP.value;
const GAP = kernels.SCREEN_GAP.value;
/** The kernel counts shared columns in two signed 16-bit halves. Wider rows all pass. */
const MOST_COLUMNS = 65_000;
const SAMPLE = 256;
/** Keeps the powers of one step clear of underflow. */
const LEAST_STEP = 1e-25;
/** Covers the rounding of the kernel's single-precision comparison, and of the caller's distances. */
const SLACK = 1.0001;

/** The median and spread of the first values, leaving out the most extreme so that an outlier does not widen the step. */
function extentOf(column: Float64Array): { centre: number; spread: number } {
  const sample = column.slice(0, SAMPLE).filter(Number.isFinite).sort();
  if (sample.length === 0) return { centre: 0, spread: 0 };
  const centre = sample[sample.length >> 1];
  const spreadWithout = (trim: number): number =>
    Math.max(centre - sample[trim], sample[sample.length - 1 - trim] - centre);
  return { centre, spread: spreadWithout(sample.length >> 6) || spreadWithout(0) };
}

export class Screen {
  /** The rows that passed the latest `scan`. */
  readonly found: Int32Array;
  private readonly codes: Int16Array;
  private readonly query: Int16Array;
  private readonly centres: Float64Array;
  private readonly stepsPerUnit: Float64Array;
  private readonly step: number;
  private readonly largestCode: number;
  private readonly rows: number;
  private readonly squared: boolean;
  private readonly rowsComplete: boolean;
  private complete = false;

  /** The rows of `x` should be in no particular order. NaN is a gap. A column's differences count `scales` times. */
  constructor(x: Matrix, scales: Float64Array, squared: boolean, scratch: Scratch) {
    const pairs = Math.ceil(x.columns / 2);
    const padded = STRIP * Math.ceil(x.rows / STRIP);
    const shorts = (length: number): Int16Array => {
      const { buffer, byteOffset } = scratch.integers(length);
      return new Int16Array(buffer, byteOffset, 2 * length);
    };
    const extents = Array.from(scales, (_, j) => extentOf(columnOf(x, j)));
    const spread = extents.reduce((widest, extent, j) => Math.max(widest, extent.spread * scales[j]), 0);
    this.rows = x.rows;
    this.squared = squared;
    this.rowsComplete = !x.data.includes(Number.NaN);
    this.largestCode = Math.floor(Math.sqrt((2 ** 31 - 1) / (2 * pairs + 1)) / 2);
    this.step = Math.min(Math.max((2 * spread) / this.largestCode, LEAST_STEP), Number.MAX_VALUE);
    this.centres = Float64Array.from(extents, ({ centre }) => centre);
    this.stepsPerUnit = scales.map((scale) => scale / this.step);
    this.found = scratch.integers(padded);
    this.query = shorts(pairs);
    this.codes = shorts(padded * pairs);
    for (let j = 0; j < x.columns; j++) this.encodeColumn(columnOf(x, j), j, pairs);
  }

  /** Sets the query for the scans that follow. */
  aim(values: Float64Array): void {
    for (let j = 0; j < values.length; j++) this.query[j] = this.encode(values[j], j);
    this.complete = this.rowsComplete && !values.includes(Number.NaN);
    if (values.length % 2 === 1) this.query[values.length] = this.complete && this.squared ? 0 : GAP;
  }

  /**
   * Lists in `found`, and counts, rows from `first` up to `end`, among them all whose mean difference (or if `squared`,
   * root mean square) is at most `radius`. `first` is 0 or the `end` of a scan, and `end` comes from `nextEnd`.
   */
  scan(first: number, end: number, radius: number): number {
    const { codes, query, found, squared, complete } = this;
    const columns = this.centres.length;
    if (columns > MOST_COLUMNS) {
      for (let row = first; row < end; row++) found[row - first] = row;
      return end - first;
    }
    const steps = SLACK * (radius / this.step + 1);
    const bound = squared ? steps * steps : steps;
    let count = kernels.screenRows(
      codes.byteOffset,
      columns,
      first / STRIP,
      Math.ceil(end / STRIP),
      query.byteOffset,
      bound,
      squared,
      complete,
      found.byteOffset,
    );
    while (count > 0 && found[count - 1] >= end) count--;
    return count;
  }

  /** Where a scan from `first` should end. Blocks grow, since the radius shrinks ever more slowly. */
  nextEnd(first: number): number {
    return Math.min(this.rows, first + STRIP * (1 + Math.floor(first / (3 * STRIP))));
  }

  private encode(value: number, column: number): number {
    if (Number.isNaN(value)) return GAP;
    const steps = Math.floor((value - this.centres[column]) * this.stepsPerUnit[column] + 0.5);
    return Math.max(-this.largestCode, Math.min(this.largestCode, steps));
  }

  private encodeColumn(values: Float64Array, column: number, pairs: number): void {
    for (let i = 0; i < values.length; i++) {
      const pair = (Math.floor(i / STRIP) * pairs + (column >> 1)) * STRIP + (i % STRIP);
      this.codes[2 * pair + (column & 1)] = this.encode(values[i], column);
    }
  }
}

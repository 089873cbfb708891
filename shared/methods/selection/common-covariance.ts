/**
 * A Gaussian mixture with one full covariance matrix, on complete rows. The rows are whitened, so the total covariance
 * is I and the common one is I − B, with B = Σ π_k m_k m_kᵀ. A step then needs only the means, and costs O(nkp).
 */
import { cholesky, logDeterminant, rankRevealingCholesky, solve, solveLower } from '../../numerics/cholesky.js';
import {
  addToDiagonal,
  columnOf,
  entry,
  identity,
  type Matrix,
  makeMatrix,
  scaleColumns,
  setEntry,
} from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { withScratch } from '../../numerics/scratch.js';
import { softmax } from '../../numerics/softmax.js';
import { addScaled, dot, sequence } from '../../numerics/vector.js';
import type { Scatter } from './elimination.js';

/** Added to each standardised variance, so that collinear columns and perfect splits leave a finite likelihood. */
const FLOOR = 1e-4;
/** Of the log-likelihood for each row. */
const TOLERANCE = 1e-4;
const TRIAL_STEPS = 4;
const FINALISTS = 2;
const MAX_STEPS = 60;

interface Pooled {
  readonly proportions: readonly number[];
  /** A column for each cluster. */
  readonly means: Matrix;
  readonly within: Matrix;
}

interface State {
  /** Rows × clusters. */
  readonly memberships: Matrix;
  /** Of the parameters that gave the memberships: for each row, up to a constant. */
  readonly logLikelihood: number;
}

/** Of standardised values with a column for each row. */
function totalCovariance(values: Matrix): Matrix {
  const total = crossProduct(values, { ofRows: true, factor: 1 / values.columns });
  addToDiagonal(total, FLOOR);
  return total;
}

/** The clusters' proportions and means, and what is left of the `total` covariance within them. */
function withinClusters(values: Matrix, memberships: Matrix, total: Matrix): Pooled {
  const sizes = Array.from({ length: memberships.columns }, (_, k) =>
    columnOf(memberships, k).reduce((sum, value) => sum + value, FLOOR),
  );
  const proportions = sizes.map((size) => size / values.columns);
  const means = scaleColumns(
    multiply(values, memberships),
    sizes.map((size) => 1 / size),
  );
  const into = makeMatrix(total.rows, total.rows, total.data.slice());
  const within = crossProduct(scaleColumns(means, proportions.map(Math.sqrt)), { ofRows: true, factor: -1, into });
  return { proportions, means, within };
}

function step(white: Matrix, memberships: Matrix): State | undefined {
  const { proportions, means, within } = withinClusters(white, memberships, identity(white.rows));
  const factor = cholesky(within);
  if (!factor) return undefined;
  const slopes = makeMatrix(means.rows, means.columns, solve(factor, means.data));
  const lengths = proportions.map((_, k) => dot(columnOf(slopes, k), columnOf(means, k)));
  const offsets = proportions.map((proportion, k) => Math.log(proportion) - lengths[k] / 2);
  // Log odds are against the first cluster, whose own linear term sums to zero over the centred rows.
  const next = makeMatrix(white.columns, means.columns);
  for (let k = means.columns - 1; k >= 0; k--) {
    addScaled(columnOf(slopes, k), -1, columnOf(slopes, 0));
    columnOf(next, k).fill(offsets[k] - offsets[0]);
  }
  multiply(white, slopes, { transposeA: true, into: next });
  const excess = softmax(makeMatrix(next.rows, next.columns - 1, next.data.subarray(next.rows)));
  const first = columnOf(next, 0).fill(1);
  for (let k = 1; k < next.columns; k++) addScaled(first, -1, columnOf(next, k));
  // tr (I − B)⁻¹ = p + Σ π_k m_kᵀ (I − B)⁻¹ m_k
  const trace = proportions.reduce((sum, proportion, k) => sum + proportion * lengths[k], 0);
  return { memberships: next, logLikelihood: excess / next.rows + offsets[0] - (logDeterminant(factor) + trace) / 2 };
}

function climb(white: Matrix, start: State, steps: number): State {
  let state = start;
  for (let done = 0, gain = 1; done < steps && gain > TOLERANCE; done++) {
    const next = step(white, state.memberships) ?? state;
    [state, gain] = [next, next === state ? 0 : next.logLikelihood - state.logLikelihood];
  }
  return state;
}

function stateOf(labels: Int32Array, count: number): State {
  const memberships = makeMatrix(labels.length, count);
  for (let row = 0; row < labels.length; row++) setEntry(memberships, row, labels[row], 1);
  return { memberships, logLikelihood: -Number.MAX_VALUE };
}

/** Rows × clusters, from the best of the starting partitions. Only the leaders run to the end. */
function bestMemberships(white: Matrix, starts: readonly Int32Array[], count: number): Matrix {
  let leaders: State[] = [];
  const bestFirst = (states: State[]): State[] => states.sort((a, b) => b.logLikelihood - a.logLikelihood);
  for (const labels of starts) {
    leaders = bestFirst([...leaders, climb(white, stateOf(labels, count), TRIAL_STEPS)]).slice(0, FINALISTS);
  }
  return bestFirst(leaders.map((state) => climb(white, state, MAX_STEPS)))[0].memberships;
}

function likeliest(memberships: Matrix): Int32Array {
  return sequence(memberships.rows).map((row) => {
    let best = 0;
    for (let k = 1; k < memberships.columns; k++)
      if (entry(memberships, row, k) > entry(memberships, row, best)) best = k;
    return best;
  });
}

/** For each variable, the partition into `count` that halves the coarse clusters at their means of that variable. */
function halvings(values: Matrix, coarse: Matrix, count: number): Int32Array[] {
  const { means } = withinClusters(values, coarse, identity(values.rows));
  const labels = likeliest(coarse);
  return Array.from({ length: values.rows }, (_, j) =>
    labels.map((k, row) => Math.min(2 * k + Number(entry(values, j, row) > entry(means, j, k)), count - 1)),
  );
}

/**
 * Fits `count` clusters, from the given partition and from the halvings of a fit of half as many. Those find a split
 * in one variable, which distances over all of them overlook.
 */
export function commonCovarianceScatter(values: Matrix, start: Int32Array, count: number): Scatter {
  const total = totalCovariance(values);
  return withScratch((scratch) => {
    const whitened = scratch.hold(solveLower(rankRevealingCholesky(total), values.data));
    const white = makeMatrix(values.rows, values.columns, whitened);
    const membershipsFor = (size: number, given: readonly Int32Array[] = []): Matrix =>
      size === 1
        ? makeMatrix(values.columns, 1, new Float64Array(values.columns).fill(1))
        : bestMemberships(white, [...given, ...halvings(values, membershipsFor(Math.ceil(size / 2)), size)], size);
    return { total, within: withinClusters(values, membershipsFor(count, [start]), total).within };
  });
}

/** How much each neighbour counts: K(d / λ) for a kernel K and bandwidth λ, as in Tutz and Ramzan (2015). */
import type { Parameter, Point } from '../tuning/parameter.js';

const KERNELS = ['uniform', 'gaussian', 'tricube', 'inverse'] as const;

export interface Weighting {
  readonly k: number;
  readonly kernel: (typeof KERNELS)[number];
  /** If left out, the distance to the first row beyond the k neighbours, or to the last row if there is none. */
  readonly bandwidth?: number;
}

export const NEIGHBOUR_PARAMETERS = {
  k: { type: 'integer', min: 1, simpler: 'larger', description: 'the number of neighbours' },
  q: { type: 'number', min: 1, max: 10, description: 'the power of the distance: 1 is Manhattan, 2 Euclidean' },
  kernel: { type: 'choice', choices: KERNELS, description: 'how the weight of a neighbour falls with its distance' },
  bandwidth: { type: 'number', above: 0, simpler: 'larger', description: 'the width of a Gaussian or tricube kernel' },
} as const satisfies Record<string, Parameter>;

/** The values of k that are worth trying when none is given. */
export function defaultCounts(rows: number): number[] {
  return [1, 2, 3, 5, 7, 10, 15, 20, 30, 50].filter((k) => k === 1 || 2 * k <= rows);
}

export function weightingOf(point: Point): Weighting {
  return {
    k: Number(point.k),
    kernel: KERNELS.find((kernel) => kernel === point.kernel) ?? 'uniform',
    bandwidth: point.bandwidth === undefined ? undefined : Number(point.bandwidth),
  };
}

/** How many neighbours one search must find to serve all the weightings. */
export function searchDepth(weightings: readonly Weighting[]): number {
  return weightings.reduce((depth, { k, kernel }) => Math.max(depth, kernel === 'uniform' ? k : k + 1), 1);
}

/** Gaussian and inverse weights are relative to the nearest neighbour's, so that they neither vanish nor overflow. */
function weightAt(kernel: Weighting['kernel'], distance: number, nearest: number, bandwidth: number): number {
  if (kernel === 'tricube') {
    if (distance >= bandwidth) return 0;
    const ratio = distance / bandwidth;
    const rest = 1 - ratio * ratio * ratio;
    return rest * rest * rest;
  }
  if (distance === nearest) return 1;
  if (kernel === 'inverse') return nearest / distance;
  return Math.exp(-0.5 * ((distance - nearest) / bandwidth) * ((distance + nearest) / bandwidth));
}

/** Weighted means and votes of neighbours, with room for `depth` of them. */
export class Ballot {
  private readonly weights: Float64Array;
  private count = 0;
  private total = 0;

  constructor(depth: number) {
    this.weights = new Float64Array(depth);
  }

  /**
   * Weighs the first k of one or more sorted distances. If the kernel reaches none, the nearest count equally, as they do
   * in the limit; false says that a given bandwidth was too narrow.
   */
  weigh(distances: Float64Array, { k, kernel, bandwidth }: Weighting): boolean {
    this.count = Math.min(k, distances.length);
    if (kernel === 'uniform') {
      this.weights.fill(1, 0, this.count);
      this.total = this.count;
      return true;
    }
    const nearest = distances[0];
    const width = bandwidth ?? distances[Math.min(k, distances.length - 1)];
    const reached = kernel !== 'tricube' || nearest < width;
    let total = 0;
    for (let i = 0; i < this.count; i++) {
      this.weights[i] = reached ? weightAt(kernel, distances[i], nearest, width) : Number(distances[i] === nearest);
      total += this.weights[i];
    }
    this.total = total;
    return reached || bandwidth === undefined;
  }

  mean(values: Float64Array, rows: Int32Array): number {
    let sum = 0;
    for (let i = 0; i < this.count; i++) sum += this.weights[i] * values[rows[i]];
    return sum / this.total;
  }

  /** The level with the most weight; among equals, the one with the nearest neighbour. */
  winner(codes: Float64Array, rows: Int32Array): number {
    const votes = new Map<number, number>();
    for (let i = 0; i < this.count; i++) votes.set(codes[rows[i]], (votes.get(codes[rows[i]]) ?? 0) + this.weights[i]);
    return [...votes].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
  }

  /** Writes each level's share of the weight. */
  shares(codes: Float64Array, rows: Int32Array, shares: Float64Array): void {
    shares.fill(0);
    for (let i = 0; i < this.count; i++) shares[codes[rows[i]]] += this.weights[i];
    for (let level = 0; level < shares.length; level++) shares[level] /= this.total;
  }
}

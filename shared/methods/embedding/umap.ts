/**
 * UMAP (McInnes, Healy and Melville). Row i gives each neighbour the weight exp(−(d − ρᵢ) / σᵢ), where ρᵢ is its least
 * positive distance and σᵢ makes the weights sum to log₂ k. Two rows' weights u and v join as w = u + v − uv.
 * In the layout, the weight at distance d is q = 1 / (1 + a·d^2b). Stochastic descent draws the ends of an edge together
 * as often as its weight says, and each time pushes one end away from a few random rows.
 */
import type { Matrix } from '../../numerics/matrix.js';
import { type Edges, squaredDistance } from '../../numerics/pair-forces.js';
import { powerTable, tabledPower } from '../../numerics/power-table.js';
import type { Random } from '../../numerics/random.js';
import { dot } from '../../numerics/vector.js';
import { centred, type Layout, principalStart } from './layout.js';
import { calibratedWeights, nearestRows, symmetricEdges } from './neighbour-graph.js';

export interface UmapOptions {
  /** k, which counts the row itself. At least 2. */
  readonly neighbours?: number;
  /** From 0 to 1. */
  readonly minDistance?: number;
  readonly iterations?: number;
}

export interface Umap extends Layout {
  /** The number used: at most the number of rows. */
  readonly neighbours: number;
}

interface Curve {
  readonly a: number;
  readonly b: number;
  /** The table of b-th powers. */
  readonly powers: Float64Array;
}

const PUSHES = 5;
const LONGEST_MOVE = 4;
/** Keeps the push between close points finite. */
const SOFTENING = 1e-3;
const START_SPREAD = 3;
const CURVE_POINTS = 300;
/** Half steps of Gauss–Newton, which settle to rounding for every `minDistance` from 0 to 1. */
const CURVE_STEPS = 100;

/** The least-squares fit of q, on distances from 0 to 3, to a curve that is 1 up to `minDistance` and then decays. */
export function fitCurve(minDistance: number): Curve {
  const distances = Float64Array.from({ length: CURVE_POINTS - 1 }, (_, i) => (3 * (i + 1)) / (CURVE_POINTS - 1));
  let [logA, b] = [0, 1];
  for (let step = 0; step < CURVE_STEPS; step++) {
    const fitted = distances.map((d) => 1 / (1 + Math.exp(logA) * d ** (2 * b)));
    const residuals = distances.map((d, i) => Math.min(1, Math.exp(minDistance - d)) - fitted[i]);
    const byA = fitted.map((q) => q * (q - 1));
    const byB = byA.map((slope, i) => 2 * slope * Math.log(distances[i]));
    const [aa, ab, bb, ar, br] = [
      dot(byA, byA),
      dot(byA, byB),
      dot(byB, byB),
      dot(byA, residuals),
      dot(byB, residuals),
    ];
    const length = 0.5 / (aa * bb - ab * ab);
    logA += length * (bb * ar - ab * br);
    b += length * (aa * br - ab * ar);
  }
  return { a: Math.exp(logA), b, powers: powerTable(b) };
}

export function fuzzyGraph(scores: Matrix, neighbours: number): Edges {
  const nearest = nearestRows(scores, neighbours - 1);
  const total = (weights: Float64Array): number => weights.reduce((sum, weight) => sum + weight, 0);
  const directed = nearest.map(({ squares }) => {
    const distances = squares.map(Math.sqrt);
    return calibratedWeights(distances, distances.find((d) => d > 0) ?? 0, total, Math.log2(neighbours));
  });
  return symmetricEdges(nearest, directed, (u, v) => u + v - u * v);
}

const clip = (move: number): number => Math.max(-LONGEST_MOVE, Math.min(LONGEST_MOVE, move));

function pull(points: Matrix, i: number, j: number, { a, b, powers }: Curve, rate: number): void {
  const { rows, data } = points;
  const square = squaredDistance(points, i, j);
  if (square === 0) return;
  const odds = a * tabledPower(powers, square);
  const strength = (2 * b * odds) / (square * (1 + odds));
  for (let start = 0; start < data.length; start += rows) {
    const move = rate * clip(strength * (data[start + j] - data[start + i]));
    data[start + i] += move;
    data[start + j] -= move;
  }
}

function push(points: Matrix, i: number, j: number, { a, b, powers }: Curve, rate: number): void {
  const { rows, data } = points;
  const square = squaredDistance(points, i, j);
  const strength = (2 * b) / ((SOFTENING + square) * (1 + a * tabledPower(powers, square)));
  for (let start = 0; start < data.length; start += rows) {
    data[start + i] += rate * clip(strength * (data[start + i] - data[start + j]));
  }
}

/** One pass over the edges. An edge is due each time that its weight times the number of passes reaches a whole number. */
function sweep(points: Matrix, edges: Edges, curve: Curve, pass: number, rate: number, random: Random): void {
  const { from, to, weights } = edges;
  for (let edge = 0; edge < weights.length; edge++) {
    if (Math.floor((pass + 1) * weights[edge]) === Math.floor(pass * weights[edge])) continue;
    for (let end = 0; end < 2; end++) {
      const i = end === 0 ? from[edge] : to[edge];
      pull(points, i, from[edge] + to[edge] - i, curve, rate);
      for (let k = 0; k < PUSHES; k++) push(points, i, (random.bits() >>> 1) % points.rows, curve, rate);
    }
  }
}

/** −Σ w log q + (1 − w) log(1 − q) over all pairs, divided by the number of rows. */
function crossEntropy(points: Matrix, { from, to, weights }: Edges, { a, powers }: Curve): number {
  const odds = (i: number, j: number): number => a * tabledPower(powers, SOFTENING + squaredDistance(points, i, j));
  let sum = weights.reduce((before, weight, edge) => before + weight * Math.log(odds(from[edge], to[edge])), 0);
  for (let i = 1; i < points.rows; i++) for (let j = 0; j < i; j++) sum += Math.log1p(1 / odds(i, j));
  return sum / points.rows;
}

export function umap(scores: Matrix, dimensions: number, random: Random, options: UmapOptions = {}): Umap {
  const { neighbours: wanted = 15, minDistance = 0.1, iterations = 500 } = options;
  const neighbours = Math.min(wanted, scores.rows);
  const [edges, curve] = [fuzzyGraph(scores, neighbours), fitCurve(minDistance)];
  const points = principalStart(scores, dimensions, START_SPREAD, random.derive('start'));
  const draws = random.derive('pushes');
  for (let pass = 0; pass < iterations; pass++) sweep(points, edges, curve, pass, 1 - pass / iterations, draws);
  return { points: centred(points), loss: crossEntropy(points, edges, curve), iterations, neighbours };
}

/**
 * t-SNE (van der Maaten and Hinton) minimises KL(P ‖ Q) = Σ pᵢⱼ log(pᵢⱼ / qᵢⱼ), with qᵢⱼ ∝ 1 / (1 + ‖yᵢ − yⱼ‖²).
 * pᵢⱼ = (pⱼ|ᵢ + pᵢ|ⱼ) / 2n, where pⱼ|ᵢ is Gaussian over the 3 · perplexity nearest rows and has that perplexity.
 * The repulsion is summed over all pairs. The descent has momentum and a gain for each coordinate.
 */
import type { Matrix } from '../../numerics/matrix.js';
import { addAttraction, type Edges, setRepulsion, squaredDistance } from '../../numerics/pair-forces.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { addScaled } from '../../numerics/vector.js';
import { centred, type Layout, principalStart } from './layout.js';
import { calibratedWeights, nearestRows, symmetricEdges } from './neighbour-graph.js';

export interface TsneOptions {
  readonly perplexity?: number;
  readonly iterations?: number;
}

export interface Tsne extends Layout {
  /** The one used: at most a third of the other rows, and at least 1. */
  readonly perplexity: number;
}

/** The attraction is this much stronger in the first quarter of the iterations, so that clusters form. */
const EXAGGERATION = 12;
const LEAST_GAIN = 0.01;

function entropy(weights: Float64Array): number {
  let [total, sum] = [0, 0];
  for (const weight of weights) {
    total += weight;
    if (weight > 0) sum += weight * Math.log(weight);
  }
  return Math.log(total) - sum / total;
}

/** The pᵢⱼ, which sum to a half as each pair stands once. */
export function affinities(scores: Matrix, perplexity: number): Edges {
  const nearest = nearestRows(scores, Math.min(scores.rows - 1, Math.floor(3 * perplexity + 1)));
  const conditional = nearest.map(({ squares }) => {
    const weights = calibratedWeights(squares, squares[0], entropy, Math.log(perplexity));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return weights.map((weight) => weight / total);
  });
  return symmetricEdges(nearest, conditional, (there, back) => (there + back) / (2 * scores.rows));
}

export function divergence({ from, to, weights }: Edges, points: Matrix): number {
  const total = setRepulsion(points, new Float64Array(points.data.length));
  const term = (p: number, edge: number): number =>
    2 * p * Math.log(p * total * (1 + squaredDistance(points, from[edge], to[edge])));
  const sum = weights.reduce((before, p, edge) => before + term(p, edge), 0);
  return Math.max(0, sum);
}

/** Moves the points in place. The forces are a quarter of the gradient, and point down it. */
function descend(points: Matrix, edges: Edges, exaggeration: number, momentum: number, iterations: number): void {
  const { data } = points;
  const [forces, velocities] = [new Float64Array(data.length), new Float64Array(data.length)];
  const gains = new Float64Array(data.length).fill(1);
  // A point's affinities sum to about 1 / n, so this is the longest step that the attraction does not overshoot.
  const rate = points.rows / exaggeration;
  withScratch((scratch) => {
    const held = { from: scratch.hold(edges.from), to: scratch.hold(edges.to), weights: scratch.hold(edges.weights) };
    for (let iteration = 0; iteration < iterations; iteration++) {
      setRepulsion(points, forces);
      addAttraction(points, held, exaggeration, forces);
      for (let cell = 0; cell < data.length; cell++) {
        gains[cell] = forces[cell] * velocities[cell] > 0 ? gains[cell] + 0.2 : Math.max(LEAST_GAIN, 0.8 * gains[cell]);
        velocities[cell] = momentum * velocities[cell] + rate * gains[cell] * forces[cell];
        data[cell] += velocities[cell];
      }
    }
  });
}

export function tsne(scores: Matrix, dimensions: number, random: Random, options: TsneOptions = {}): Tsne {
  const { perplexity: wanted = 30, iterations = 750 } = options;
  const perplexity = Math.max(1, Math.min(wanted, (scores.rows - 1) / 3));
  const edges = affinities(scores, perplexity);
  const early = Math.floor(iterations / 4);
  const start = principalStart(scores, dimensions, 1e-4, random);
  const gathered = centred(start);
  descend(gathered, edges, EXAGGERATION, 0.5, early);
  // Exaggeration shrinks points that have no clusters to a single place. Adding the start parts them again.
  const points = centred(gathered);
  addScaled(points.data, 1, start.data);
  descend(points, edges, 1, 0.8, iterations - early);
  return { points: centred(points), loss: divergence(edges, points), iterations, perplexity };
}

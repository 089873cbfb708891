/**
 * The Gaussian process latent variable model (Lawrence): the points X, signal and noise that minimise
 * log det K + tr(K⁻¹G), for an RBF kernel K on X plus noise. G is SSᵀ for the scores S, scaled to a mean diagonal of 1.
 * L-BFGS starts from the leading scores. The points come out in units of the kernel's length.
 */
import { climb, type Slope } from '../../numerics/climb.js';
import { type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { dot } from '../../numerics/vector.js';
import { type Gram, gplvmLoss } from './gplvm-loss.js';
import { centred, type Layout, principalStart } from './layout.js';

export interface GplvmOptions {
  /** The most evaluations of the loss. */
  readonly iterations?: number;
}

export interface Gplvm extends Layout {
  readonly converged: boolean;
  /** Variances, as shares of G's mean diagonal. */
  readonly signal: number;
  readonly noise: number;
}

/** Without a floor, the loss of a G of low rank has no minimum. */
const LEAST_NOISE = 1e-3;
/** The fit ends when ten steps gain less than this for each row. */
const NEGLIGIBLE = 1e-4;
const START_SPREAD = 0.5;
/** The parameters are the coordinates and then the logarithms of their scale, the signal and the noise above its floor. */
const SETTINGS = 3;

function unitGram(scores: Matrix, squares: number, scratch: Scratch): Gram {
  const { rows, columns } = scores;
  const factor = rows / squares;
  if (2 * columns < rows) {
    const held = makeMatrix(rows, columns, scratch.hold(scores.data));
    return { trace: rows, times: (thin) => multiply(held, multiply(held, thin, { transposeA: true, factor })) };
  }
  const gram = crossProduct(scores, {
    ofRows: true,
    factor,
    into: makeMatrix(rows, rows, scratch.floats(rows * rows)),
  });
  return { trace: rows, times: (thin) => multiply(gram, thin) };
}

function unpack(
  parameters: Float64Array,
  rows: number,
): { points: Matrix; scale: number; signal: number; noise: number } {
  const [scale, signal, excess] = parameters.slice(-SETTINGS).map(Math.exp);
  const data = parameters.slice(0, -SETTINGS).map((value) => scale * value);
  return { points: makeMatrix(rows, data.length / rows, data), scale, signal, noise: LEAST_NOISE + excess };
}

function slopeAt(gram: Gram, parameters: Float64Array, rows: number): Slope | undefined {
  const { points, scale, signal, noise } = unpack(parameters, rows);
  const here = gplvmLoss(gram, points, signal, noise);
  if (!here || !Number.isFinite(here.loss)) return undefined;
  const size = points.data.length;
  const gradient = new Float64Array(parameters.length);
  gradient.set(here.byPoints.data.map((slope) => -scale * slope));
  const byScale = dot(here.byPoints.data, points.data);
  gradient.set([-byScale, -here.byLogSignal, -here.byLogNoise * (1 - LEAST_NOISE / noise)], size);
  // Roughly the diagonal of the expected information.
  const curvatures = new Float64Array(parameters.length).fill(2 * scale * scale * Math.max(signal / noise, 1 / rows));
  curvatures.set([8 * (1 + here.freedom), 1 + here.freedom, rows], size);
  return { objective: -here.loss, gradient, precondition: (vector) => vector.map((value, k) => value / curvatures[k]) };
}

export function gplvm(scores: Matrix, dimensions: number, random: Random, options: GplvmOptions = {}): Gplvm {
  const { iterations = 500 } = options;
  const { rows } = scores;
  const squares = dot(scores.data, scores.data);
  if (squares === 0) {
    const points = makeMatrix(rows, dimensions);
    return {
      points,
      loss: rows * Math.log(LEAST_NOISE),
      iterations: 0,
      converged: true,
      signal: 0,
      noise: LEAST_NOISE,
    };
  }
  const leading = scores.data.subarray(0, rows * dimensions);
  const explained = dot(leading, leading) / squares;
  const settings = [1, 4 * explained + LEAST_NOISE, Math.max(0.05, 1 - explained)].map(Math.log);
  const start = Float64Array.from([...principalStart(scores, dimensions, START_SPREAD, random).data, ...settings]);
  const fit = withScratch((scratch) => {
    const gram = unitGram(scores, squares, scratch);
    const limits = { tolerance: 1e-6, steps: iterations };
    return climb((parameters) => slopeAt(gram, parameters, rows), start, limits, rows, NEGLIGIBLE * rows);
  });
  if (!fit) throw new RangeError('the scores are not finite');
  const { points, signal, noise } = unpack(fit.point, rows);
  const loss = -fit.trace[fit.trace.length - 1];
  return { points: centred(points), loss, iterations: fit.steps, converged: fit.converged, signal, noise };
}

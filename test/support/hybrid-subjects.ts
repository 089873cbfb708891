/**
 * Subjects with an image, a curve and a plain source, after section S1 of the supplement to Jiang, Du, Ren and Lin,
 * "Component-based regression for hybrid data". Each source's coefficients are X = (Y + E)·V⁺, where
 * Y = [√α·F·sᵀ, −√(1 − α)·F], V = [√α·I, −√(1 − α)·b] and b = s(sᵀs)⁻¹, so that X = F·sᵀ without noise.
 * The supplement leaves open the noise, the sources' shares, α and the response, and its plain loadings do not conform.
 */
import { joinColumns, principalAxes } from '../../shared/methods/hybrid/axes.js';
import type { Source } from '../../shared/methods/hybrid/source.js';
import {
  columnOf,
  identity,
  type Matrix,
  makeMatrix,
  scaleColumns,
  setEntry,
  transpose,
} from '../../shared/numerics/matrix.js';
import { multiply, multiplyVector } from '../../shared/numerics/product.js';
import { Random } from '../../shared/numerics/random.js';
import { addScaled, dot, mean, sequence } from '../../shared/numerics/vector.js';

export const COMPONENTS = 10;
const WAVES = 5;
const FUNCTIONS = WAVES * WAVES;
const SHARE = 1 / 3;
const SLOPES = Float64Array.from(sequence(COMPONENTS), (m) => (-0.75) ** m);
const RESPONSE_NOISE = 0.5;

const SUPPLEMENT = { image: [100, 50], curve: 200, plain: 200, sigma: 0.2, alpha: 0.5 };

export interface HybridSubjects {
  /** The image, whose last index runs fastest, the curve and the plain source. */
  readonly sources: readonly Source[];
  /** F, with FᵀF = N·I. */
  readonly components: Matrix;
  /** Each source's true columns × components. They depend on the seed, but not on the number of subjects. */
  readonly loadings: readonly Matrix[];
  readonly y: Float64Array;
}

function tabulate(rows: number, columns: number, cell: (row: number, column: number) => number): Matrix {
  const data = Float64Array.from(sequence(rows * columns), (place) => cell(place % rows, Math.floor(place / rows)));
  return makeMatrix(rows, columns, data);
}

const times = (x: Matrix, factor: number): Matrix => ({ ...x, data: x.data.map((value) => value * factor) });

/** Normal columns, made orthonormal in order, and to the constant if `centred`. */
function randomFrame(rows: number, columns: number, random: Random, centred: boolean): Matrix {
  const frame = makeMatrix(rows, columns, random.normals(rows * columns));
  for (let j = 0; j < columns; j++) {
    const column = columnOf(frame, j);
    if (centred) addScaled(column, -mean(column), new Float64Array(rows).fill(1));
    for (let k = 0; k < j; k++) addScaled(column, -dot(column, columnOf(frame, k)), columnOf(frame, k));
    const length = Math.sqrt(dot(column, column));
    column.set(column.map((value) => value / length));
  }
  return frame;
}

/** Orthonormal on [0, 1]. */
function fourier(order: number, t: number): number {
  return order === 0 ? 1 : Math.SQRT2 * (order % 2 ? Math.sin : Math.cos)(2 * Math.PI * Math.ceil(order / 2) * t);
}

/** Orthonormal on [−1, 1]. */
function legendre(degree: number, t: number): number {
  let [previous, value] = [0, 1];
  for (let n = 0; n < degree; n++) [previous, value] = [value, ((2 * n + 1) * t * value - n * previous) / (n + 1)];
  return value * Math.sqrt(degree + 0.5);
}

/** Subjects × the columns of `directions`' space, whose loadings s are the directions times `sizes`. */
function coefficientsOf(f: Matrix, directions: Matrix, sizes: Float64Array, noise: Matrix, alpha: number): Matrix {
  const s = scaleColumns(directions, sizes);
  const b = scaleColumns(
    directions,
    sizes.map((size) => 1 / size),
  );
  const [near, far] = [Math.sqrt(alpha), -Math.sqrt(1 - alpha)];
  const y = joinColumns([multiply(f, s, { transposeB: true, factor: near }), times(f, far)]);
  addScaled(y.data, 1, noise.data);
  const v = joinColumns([times(identity(s.rows), near), times(b, far)]);
  const { vectors, squares } = principalAxes(transpose(v), 1);
  const whitening = scaleColumns(
    vectors,
    squares.map((square) => 1 / Math.sqrt(square)),
  );
  return multiply(multiply(y, multiply(v, whitening, { transposeA: true })), whitening, { transposeB: true });
}

/** The grids are the middles of equal cells: on [0, 1] × [0, 0.5] for the image, and on [−1, 1] for the curve. */
export function hybridSubjects(count: number, seed: number, design: Partial<typeof SUPPLEMENT> = {}): HybridSubjects {
  const { image, curve, plain, sigma, alpha } = { ...SUPPLEMENT, ...design };
  const random = new Random(seed, 'hybrid', count);
  const f = times(randomFrame(count, COMPONENTS, random, true), Math.sqrt(count));
  const sizes = Float64Array.from(sequence(COMPONENTS, 1), (m) => Math.sqrt(SHARE) * Math.exp(-(m + 1) / 4));
  const draw = (directions: Matrix): Matrix => {
    const width = directions.rows + COMPONENTS;
    const noise = times(makeMatrix(count, width, random.normals(count * width)), sigma);
    return coefficientsOf(f, directions, sizes, noise, alpha);
  };
  const functional = (name: string, basis: Matrix, measure: number): Source => ({
    name,
    values: multiply(draw(identity(FUNCTIONS)), basis, { transposeB: true }),
    weights: new Float64Array(basis.rows).fill(measure / basis.rows),
  });
  const [height, width] = image;
  const images = tabulate(height * width, FUNCTIONS, (pixel, m) => {
    const down = fourier(Math.floor(m / WAVES), (Math.floor(pixel / width) + 0.5) / height);
    return Math.SQRT2 * down * fourier(m % WAVES, ((pixel % width) + 0.5) / width);
  });
  const curves = tabulate(curve, FUNCTIONS, (point, m) => legendre(m, (2 * point + 1) / curve - 1));
  const vectors = randomFrame(plain, COMPONENTS, new Random(seed, 'hybrid', 'vectors'), false);
  const sources = [
    functional('image', images, 0.5),
    functional('curve', curves, 2),
    { name: 'plain', values: draw(vectors) },
  ];
  const y = multiplyVector(f, SLOPES).map((signal) => signal + RESPONSE_NOISE * random.normal());
  return { sources, components: f, loadings: [images, curves, vectors].map((basis) => scaleColumns(basis, sizes)), y };
}

/** A copy in which a subject lacks a source wherever `lacks` says so. */
export function withAbsent(sources: readonly Source[], lacks: (subject: number, source: number) => boolean): Source[] {
  return sources.map((source, j) => {
    const values = { ...source.values, data: source.values.data.slice() };
    for (const subject of sequence(values.rows).filter((i) => lacks(i, j))) {
      for (let column = 0; column < values.columns; column++) setEntry(values, subject, column, Number.NaN);
    }
    return { ...source, values };
  });
}

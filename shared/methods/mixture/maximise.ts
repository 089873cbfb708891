/**
 * The M-step: the Σ_k of a model that minimise Σ_k π_k (log det Σ_k + tr Σ_k⁻¹S_k), for the expected covariances S_k.
 * Five models have no closed form. They descend by blocks from the previous mixture, so EM's objective cannot fall.
 */
import { inverse, logDeterminant, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { copyOf, floats } from '../../numerics/floats.js';
import { addToDiagonal, diagonalOf, type Matrix, makeMatrix, scaleColumns } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { turnAxes } from '../../numerics/shared-axes.js';
import { factorOf, type Mixture, type Moments } from './mixture.js';
import type { Constraints } from './models.js';

/** The descent stops after this many rounds, or when no volume changes by this share. The next M-step carries it on. */
const ROUNDS = 20;
const SETTLED = 1e-7;
/** Sweeps over the pairs of shared axes, in the first M-step and in later ones. */
const SWEEPS = { first: 10, later: 2 };

type Vectors = readonly Float64Array[];

function weightedSum(vectors: Vectors, weights: Float64Array): Float64Array {
  const sum = floats(vectors[0].length);
  vectors.forEach((vector, k) => {
    for (let i = 0; i < sum.length; i++) sum[i] += weights[k] * vector[i];
  });
  return sum;
}

function inner(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

function times(values: Float64Array, factor: number): Float64Array {
  const result = copyOf(values);
  for (let i = 0; i < result.length; i++) result[i] *= factor;
  return result;
}

/** det(Σ)^(1/d), or NaN if it is singular. */
function volumeOf(covariance: Matrix): number {
  const factor = factorOf(covariance);
  return factor.dropped.length > 0 ? Number.NaN : Math.exp(logDeterminant(factor) / covariance.rows);
}

/** How to treat a covariance that is held as its diagonal, or as all its cells. */
interface Form {
  readonly width: number;
  volume(cells: Float64Array): number;
  invert(cells: Float64Array): Float64Array;
}

function diagonalForm(width: number): Form {
  return {
    width,
    volume: (cells) => Math.exp(cells.reduce((sum, value) => sum + Math.log(value), 0) / width),
    invert: (cells) => cells.map((value) => 1 / value),
  };
}

function fullForm(width: number): Form {
  return {
    width,
    volume: (cells) => volumeOf(makeMatrix(width, width, cells)),
    invert: (cells) => inverse(rankRevealingCholesky(makeMatrix(width, width, cells))).data,
  };
}

/** λ_k C, by turns C = Σ π_k S_k / λ_k and λ_k = tr(C⁻¹S_k) / d. */
function proportional(spreads: Vectors, shares: Float64Array, form: Form, previous?: Mixture): Vectors {
  let volumes = shares.map((_, k) => (previous ? volumeOf(previous.covariances[k]) : 1));
  let common = spreads[0];
  for (let round = 0, settled = false; round < ROUNDS && !settled; round++) {
    common = weightedSum(
      spreads,
      shares.map((share, k) => share / volumes[k]),
    );
    const precision = form.invert(common);
    const next = volumes.map((_, k) => inner(precision, spreads[k]) / form.width);
    settled = next.every((volume, k) => Math.abs(volume / volumes[k] - 1) < SETTLED);
    volumes = next;
  }
  return Array.from(volumes, (volume) => times(common, volume));
}

/** Imposes the volume and the shape. A spherical shape needs the diagonal form. */
function constrain(
  spreads: Vectors,
  shares: Float64Array,
  { volume, shape }: Constraints,
  form: Form,
  previous?: Mixture,
): Vectors {
  const own =
    shape === 'I'
      ? spreads.map((cells) => floats(cells.length).fill(cells.reduce((a, b) => a + b) / form.width))
      : spreads;
  if (volume === 'V') return shape === 'E' ? proportional(own, shares, form, previous) : own;
  if (shape !== 'V') {
    const pooled = weightedSum(own, shares);
    return own.map(() => pooled);
  }
  const volumes = Float64Array.from(own, form.volume);
  return own.map((cells, k) => times(cells, inner(shares, volumes) / volumes[k]));
}

/** D diag(variances) Dᵀ */
function alongAxes(axes: Matrix, variances: Float64Array): Matrix {
  return crossProduct(scaleColumns(axes, variances.map(Math.sqrt)), { ofRows: true });
}

function diagonalMatrix(variances: Float64Array): Matrix {
  const matrix = makeMatrix(variances.length, variances.length);
  addToDiagonal(matrix, variances);
  return matrix;
}

/** EVE and VVE: by turns the variances along the axes, and a rotation of each pair of axes. */
function withSharedAxes(moments: Moments, constraints: Constraints, previous?: Mixture): Mixture {
  const { proportions, covariances } = moments;
  const width = covariances[0].rows;
  const pooled = weightedSum(
    covariances.map(({ data }) => data),
    proportions,
  );
  const axes = makeMatrix(
    width,
    width,
    copyOf((previous?.axes ?? symmetricEigen(makeMatrix(width, width, pooled)).vectors).data),
  );
  const turned = covariances.map((covariance) => multiply(axes, multiply(covariance, axes), { transposeA: true }));
  const variances = (): Vectors => constrain(turned.map(diagonalOf), proportions, constraints, diagonalForm(width));
  for (let sweep = 0; sweep < (previous?.axes ? SWEEPS.later : SWEEPS.first); sweep++) {
    turnAxes(
      axes,
      turned,
      variances().map((own, k) => own.map((variance) => proportions[k] / variance)),
    );
  }
  return { ...moments, axes, covariances: variances().map((own) => alongAxes(axes, own)) };
}

/** Diagonal models read only the diagonals of the moments. Singular moments may give covariances that are not finite. */
export function maximise(moments: Moments, constraints: Constraints, previous?: Mixture): Mixture {
  const { proportions, covariances } = moments;
  const { shape, orientation } = constraints;
  const width = covariances[0].rows;
  const impose = (spreads: Vectors, form: Form): Vectors =>
    constrain(spreads, proportions, constraints, form, previous);
  if (orientation === 'I') {
    return { ...moments, covariances: impose(covariances.map(diagonalOf), diagonalForm(width)).map(diagonalMatrix) };
  }
  if (shape === orientation) {
    const cells = impose(
      covariances.map(({ data }) => data),
      fullForm(width),
    );
    const first = makeMatrix(width, width, cells[0]);
    return {
      ...moments,
      covariances: cells.map((data) => (data === first.data ? first : makeMatrix(width, width, data))),
    };
  }
  if (orientation === 'E') return withSharedAxes(moments, constraints, previous);
  const eigens = covariances.map(symmetricEigen);
  const variances = impose(
    eigens.map(({ values }) => values),
    diagonalForm(width),
  );
  return { ...moments, covariances: eigens.map(({ vectors }, k) => alongAxes(vectors, variances[k])) };
}

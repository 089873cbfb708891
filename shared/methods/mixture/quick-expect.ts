/**
 * A fast E-step, for complete rows or diagonal covariances. A cluster's log density is then linear in the features
 * 1, x_j, x_i·x_j and "j is a gap", whose weighted sums are also all that the M-step needs. If all clusters have one
 * covariance and there are no gaps, the products cancel from the posteriors, and are summed once.
 *
 * Expanding the square loses digits when a cluster is very thin for its distance from the centre. Such a mixture,
 * like a table with too many features to hold, takes the general E-step.
 */
import { inverse, logDeterminant } from '../../numerics/cholesky.js';
import { floats } from '../../numerics/floats.js';
import { columnOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import type { Scratch } from '../../numerics/scratch.js';
import { SoftSums } from '../../numerics/soft-sums.js';
import { remembered } from '../../remembered.js';
import type { IncompleteRows, Normal } from '../normal/data.js';
import { expectation, priorTerms } from './expect.js';
import { boundedRate, type Expectation, factorOf, type Mixture } from './mixture.js';
import type { Constraints } from './models.js';

const MOST_CELLS = 2 ** 25;
const MOST_SAVED_CELLS = 2 ** 22;
/** The largest Σ_j (μ_j² + Σ_jj) (Σ⁻¹)_jj that is expanded. A row's score then keeps about ten decimals. */
const MOST_CANCELLATION = 1e6;
/** With less than this share of a column observed, a cluster's observed cells alone do not give its moments. */
const LEAST_OBSERVED = 0.01;
const LOG_TWO_PI = Math.log(2 * Math.PI);

function invert(covariance: Matrix, diagonal: boolean): { precision: Matrix; logVolume: number } {
  if (!diagonal) {
    const factor = factorOf(covariance);
    return { precision: inverse(factor), logVolume: logDeterminant(factor) };
  }
  const precision = makeMatrix(covariance.rows, covariance.rows);
  let logVolume = 0;
  for (let j = 0; j < covariance.rows; j++) {
    setEntry(precision, j, j, 1 / entry(covariance, j, j));
    logVolume += Math.log(entry(covariance, j, j));
  }
  return { precision, logVolume };
}

interface Layout {
  readonly diagonal: boolean;
  /** Whether the products are left out. */
  readonly shared: boolean;
  readonly hasGaps: boolean;
  /** Whether each cluster's variance of each column is free, so that its gaps need no filling. */
  readonly separable: boolean;
  /** The columns of each product. */
  readonly pairs: readonly (readonly [number, number])[];
  /** Feature 0 is the constant, and the values follow it. */
  readonly firstProduct: number;
  readonly firstGap: number;
  readonly features: number;
}

function layoutOf(
  { values, patterns }: IncompleteRows,
  { volume, shape, orientation }: Constraints,
  k: number,
): Layout {
  const width = values.rows;
  const [diagonal, hasGaps] = [orientation === 'I', patterns.absent.length > 0];
  const shared = !hasGaps && ![volume, shape, orientation].includes('V');
  const separable = (k === 1 && (shape === 'E' || width === 1)) || (volume === 'V' && (shape === 'V' || width === 1));
  const pairs: [number, number][] = [];
  for (let j = 0; j < width && !shared; j++) for (let i = diagonal ? j : 0; i <= j; i++) pairs.push([i, j]);
  const firstGap = 1 + width + pairs.length;
  return {
    diagonal,
    shared,
    hasGaps,
    separable,
    pairs,
    firstProduct: 1 + width,
    firstGap,
    features: firstGap + (hasGaps ? width : 0),
  };
}

const squaresOf = remembered((values: Matrix): Matrix => crossProduct(values, { ofRows: true }));
/** By the number of products, which settles the layout. A search fits the same rows hundreds of times. */
const savedFeatures = remembered((_: Matrix): Map<number, Float64Array> => new Map());

function fillFeatures(soft: SoftSums, values: Matrix, layout: Layout): void {
  const saved = savedFeatures(values).get(layout.pairs.length);
  if (saved) {
    soft.restore(saved);
    return;
  }
  for (let row = 0; row < values.columns; row++) {
    soft.set(row, 0, 1);
    for (let j = 0; j < values.rows; j++) {
      const value = entry(values, j, row);
      if (Number.isNaN(value)) soft.set(row, layout.firstGap + j, 1);
      else soft.set(row, 1 + j, value);
    }
  }
  for (const [place, [i, j]] of layout.pairs.entries()) soft.setProduct(layout.firstProduct + place, 1 + i, 1 + j);
  if (layout.features * values.columns <= MOST_SAVED_CELLS) savedFeatures(values).set(layout.pairs.length, soft.save());
}

class QuickExpectation {
  private readonly soft: SoftSums;
  private readonly width: number;
  /** Σ xxᵀ, if the products are left out. */
  private readonly squares?: Matrix;

  constructor(
    private readonly values: Matrix,
    private readonly layout: Layout,
    k: number,
    scratch: Scratch,
  ) {
    this.soft = new SoftSums(values.columns, layout.features, k, scratch);
    this.width = values.rows;
    fillFeatures(this.soft, values, layout);
    if (layout.shared) this.squares = squaresOf(values);
  }

  /** False if the cluster is too thin. */
  private setCoefficients(
    mixture: Mixture,
    cluster: number,
    { precision, logVolume }: ReturnType<typeof invert>,
  ): boolean {
    const { width, layout } = this;
    const [mean, covariance] = [mixture.means[cluster], mixture.covariances[cluster]];
    const [base, perGap] = priorTerms(mixture, cluster);
    const beta = columnOf(this.soft.coefficients, cluster);
    let cancellation = 0;
    beta[0] = base - (width * LOG_TWO_PI + logVolume) / 2;
    for (let j = 0; j < width; j++) {
      let slope = 0;
      for (let i = 0; i < width; i++) slope += entry(precision, i, j) * mean[i];
      beta[1 + j] = slope;
      beta[0] -= (slope * mean[j]) / 2;
      if (layout.hasGaps)
        beta[layout.firstGap + j] = (LOG_TWO_PI + Math.log(entry(covariance, j, j)) + slope * mean[j]) / 2;
      cancellation += (mean[j] ** 2 + entry(covariance, j, j)) * entry(precision, j, j);
    }
    layout.pairs.forEach((pair, place) => {
      beta[layout.firstProduct + place] = entry(precision, pair[0], pair[1]) * (pair[0] === pair[1] ? -0.5 : -1);
    });
    for (const column of mixture.gaps?.columns ?? []) if (layout.hasGaps) beta[layout.firstGap + column] += perGap;
    return cancellation < MOST_CANCELLATION;
  }

  private completeMoments(sums: Float64Array): Normal {
    const { width, layout } = this;
    const mean = floats(width);
    for (let j = 0; j < width; j++) mean[j] = sums[1 + j] / sums[0];
    const covariance = makeMatrix(width, width);
    layout.pairs.forEach((pair, place) => {
      const value = sums[layout.firstProduct + place] / sums[0] - mean[pair[0]] * mean[pair[1]];
      setEntry(covariance, pair[0], pair[1], value);
      setEntry(covariance, pair[1], pair[0], value);
    });
    return { mean, covariance };
  }

  private incompleteMoments(sums: Float64Array, mixture: Mixture, cluster: number): Normal {
    const { width, layout } = this;
    const [mean, covariance] = [floats(width), makeMatrix(width, width)];
    for (let j = 0; j < width; j++) {
      const observed = sums[0] - sums[layout.firstGap + j];
      const filled = layout.separable && observed > LEAST_OBSERVED * sums[0] ? 0 : sums[layout.firstGap + j];
      const centre = mixture.means[cluster][j];
      const squares =
        sums[layout.firstProduct + j] + filled * (centre ** 2 + entry(mixture.covariances[cluster], j, j));
      mean[j] = (sums[1 + j] + filled * centre) / (observed + filled);
      setEntry(covariance, j, j, squares / (observed + filled) - mean[j] ** 2);
    }
    return { mean, covariance };
  }

  private pooledCovariance(squares: Matrix, proportions: Float64Array, means: readonly Float64Array[]): Matrix {
    const pooled = makeMatrix(this.width, this.width);
    for (let j = 0; j < this.width; j++) {
      for (let i = 0; i < this.width; i++) {
        let between = 0;
        for (let k = 0; k < means.length; k++) between += proportions[k] * (means[k][i] * means[k][j]);
        setEntry(pooled, i, j, entry(squares, i, j) / this.values.columns - between);
      }
    }
    return pooled;
  }

  expect(mixture: Mixture): Expectation | undefined {
    const { soft, layout, squares } = this;
    const first = invert(mixture.covariances[0], layout.diagonal);
    const expandable = mixture.covariances.every((covariance, k) =>
      this.setCoefficients(mixture, k, k === 0 || layout.shared ? first : invert(covariance, layout.diagonal)),
    );
    if (!expandable) return undefined;
    const left = squares?.data.reduce((sum, value, i) => sum + value * first.precision.data[i], 0) ?? 0;
    const { logs, certainty } = soft.pass();
    const sums = mixture.means.map((_, k) => columnOf(soft.sums, k));
    const proportions = mixture.proportions.map((_, k) => sums[k][0] / this.values.columns);
    const clusters = sums.map((own, k) =>
      layout.hasGaps ? this.incompleteMoments(own, mixture, k) : this.completeMoments(own),
    );
    const means = clusters.map(({ mean }) => mean);
    const pooled = squares && this.pooledCovariance(squares, proportions, means);
    const expected = {
      logLikelihood: logs - left / 2,
      certainty,
      proportions,
      means,
      covariances: clusters.map(({ covariance }) => pooled ?? covariance),
    };
    if (!mixture.gaps) return expected;
    const { columns } = mixture.gaps;
    const rateOf = (own: Float64Array): number =>
      columns.reduce((sum, j) => sum + own[layout.firstGap + j], 0) / (own[0] * columns.length);
    return { ...expected, gaps: { columns, rates: proportions.map((_, k) => boundedRate(rateOf(sums[k]))) } };
  }
}

/** An E-step for mixtures of one model that are not singular, with just the moments that its M-step reads. */
export function expectationFor(
  rows: IncompleteRows,
  constraints: Constraints,
  k: number,
  scratch: Scratch,
): (mixture: Mixture) => Expectation | undefined {
  const layout = layoutOf(rows, constraints, k);
  const suits = (layout.diagonal || !layout.hasGaps) && layout.features * rows.values.columns <= MOST_CELLS;
  const quick = suits ? new QuickExpectation(rows.values, layout, k, scratch) : undefined;
  return (mixture) => quick?.expect(mixture) ?? expectation(rows, mixture);
}

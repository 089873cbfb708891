/**
 * Conditional means and covariances of the gaps in rows from N(μ, Σ), with one factorisation for each pattern of gaps.
 *
 * For a centred row r with observed cells o and absent cells m, and K = Σ⁻¹, the smaller block is the one factored:
 *
 *   few absent     r_m = −K_mm⁻¹ K_mo r_o     C = K_mm⁻¹                    log det Σ_oo = log det Σ + log det K_mm
 *   few observed   r_m = Σ_mo Σ_oo⁻¹ r_o      C = Σ − Σ_·o Σ_oo⁻¹ Σ_o·
 *
 * The second C is linear in Σ_oo⁻¹, so those inverses are summed and multiplied out once. The distance r_oᵀΣ_oo⁻¹r_o
 * is taken as the squared length of the whitened, completed row, which subtracts no large numbers.
 */
import { type Cholesky, logDeterminant, solveLower } from './cholesky.js';
import { kernels } from './kernels.js';
import { identity, type Matrix, makeMatrix, mirrorLower, transpose } from './matrix.js';
import { crossProduct, multiply } from './product.js';
import { type Scratch, withScratch } from './scratch.js';
import { addScaled } from './vector.js';

/** Pattern k has `rows[rowStarts[k] … rowStarts[k + 1])`, and lacks `absent[absentStarts[k] … absentStarts[k + 1])`. */
export interface Patterns {
  readonly rows: Int32Array;
  readonly rowStarts: Int32Array;
  readonly absent: Int32Array;
  readonly absentStarts: Int32Array;
}

export interface FactoredNormal {
  readonly mean: Float64Array;
  readonly covariance: Matrix;
  readonly factor: Cholesky;
}

export interface FilledRows {
  /** One column for each row: the row less the mean, with conditional means in its gaps. */
  readonly residuals: Matrix;
  /** Each row's squared Mahalanobis distance, over its observed cells. */
  readonly distances: Float64Array;
  /** Each row's log density, over its observed cells; 0 if it has none. */
  readonly logDensities: Float64Array;
  /** The weighted sum of the rows' conditional covariances. */
  readonly gapCovariance: Matrix;
}

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** One of the two ways to condition: the address of the matrix whose blocks it factors, and the sum of their inverses. */
interface Route {
  readonly matrix: number;
  readonly fill: typeof kernels.fillFromPrecision;
  readonly logDeterminant: number;
  readonly inverses: Matrix;
  weight: number;
}

class Conditioner {
  readonly byPrecision: Route;
  readonly byCovariance: Route;
  private readonly width: number;
  private readonly places: Int32Array;
  private readonly whitener: number;
  private readonly lower: number;
  private readonly work: number;
  private readonly zeros: number;

  constructor(
    { covariance, factor }: FactoredNormal,
    private readonly patterns: Patterns,
    private readonly filled: Omit<FilledRows, 'gapCovariance'>,
    scratch: Scratch,
  ) {
    const width = covariance.rows;
    const root = makeMatrix(width, width, solveLower(factor, identity(width).data));
    const route = (matrix: Matrix, fill: Route['fill'], offset: number): Route => ({
      matrix: scratch.hold(matrix.data).byteOffset,
      fill,
      logDeterminant: offset,
      inverses: makeMatrix(width, width, scratch.floats(width * width)),
      weight: 0,
    });
    this.byPrecision = route(crossProduct(root), kernels.fillFromPrecision, logDeterminant(factor));
    this.byCovariance = route(covariance, kernels.fillFromCovariance, 0);
    this.width = width;
    this.places = scratch.integers(width);
    this.whitener = scratch.hold(transpose(root).data).byteOffset;
    this.lower = scratch.floats(width * width).byteOffset;
    this.work = scratch.floats(width * width + width).byteOffset;
    this.zeros = scratch.floats(width).byteOffset;
  }

  /** Lists a pattern's absent columns in `places`, or else its observed ones, and gives their number. */
  private choosePlaces(pattern: number, wantAbsent: boolean): number {
    const { absent, absentStarts } = this.patterns;
    let [next, size] = [absentStarts[pattern], 0];
    for (let column = 0; column < this.width; column++) {
      const lacks = next < absentStarts[pattern + 1] && absent[next] === column;
      if (lacks) next++;
      if (lacks === wantAbsent) this.places[size++] = column;
    }
    return size;
  }

  /** False if the pattern's block is singular. */
  fillPattern(pattern: number, weights: Float64Array | undefined): boolean {
    const { width, lower, work, filled } = this;
    const { rows, rowStarts, absentStarts } = this.patterns;
    const observed = width - (absentStarts[pattern + 1] - absentStarts[pattern]);
    const route = 2 * observed >= width ? this.byPrecision : this.byCovariance;
    const size = this.choosePlaces(pattern, route === this.byPrecision);
    const [places, start] = [this.places.byteOffset, filled.residuals.data.byteOffset];
    const logVolume = route.logDeterminant + kernels.factorBlock(route.matrix, width, places, size, lower, this.zeros);
    if (!Number.isFinite(logVolume)) return false;
    let weight = 0;
    for (let i = rowStarts[pattern]; i < rowStarts[pattern + 1]; i++) {
      const row = rows[i];
      const cells = start + 8 * width * row;
      route.fill(cells, route.matrix, width, places, size, lower, work);
      filled.distances[row] = kernels.whitenedSquare(cells, this.whitener, width);
      filled.logDensities[row] = -(observed * LOG_TWO_PI + logVolume + filled.distances[row]) / 2;
      if (weights) weight += weights[row];
    }
    if (weight > 0) kernels.addBlockInverse(lower, size, places, weight, route.inverses.data.byteOffset, width, work);
    route.weight += weight;
    return true;
  }

  gapCovariance(covariance: Matrix): Matrix {
    const sum = makeMatrix(this.width, this.width, this.byPrecision.inverses.data.slice());
    const { inverses, weight } = this.byCovariance;
    if (weight > 0) {
      mirrorLower(inverses);
      addScaled(sum.data, weight, covariance.data);
      multiply(covariance, multiply(inverses, covariance), { factor: -1, into: sum });
    }
    mirrorLower(sum);
    return sum;
  }
}

/**
 * Conditions each row, which is a column of `values` with NaN in its gaps, and hands the result to `use`. The residuals
 * lie in scratch, and `use` may change them. Without `weights`, the conditional covariances are skipped and sum to
 * zero. The result is undefined if a block is singular to working precision.
 */
export function withFilledRows<Result>(
  { values, patterns }: { readonly values: Matrix; readonly patterns: Patterns },
  normal: FactoredNormal,
  weights: Float64Array | undefined,
  use: (filled: FilledRows) => Result,
): Result | undefined {
  return withScratch((scratch) => {
    const { rows: width, columns: count } = values;
    const residuals = makeMatrix(width, count, scratch.copy(values.data));
    kernels.centreRows(residuals.data.byteOffset, width, count, scratch.hold(normal.mean).byteOffset);
    const filled = { residuals, distances: new Float64Array(count), logDensities: new Float64Array(count) };
    const conditioner = new Conditioner(normal, patterns, filled, scratch);
    for (let pattern = 0; pattern + 1 < patterns.rowStarts.length; pattern++) {
      if (!conditioner.fillPattern(pattern, weights)) return undefined;
    }
    return use({ ...filled, gapCovariance: conditioner.gapCovariance(normal.covariance) });
  });
}

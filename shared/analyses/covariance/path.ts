/** The graphical lasso of an estimate, and the scores of a path of penalties. */
import { InputError } from '../../errors.js';
import { standardColumns } from '../../methods/covariance/pairwise.js';
import { type GlassoFit, type GlassoOptions, graphicalLasso, NoMinimiserError } from '../../methods/glasso/glasso.js';
import { scoreRows } from '../../methods/normal/conditional.js';
import { logLikelihoodShift, rowsInUnits } from '../../methods/normal/data.js';
import { splitRows } from '../../methods/tuning/folds.js';
import { diagonalOf, type Matrix } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { scaleBothSides } from '../../numerics/symmetric.js';
import { dot, mean } from '../../numerics/vector.js';
import { gapCount } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import { type Data, inRows, namesOf, varies } from './data.js';
import { type Estimate, estimateOf, type Settings, withZeros } from './estimate.js';

/** A score, or the reason why there is none. */
export type PathPoint = { readonly loss: number; readonly edges: number } | string;

export interface PathScores {
  readonly points: readonly PathPoint[];
  readonly warnings: readonly string[];
}

type Solver = (lambda: number, options?: Pick<GlassoOptions, 'start' | 'tolerance'>) => GlassoFit;

const LOG_TWO_PI = Math.log(2 * Math.PI);
/** A held-out loss is then far more exact than its standard error. BIC counts edges, and keeps the solver's default. */
const FOLD_TOLERANCE = 1e-3;

/** A pair with no estimate gets no edge. The solver throws `InputError` if the penalty is too small for the matrix. */
export function solverOf(names: readonly string[], matrix: Matrix): Solver {
  const unknown = matrix.data.includes(Number.NaN);
  const s = unknown ? withZeros(matrix) : matrix;
  const weights = unknown
    ? { ...matrix, data: matrix.data.map((value) => (Number.isNaN(value) ? Number.POSITIVE_INFINITY : 1)) }
    : undefined;
  return (lambda, options) => {
    try {
      return graphicalLasso(s, lambda, { ...options, weights });
    } catch (error) {
      if (!(error instanceof NoMinimiserError)) throw error;
      const culprits = quoteList(error.variables.map((variable) => names[variable]));
      throw new InputError(
        `lambda: ${lambda} is too small, since the matrix of ${culprits} is not positive definite; raise it, or set "nearest"`,
      );
    }
  };
}

function edgeCount({ rows, data }: Matrix): number {
  let count = 0;
  for (let i = 0; i < data.length; i++) if (data[i] !== 0) count++;
  return (count - rows) / 2;
}

/** Each fit starts from the one before. */
function scorePath(
  solve: Solver,
  lambdas: readonly number[],
  lossOf: (fit: GlassoFit) => number,
  tolerance?: number,
): PathPoint[] {
  let start: GlassoFit | undefined;
  return lambdas.map((lambda) => {
    try {
      start = solve(lambda, { start, tolerance });
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
    if (!start.converged) return `the graphical lasso did not converge at ${lambda}`;
    return { loss: lossOf(start), edges: edgeCount(start.precision) };
  });
}

/** −log L of `count` complete rows whose centred cross products are `products`. */
function completeLoss({ precision, logDeterminant }: GlassoFit, products: Matrix, count: number): number {
  return (count * (precision.rows * LOG_TWO_PI - logDeterminant) + dot(precision.data, products.data)) / 2;
}

/** −log L of the rows' observed cells, in the table's units. */
function heldOutLoss({ columns, rowCount }: Data, estimate: Estimate): (fit: GlassoFit) => number {
  const { means: centres, deviations, matrix } = estimate;
  const spreads = diagonalOf(matrix).map(Math.sqrt);
  if (!columns.some(gapCount)) {
    const scales = deviations.map((deviation, j) => deviation / spreads[j]);
    const values = columns.map((column) => column.values);
    const products = crossProduct(standardColumns(values, { centres, scales }));
    const shift = rowCount * scales.reduce((sum, scale) => sum + Math.log(scale), 0);
    return (fit) => completeLoss(fit, products, rowCount) + shift;
  }
  const rows = rowsInUnits(columns, rowCount, { centres, scales: deviations });
  const [origin, factors] = [new Float64Array(columns.length), spreads.map((spread) => 1 / spread)];
  const shift = logLikelihoodShift(rows);
  return (fit) => {
    const scores = scoreRows(rows, { mean: origin, covariance: scaleBothSides(fit.covariance, factors) });
    return scores ? -scores.logDensities.reduce((sum, value) => sum + value, shift) : Number.NaN;
  };
}

/** Everything is fitted to the other folds. The losses are sums over this fold's rows. */
export function scoreFold(
  { columns }: Data,
  settings: Settings,
  lambdas: readonly number[],
  { assignment, fold }: { readonly assignment: Int32Array; readonly fold: number },
): PathScores {
  const { training, test } = splitRows(assignment, fold);
  const all = inRows(columns, training);
  const usable = all.map(varies);
  const flat = quoteList(namesOf(columns.filter((_, j) => !usable[j])));
  if (!usable.includes(true)) return { points: lambdas.map(() => `a fold leaves no spread in ${flat}`), warnings: [] };
  const warnings = flat ? [`A fold was scored without ${flat}, for lack of spread in its training rows.`] : [];
  const fitted = all.filter((_, j) => usable[j]);
  const estimate = estimateOf({ columns: fitted, rowCount: training.length }, settings);
  if (!estimate.converged) warnings.push('EM did not converge in some folds; raise "iterations".');
  const held = inRows(columns, test).filter((_, j) => usable[j]);
  const lossOf = heldOutLoss({ columns: held, rowCount: test.length }, estimate);
  return { points: scorePath(solverOf(namesOf(fitted), estimate.matrix), lambdas, lossOf, FOLD_TOLERANCE), warnings };
}

/** −2 log L + E log n + 4γE log p, for E edges. With gaps, n is the mean number of rows that have a pair. */
export function scoreEbic(
  names: readonly string[],
  { matrix, counts }: Pick<Estimate, 'matrix' | 'counts'>,
  lambdas: readonly number[],
  gamma: number,
): PathScores {
  const [s, count] = [withZeros(matrix), Math.max(1, mean(counts.data))];
  const edgeCost = Math.log(count) + 4 * gamma * Math.log(names.length);
  const lossOf = (fit: GlassoFit): number => 2 * count * completeLoss(fit, s, 1) + edgeCost * edgeCount(fit.precision);
  return { points: scorePath(solverOf(names, matrix), lambdas, lossOf), warnings: [] };
}

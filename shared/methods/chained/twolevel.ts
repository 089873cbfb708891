/**
 * A linear model with a random intercept: y = xᵀβ + uⱼ + e in cluster j, with u ~ N(0, λσ²) and e ~ N(0, σ²).
 *
 * Given λ it is an ordinary regression on the cross products less Σ wⱼsⱼsⱼᵀ, where sⱼ sums the cluster's nⱼ rows and
 * wⱼ = λ/(1 + nⱼλ). So the posterior is drawn in turn, with no inner chain: λ from the restricted likelihood on a grid,
 * under a half-Cauchy prior on √λ; then σ and β; then uⱼ ~ N(wⱼ · the cluster's summed residuals, wⱼσ²).
 */
import { InputError } from '../../errors.js';
import { caseProducts, makeCases, scoreCases } from '../../numerics/cases.js';
import { columnOf, entry, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { addScaled, sequence } from '../../numerics/vector.js';
import { normalChooser } from './bounds.js';
import { type Clusters, type Draw, drawWith, type Problem, type RowSampler } from './problem.js';
import { drawRegression, type RegressionDraw, regressionDeviance } from './regression.js';

/** The range of λ times the size of the largest cluster. Beyond it, subtraction would leave the products no digits. */
const [LEAST_RATIO, MOST_RATIO] = [1e-5, 1e7];
const GRID_CELLS = 32;
const MAX_ZOOMS = 6;
/** Cells whose log density is this far below the highest are left out of the next grid. */
const NEGLIGIBLE = 12;

/** The observed rows, summed by cluster. A row whose cluster is unknown makes one of its own, after the others. */
interface Totals {
  readonly problem: Problem;
  readonly products: Matrix;
  readonly sums: Matrix;
  readonly sizes: Float64Array;
}

export interface TwoLevelDraw extends RegressionDraw {
  /** λ, the variance between clusters over that within them. */
  readonly ratio: number;
  readonly effects: Float64Array;
}

function totalsOf(problem: Problem, { codes, count }: Clusters, scratch: Scratch): Totals {
  const { design, observed } = problem;
  let groups = count;
  const groupOf = observed.map((row) => (codes[row] < 0 ? groups++ : codes[row]));
  const sums = makeCases(design.rows, groups, scratch);
  const sizes = new Float64Array(groups);
  for (let i = 0; i < observed.length; i++) {
    addScaled(columnOf(sums, groupOf[i]), 1, columnOf(design, observed[i]));
    sizes[groupOf[i]]++;
  }
  return { problem, products: problem.products(), sums, sizes };
}

/** The regression that remains once λ is known. */
function givenRatio({ problem, products, sums, sizes }: Totals, ratio: number): Problem {
  const weights = sizes.map((size) => ratio / (1 + size * ratio));
  const into = { ...products, data: products.data.slice() };
  caseProducts(sums, sequence(sizes.length), { weights, factor: -1, into });
  return { ...problem, products: () => into };
}

/** The posterior of log λ, less a constant. */
function logDensity(totals: Totals, logRatio: number): number {
  const ratio = Math.exp(logRatio);
  const spread = totals.sizes.reduce((sum, size) => sum + Math.log1p(size * ratio), 0);
  return (logRatio - spread - regressionDeviance(givenRatio(totals, ratio))) / 2 - Math.log1p(ratio);
}

/** Narrows a grid until the posterior fills a third of it, and draws from that histogram. */
function drawRatio(totals: Totals, random: Random): number {
  const largest = totals.sizes.reduce((most, size) => Math.max(most, size), 1);
  let [low, high] = [Math.log(LEAST_RATIO / largest), Math.log(MOST_RATIO / largest)];
  for (let zooms = 0; ; zooms++) {
    const width = (high - low) / GRID_CELLS;
    const heights = new Float64Array(GRID_CELLS).map((_, cell) => logDensity(totals, low + (cell + 0.5) * width));
    const floor = Math.max(...heights) - NEGLIGIBLE;
    const first = Math.max(0, heights.findIndex((height) => height > floor) - 1);
    const end = Math.min(GRID_CELLS, heights.findLastIndex((height) => height > floor) + 2);
    if (3 * (end - first) > GRID_CELLS || zooms === MAX_ZOOMS)
      return Math.exp(low + (random.fromLogWeights(heights) + random.uniform()) * width);
    [low, high] = [low + first * width, low + end * width];
  }
}

export function drawTwoLevel(problem: Problem, clusters: Clusters, random: Random): TwoLevelDraw {
  return withScratch((scratch) => {
    const totals = totalsOf(problem, clusters, scratch);
    const ratio = drawRatio(totals, random);
    const regression = drawRegression(givenRatio(totals, ratio), random);
    const { features, coefficients, sigma } = regression;
    const { sums, sizes } = totals;
    const fitted = scoreCases(sums, sequence(clusters.count), features, coefficients, new Float64Array(clusters.count));
    const effects = fitted.map((sum, j) => {
      const weight = ratio / (1 + sizes[j] * ratio);
      return weight * (entry(sums, problem.outcome.feature, j) - sum) + sigma * Math.sqrt(weight) * random.normal();
    });
    return { ...regression, ratio, effects };
  });
}

export function imputeTwoLevel(problem: Problem, random: Random): Draw {
  if (!problem.clusters)
    throw new InputError('methods: twolevel needs clusters; name their column with the option cluster');
  const { features, coefficients, sigma, ratio, effects, dropped } = drawTwoLevel(problem, problem.clusters, random);
  const choose = normalChooser(problem);
  const sample: RowSampler = (design, rows, stream, clusters) =>
    scoreCases(design, rows, features, coefficients, new Float64Array(rows.length)).map((mean, i) => {
      const code = clusters?.codes[rows[i]] ?? -1;
      // A fresh effect and the noise are drawn as their sum, so that bounds truncate both.
      if (code < 0 || code >= effects.length) return choose(mean, sigma * Math.sqrt(1 + ratio), stream);
      return choose(mean + effects[code], sigma, stream);
    });
  return { ...drawWith(sample, problem, random), dropped };
}

/**
 * A multinomial logit for many classes, estimated by linear discriminant analysis in one pass over the rows.
 *
 * Within class k the predictors are taken as N(μₖ, Σ). In coordinates where Σ = I and the overall mean is 0, the log
 * odds of k are log πₖ + z·μₖ − |μₖ|²/2. The shares π are drawn from their Dirichlet posterior, and each μₖ from its
 * posterior under the prior N(0, τ²I), with τ² estimated by moments, so that a rare class borrows from the others.
 */
import { type Cholesky, rankRevealingCholesky, solveLower } from '../../numerics/cholesky.js';
import { addToDiagonal, columnOf, entry, type Matrix, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { addScaled, dot } from '../../numerics/vector.js';
import { classChooser } from './bounds.js';
import type { Classes } from './classes.js';
import { type Draw, drawWith, type Problem, type RowSampler } from './problem.js';

/** Recipients are scored in blocks, so that memory does not grow with recipients times classes. */
const BLOCK = 512;

/** The rows' predictors, less their centre, one row in each column. */
function centred(design: Matrix, features: Int32Array, rows: Int32Array, centre: Float64Array): Matrix {
  const cases = submatrix(design, features, rows);
  for (let i = 0; i < rows.length; i++) addScaled(columnOf(cases, i), -1, centre);
  return cases;
}

/** Column k is √nₖ times the mean of class k, so that the cross product of the rows is the scatter between classes. */
function weightedMeans(cases: Matrix, { labels, counts }: Classes): Matrix {
  const means = makeMatrix(cases.rows, counts.length);
  for (const [i, label] of labels.entries())
    addScaled(columnOf(means, label), 1 / Math.sqrt(counts[label]), columnOf(cases, i));
  return means;
}

/** The pooled covariance within classes, with a prior of unit variances that is worth one row (crowded: one a predictor). */
function withinCovariance(cases: Matrix, means: Matrix, crowded: boolean): Cholesky {
  const priorRows = crowded ? cases.rows : 1;
  const factor = 1 / (cases.columns - means.columns + priorRows);
  const covariance = crossProduct(cases, { ofRows: true, factor });
  crossProduct(means, { ofRows: true, factor: -factor, into: covariance });
  addToDiagonal(covariance, priorRows * factor);
  return rankRevealingCholesky(covariance);
}

function drawMeans(whitened: Matrix, { counts, labels }: Classes, random: Random): Matrix {
  const excess = dot(whitened.data, whitened.data) / Math.max(1, whitened.rows) - (counts.length - 1);
  const priorRows = labels.length / Math.max(1, excess);
  const drawn = makeMatrix(whitened.rows, counts.length);
  for (const [k, count] of counts.entries()) {
    addScaled(columnOf(drawn, k), Math.sqrt(count) / (count + priorRows), columnOf(whitened, k));
    addScaled(columnOf(drawn, k), 1 / Math.sqrt(count + priorRows), random.normals(whitened.rows));
  }
  return drawn;
}

export function drawDiscriminant(problem: Problem, classes: Classes, random: Random): Draw {
  const { design, observed } = problem;
  const features = problem.predictors.slice(1);
  const products = problem.products();
  const centre = Float64Array.from(
    features,
    (feature) => entry(products, feature, problem.predictors[0]) / observed.length,
  );
  const cases = centred(design, features, observed, centre);
  const weighted = weightedMeans(cases, classes);
  const within = withinCovariance(cases, weighted, problem.crowded);
  const whiten = (matrix: Matrix): Matrix => ({ ...matrix, data: solveLower(within, matrix.data) });
  const means = drawMeans(whiten(weighted), classes, random);
  const offsets = Float64Array.from(
    classes.counts,
    (count, k) => Math.log(random.gamma(count)) - dot(columnOf(means, k), columnOf(means, k)) / 2,
  );
  const choose = classChooser(classes.values, problem.bounds);
  const sample: RowSampler = (from, rows, stream) => {
    const values = new Float64Array(rows.length);
    for (let first = 0; first < values.length; first += BLOCK) {
      const block = whiten(centred(from, features, rows.subarray(first, first + BLOCK), centre));
      const scores = multiply(means, block, { transposeA: true });
      for (let i = 0; i < block.columns; i++) {
        addScaled(columnOf(scores, i), 1, offsets);
        values[first + i] = choose(columnOf(scores, i), stream);
      }
    }
    return values;
  };
  return drawWith(sample, problem, random);
}

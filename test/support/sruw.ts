/**
 * The simulated designs of "A Unified Framework for Variable Selection in Model-Based Clustering with Missing Not at
 * Random", section 5: four clusters in the first columns (S), regressions on those (U), and standard normal noise (W).
 */
import { scoreRows } from '../../shared/methods/normal/conditional.js';
import { rowsInUnits } from '../../shared/methods/normal/data.js';
import { cholesky } from '../../shared/numerics/cholesky.js';
import { identity, type Matrix, setEntry } from '../../shared/numerics/matrix.js';
import { crossProduct, multiply, multiplyVector } from '../../shared/numerics/product.js';
import type { Random } from '../../shared/numerics/random.js';
import { addScaled, mean, variance } from '../../shared/numerics/vector.js';
import { makeTable, type NumberColumn, numberColumn, type Table } from '../../shared/table/table.js';

export interface Design {
  readonly proportions: readonly number[];
  /** Of S, for each cluster. */
  readonly means: readonly (readonly number[])[];
  /** Of S, in every cluster. */
  readonly variances: readonly number[];
  /** For each column of U, its intercept and then its slope on each column of S. */
  readonly regressions: readonly (readonly number[])[];
  /** The covariance of the regressions' errors. */
  readonly errors: readonly (readonly number[])[];
  /** The number of columns in W. */
  readonly noise: number;
}

// biome-ignore format: a line for each matrix
export const DESIGN_1: Design = {
  proportions: [0.25, 0.25, 0.2, 0.3],
  means: [[0, 0, 0], [-6, 6, 0], [0, 0, 6], [-6, 6, 6]],
  variances: [6.8015, 3.4338, 1.25],
  regressions: [[-1, 0.5, 1, 0], [2, 2, 0, 0]],
  errors: [[1.5, -0.866], [-0.866, 2.5]],
  noise: 2,
};

// biome-ignore format: a line for each matrix
export const DESIGN_2: Design = {
  proportions: [0.25, 0.25, 0.25, 0.25],
  means: [[0, 0], [4, 0], [0, 2], [4, 2]],
  variances: [0.5, 0.5],
  regressions: [
    [0, 0.5, 1], [0, 2, 0], [0.4, 0, 3], [0.8, -1, 2], [1.2, 2, -4], [1.6, 0.5, 0], [2, 4, 0.5], [2.4, 3, 0], [2.8, 2, 1],
  ],
  errors: [1, 1, 1, 0.5, 0.5, 2.5, 1.5, 3, 5].map((value, i, all) => all.map((_, j) => (i === j ? value : 0))),
  noise: 3,
};

/** 27 columns, for timing on 750 rows. The paper gives that size but not its design. */
export const WIDE_DESIGN: Design = { ...DESIGN_2, noise: 16 };

export interface Sample {
  /** y1, y2, … */
  readonly columns: readonly NumberColumn[];
  /** Each row's cluster, from 0. */
  readonly labels: Int32Array;
}

export function trueRoles({ variances, regressions, noise }: Design): ('S' | 'U' | 'W')[] {
  return [...variances.map(() => 'S'), ...regressions.map(() => 'U'), ...Array(noise).fill('W')];
}

/** Each cluster's mean of all columns, and a root R of their common covariance RRᵀ. */
function clustersOf(design: Design): { means: Float64Array[]; root: Matrix } {
  const [first, width] = [design.variances.length, trueRoles(design).length];
  const [slopes, shocks, intercepts] = [identity(width), identity(width), new Float64Array(width)];
  for (const [j, value] of design.variances.entries()) setEntry(shocks, j, j, value);
  design.regressions.forEach(([intercept, ...coefficients], i) => {
    intercepts[first + i] = intercept;
    for (const [j, value] of coefficients.entries()) setEntry(slopes, first + i, j, value);
    for (const [j, value] of design.errors[i].entries()) setEntry(shocks, first + i, first + j, value);
  });
  const factor = cholesky(shocks);
  if (!factor) throw new RangeError('the covariance of the errors is singular');
  const means = design.means.map((centre) =>
    multiplyVector(
      slopes,
      intercepts.map((value, j) => centre[j] ?? value),
    ),
  );
  return { means, root: multiply(slopes, factor.lower) };
}

/** Complete rows. */
export function simulate(design: Design, rows: number, random: Random): Sample {
  const { means, root } = clustersOf(design);
  const labels = Int32Array.from({ length: rows }, () =>
    random.fromLogWeights(Float64Array.from(design.proportions, Math.log)),
  );
  const deviations = Array.from(labels, () => multiplyVector(root, random.normals(root.rows)));
  const columns = trueRoles(design).map((_, j) =>
    numberColumn(
      `y${j + 1}`,
      Float64Array.from(labels, (label, row) => means[label][j] + deviations[row][j]),
    ),
  );
  return { columns, labels };
}

function standardise(values: Float64Array): Float64Array {
  const [centre, spread] = [mean(values), Math.sqrt(variance(values))];
  return values.map((value) => (value - centre) / spread);
}

const logistic = (value: number): number => 1 / (1 + Math.exp(-value));

/** The b at which logistic(score + b) has the given mean, by bisection. */
function offsetFor(scores: Float64Array, share: number): number {
  let offset = 0;
  for (let step = 8; step > 1e-3; step /= 2) {
    offset += mean(scores.map((score) => logistic(score + offset))) < share ? step : -step;
  }
  return offset;
}

/**
 * Deletes about `share` of the cells, each with chance logistic(t + b). The score t is the standardised sum of the row's
 * standardised cells: all of them for `mnar`, and all but the cell itself for `mar`. An empty row gets one cell back.
 */
export function withGaps({ columns, labels }: Sample, mask: 'mar' | 'mnar', share: number, random: Random): Sample {
  const standard = columns.map(({ values }) => standardise(values));
  const total = new Float64Array(labels.length);
  for (const values of standard) addScaled(total, 1, values);
  const gappy = columns.map(({ name, values }, j) => {
    const scores = standardise(mask === 'mnar' ? total : total.map((sum, row) => sum - standard[j][row]));
    const offset = offsetFor(scores, share);
    return numberColumn(
      name,
      values.map((value, row) => (random.uniform() < logistic(scores[row] + offset) ? Number.NaN : value)),
    );
  });
  for (let row = 0; row < labels.length; row++) {
    if (!gappy.every(({ values }) => Number.isNaN(values[row]))) continue;
    const j = random.integer(columns.length);
    gappy[j].values[row] = columns[j].values[row];
  }
  return { columns: gappy, labels };
}

/** With the clusters in a last column, `group`. */
export function sampleTable({ columns, labels }: Sample): Table {
  return makeTable([...columns, numberColumn('group', Float64Array.from(labels))]);
}

/** Each row's likeliest cluster, given its observed cells and the design's own parameters. */
export function classifyByTruth(design: Design, { columns, labels }: Sample): Int32Array {
  const { means, root } = clustersOf(design);
  const units = { centres: new Float64Array(root.rows), scales: new Float64Array(root.rows).fill(1) };
  const rows = rowsInUnits(columns, labels.length, units);
  const covariance = crossProduct(root, { ofRows: true });
  const scores = means.map((centre) => scoreRows(rows, { mean: centre, covariance })?.logDensities ?? []);
  return labels.map((_, row) => {
    const odds = design.proportions.map((proportion, k) => Math.log(proportion) + scores[k][row]);
    return odds.indexOf(Math.max(...odds));
  });
}

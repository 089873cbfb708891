/**
 * What a mixture says about incomplete rows. Row i belongs to cluster k with probability proportional to
 * π_k N(x_io; μ_k, Σ_k) ρ_k^g (1 − ρ_k)^(m − g), where the row has g gaps in the m columns that MNARz covers.
 * Each function gives undefined if a covariance is singular.
 */
import { columnOf, entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { dot, mean } from '../../numerics/vector.js';
import { completeRows, expectedMoments, scoreRows } from '../normal/conditional.js';
import type { IncompleteRows, Normal } from '../normal/data.js';
import { boundedRate, type Expectation, type GapRates, gapCounts, type Mixture } from './mixture.js';

export interface Posteriors extends Pick<Expectation, 'logLikelihood' | 'certainty'> {
  /** Rows × clusters. */
  readonly weights: Matrix;
}

function clusterOf({ means, covariances }: Mixture, cluster: number): Normal {
  return { mean: means[cluster], covariance: covariances[cluster] };
}

/** Turns each row's logs into shares, in place. */
function normalise(weights: Matrix): Posteriors {
  const { rows, data } = weights;
  let best = 0;
  let certainty = 0;
  for (let row = 0; row < rows; row++) {
    let most = -Infinity;
    let total = 0;
    for (let i = row; i < data.length; i += rows) most = Math.max(most, data[i]);
    for (let i = row; i < data.length; i += rows) {
      data[i] = Math.exp(data[i] - most);
      total += data[i];
    }
    for (let i = row; i < data.length; i += rows) data[i] /= total;
    best += most;
    certainty -= Math.log(total);
  }
  return { weights, logLikelihood: best - certainty, certainty };
}

export function posteriors(rows: IncompleteRows, mixture: Mixture): Posteriors | undefined {
  const { proportions, gaps } = mixture;
  const weights = makeMatrix(rows.values.columns, proportions.length);
  const counts = gapCounts(rows, gaps?.columns ?? []);
  for (let cluster = 0; cluster < proportions.length; cluster++) {
    const scores = scoreRows(rows, clusterOf(mixture, cluster));
    if (!scores) return undefined;
    const [base, perGap] = priorTerms(mixture, cluster);
    const logs = columnOf(weights, cluster);
    for (let row = 0; row < logs.length; row++) logs[row] = scores.logDensities[row] + base + perGap * counts[row];
  }
  return normalise(weights);
}

/** The log chance of a cluster and of a row without gaps, and what each gap adds to it. */
export function priorTerms({ proportions, gaps }: Mixture, cluster: number): [base: number, perGap: number] {
  const base = Math.log(proportions[cluster]);
  if (!gaps) return [base, 0];
  const logSeen = Math.log1p(-gaps.rates[cluster]);
  return [base + gaps.columns.length * logSeen, Math.log(gaps.rates[cluster]) - logSeen];
}

/** Each cluster's weighted share of gaps in the given columns. */
export function gapRatesOf(rows: IncompleteRows, weights: Matrix, columns: readonly number[]): GapRates {
  const counts = gapCounts(rows, columns);
  const rates = Float64Array.from({ length: weights.columns }, (_, cluster) => {
    const own = columnOf(weights, cluster);
    return boundedRate(dot(own, counts) / (mean(own) * own.length * columns.length));
  });
  return { columns, rates };
}

/** The E-step. It is also undefined if a cluster has no weight. */
export function expectation(rows: IncompleteRows, mixture: Mixture): (Expectation & Posteriors) | undefined {
  const found = posteriors(rows, mixture);
  if (!found) return undefined;
  const proportions = mixture.proportions.map((_, cluster) => mean(columnOf(found.weights, cluster)));
  const clusters: Normal[] = [];
  for (let cluster = 0; cluster < proportions.length; cluster++) {
    const own = columnOf(found.weights, cluster);
    const moments = proportions[cluster] > 0 && expectedMoments(rows, clusterOf(mixture, cluster), own);
    if (!moments) return undefined;
    clusters.push(moments);
  }
  return {
    ...found,
    proportions,
    means: clusters.map((cluster) => cluster.mean),
    covariances: clusters.map((cluster) => cluster.covariance),
    ...(mixture.gaps && { gaps: gapRatesOf(rows, found.weights, mixture.gaps.columns) }),
  };
}

/** The rows' values, with each gap replaced by its conditional means, averaged over clusters by the posteriors. */
export function imputeRows(rows: IncompleteRows, mixture: Mixture): Matrix | undefined {
  const { values } = rows;
  const weights = posteriors(rows, mixture)?.weights;
  if (!weights) return undefined;
  const result = { ...values, data: values.data.map((value) => (Number.isNaN(value) ? 0 : value)) };
  for (let cluster = 0; cluster < weights.columns; cluster++) {
    const completed = completeRows(rows, clusterOf(mixture, cluster));
    if (!completed) return undefined;
    for (let row = 0; row < values.columns; row++) {
      for (let j = 0; j < values.rows; j++) {
        if (!Number.isNaN(entry(values, j, row))) continue;
        setEntry(result, j, row, entry(result, j, row) + entry(weights, row, cluster) * entry(completed, j, row));
      }
    }
  }
  return result;
}

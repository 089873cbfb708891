/** The figures of a search, and of the clustering that won. */
import { observedMoments } from '../../methods/imputers/mean.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { columnOf, leadingColumns, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import type { CurvesFigure, Figure, HeatMapFigure, ScatterFigure } from '../figure.js';
import { scatterFigure } from '../scatter-figure.js';
import { type Clustering, gapRates, likeliest } from './clustering.js';
import type { Data } from './data.js';

/** A failed fit has the score NaN. */
export interface Score {
  readonly model: string;
  readonly k: number;
  readonly score: number;
}

/** `withoutRates` says that the scores leave out the rates of gaps, which the tables' criteria include. */
export function criterionFigure(
  scores: readonly Score[],
  winner: Score,
  criterion: string,
  withoutRates = false,
): CurvesFigure {
  const name = criterion.toUpperCase();
  const ks = [...new Set(scores.map(({ k }) => k))].sort((a, b) => a - b);
  const models = [...new Set(scores.map(({ model }) => model))];
  const scoreOf = (model: string, k: number): number =>
    scores.find((each) => each.model === model && each.k === k)?.score ?? Number.NaN;
  const failed = scores.some(({ score }) => Number.isNaN(score)) ? ' A fit that failed has no point.' : '';
  const scope = withoutRates ? ` This ${name} is of the values alone, without the rates of gaps.` : '';
  const common = {
    kind: 'curves',
    title: `${name} of each model`,
    caption: `Higher is better. The ring marks the choice, ${winner.model} with k = ${winner.k}.${scope}${failed}`,
    yLabel: name,
  } as const;
  if (ks.length === 1) {
    const series = [{ label: `k = ${winner.k}`, values: models.map((model) => scoreOf(model, winner.k)) }];
    return {
      ...common,
      xLabel: 'model',
      x: models,
      series,
      marked: { series: 0, point: models.indexOf(winner.model) },
    };
  }
  return {
    ...common,
    xLabel: 'number of clusters, k',
    x: ks.map(String),
    series: models.map((model) => ({ label: model, values: ks.map((k) => scoreOf(model, k)) })),
    marked: { series: models.indexOf(winner.model), point: ks.indexOf(winner.k) },
  };
}

function clusterNames({ clusters }: Clustering): string[] {
  return clusters.map((_, index) => `cluster ${index + 1}`);
}

/** Rows of the data's matrix, in standard deviations from the observed means. */
function standardised({ x }: Data, rows: Matrix): Matrix {
  const result = makeMatrix(rows.rows, rows.columns);
  for (let j = 0; j < x.columns; j++) {
    const { centre, spread } = observedMoments(columnOf(x, j));
    columnOf(result, j).set(columnOf(rows, j).map((value) => (value - centre) / spread));
  }
  return result;
}

function clustersFigure(data: Data, clustering: Clustering): ScatterFigure {
  const { names, units } = data;
  const { completed, probabilities } = clustering;
  const groups = { codes: likeliest(probabilities), labels: clusterNames(clustering) };
  const imputed = data.x.data.includes(Number.NaN)
    ? ' Gaps are imputed, which draws their rows towards the centres.'
    : '';
  const text = { title: 'Clusters', caption: `Each point is a row, in the colour of its likeliest cluster.${imputed}` };
  const original = (j: number): Float64Array =>
    columnOf(completed, j).map((value) => units[j].centre + units[j].spread * value);
  if (names.length === 1) {
    const y = Array.from(groups.codes, (cluster, row) => columnOf(probabilities, cluster)[row]);
    return scatterFigure(
      { x: original(0), y, groups },
      { ...text, xLabel: names[0], yLabel: 'probability of the cluster' },
    );
  }
  if (names.length === 2) {
    return scatterFigure({ x: original(0), y: original(1), groups }, { ...text, xLabel: names[0], yLabel: names[1] });
  }
  const standard = standardised(data, completed);
  const scores = multiply(standard, leadingColumns(symmetricEigen(crossProduct(standard)).vectors, 2));
  return scatterFigure(
    { x: columnOf(scores, 0), y: columnOf(scores, 1), groups },
    {
      ...text,
      caption: `${text.caption} Clusters that overlap here may lie apart in other directions.`,
      xLabel: 'first principal component of the standardised columns',
      yLabel: 'second principal component',
    },
  );
}

function profilesFigure(data: Data, clustering: Clustering): CurvesFigure {
  const moments = data.names.map((_, j) => observedMoments(columnOf(data.x, j)));
  return {
    kind: 'curves',
    title: 'Mean profiles',
    caption:
      "Each cluster's means, in standard deviations from the column's observed mean. A column separates the clusters where the curves lie apart.",
    xLabel: 'column',
    yLabel: 'standardised mean',
    x: data.names,
    series: clusterNames(clustering).map((label, index) => ({
      label,
      values: moments.map(({ centre, spread }, j) => (clustering.clusters[index].mean[j] - centre) / spread),
    })),
  };
}

function gapRatesFigure({ names, x }: Data, clustering: Clustering): HeatMapFigure {
  const rates = gapRates(x, clustering.probabilities);
  const incomplete = [...names.keys()].filter((j) => columnOf(x, j).includes(Number.NaN));
  return {
    kind: 'heatMap',
    title: 'Gap rates by cluster',
    caption:
      'The share of each column that is missing in each cluster. Rates that differ much between clusters suggest the mechanism mnarz.',
    rows: { labels: clusterNames(clustering) },
    columns: { labels: incomplete.map((j) => names[j]) },
    values: rates.map((row) => incomplete.map((j) => row[j])),
    valueLabel: 'share missing',
    scale: 'sequential',
  };
}

export function clusteringFigures(data: Data, clustering: Clustering): Figure[] {
  return [
    clustersFigure(data, clustering),
    ...(data.names.length > 1 ? [profilesFigure(data, clustering)] : []),
    ...(data.x.data.includes(Number.NaN) ? [gapRatesFigure(data, clustering)] : []),
  ];
}

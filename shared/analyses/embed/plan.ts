/** The plan of `embed` for one table: the Gram matrix, the rows' places, and their clusters. */
import { adjustedRand } from '../../methods/adjusted-rand.js';
import { codedValues } from '../../methods/chained/variable.js';
import { leadingColumns, type Matrix } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import { fromRows } from '../../table/records.js';
import { columnNamed, numberColumn, type Table } from '../../table/table.js';
import { counted } from '../../wording.js';
import type { AnalysisResult, Job } from '../define.js';
import { type Selection, selectData } from './data.js';
import { jobOn } from './derived.js';
import { scatterFigures, screeFigure } from './figures.js';
import { imputeFirst } from './imputing.js';
import { layoutSettings, layoutTask, type Placed } from './layout.js';
import type { EmbedOptions } from './options.js';
import { chooseDimensions, decompose } from './spectrum.js';
import { eigenvaluesTable, embeddingTable, gramTable, spread } from './tables.js';
import { clusterTask, modelTask, noiseTask } from './tasks.js';

/** k-means has 30 starts in all. */
const BATCHES = 6;
const STARTS_IN_BATCH = 5;
/** With more noise than signal in the Gram matrix, its variance matters more than its bias. */
const MOST_NOISE = 0.5;
/** A mean over fewer shared columns than this is too rough, whatever the signal. */
const FEWEST_SHARED = 30;
/** With fewer gaps, the correction changes too little to matter. */
const NEARLY_COMPLETE = 0.99;

/** The job and the columns that the Gram matrix is made from. */
async function sourceOf(
  job: Job,
  table: Table,
  selection: Selection,
  { impute }: EmbedOptions,
): Promise<{ job: Job; places: Int32Array; impute?: string; warnings: string[] }> {
  if (impute === undefined) return { job, places: selection.places, warnings: [] };
  const { completed, method, warnings } = await imputeFirst(job, table, selection, impute);
  return { job: await jobOn(job, completed), places: sequence(completed.columns.length), impute: method, warnings };
}

function narrowWarnings({ places, observed }: Selection, noise: number): string[] {
  const shared = places.length * observed ** 2;
  if (observed > NEARLY_COMPLETE || (noise <= MOST_NOISE && shared >= FEWEST_SHARED)) return [];
  const why =
    shared < FEWEST_SHARED
      ? `two rows share about ${Number(shared.toPrecision(2))} observed columns`
      : `sampling noise may make up ${Math.round(100 * noise)}% of the Gram matrix's squares`;
  return [
    `With ${counted(places.length, 'column')} the correction may not help: ${why}. Compare with an imputation, as in --impute softimpute.`,
  ];
}

async function placeRows(job: Job, scores: Matrix, dimensions: number, options: EmbedOptions): Promise<Placed> {
  const { method } = options;
  if (method === 'pca') return { points: leadingColumns(scores, dimensions), scalars: {}, warnings: [] };
  return job.run(layoutTask, { method, scores, dimensions, settings: layoutSettings(options) }, method);
}

/** Clusters are numbered from 1, in the order of their first rows. */
async function clusterPoints(job: Job, points: Matrix, k: number): Promise<{ labels: Int32Array; warnings: string[] }> {
  const shared = await job.share(points);
  const inputs = Array.from({ length: BATCHES }, (_, batch) => ({ points: shared, k, starts: STARTS_IN_BATCH, batch }));
  const fits = await job.map(clusterTask, inputs, 'k-means');
  const best = fits.reduce((a, b) => (b.loss < a.loss ? b : a));
  const order = [...new Set(best.labels)];
  return {
    labels: best.labels.map((label) => order.indexOf(label) + 1),
    warnings: [
      ...(best.converged ? [] : ['k-means did not converge, so some rows may be in the wrong cluster.']),
      ...(order.length < k ? [`The rows differ enough for only ${counted(order.length, 'cluster')}, not ${k}.`] : []),
    ],
  };
}

/** The tasks of `job` must receive `table`: see `jobOn`. */
export async function embedTable(job: Job, table: Table, options: EmbedOptions): Promise<AnalysisResult> {
  const selection = selectData(table, options);
  const { rows, k, observed } = selection;
  const { method, scale, missingness = options.impute ? 'none' : 'heterogeneous' } = options;
  const source = await sourceOf(job, table, selection, options);
  const { places } = source;
  const input = { places, rows, model: await source.job.run(modelTask, { places, missingness, scale }, 'shares') };
  const [spectrum, noise] = await Promise.all([
    decompose(source.job, input, options),
    source.job.run(noiseTask, input, 'variance bounds'),
  ]);
  const { dimensions, warnings } = chooseDimensions(spectrum, options);
  const placed = await placeRows(job, spectrum.scores, dimensions, options);
  const { points } = placed;
  const clustering = k === undefined ? undefined : await clusterPoints(job, points, k);
  const cluster = clustering && numberColumn('cluster', spread(clustering.labels, rows, table.rowCount));
  const truth = options.truth === undefined ? undefined : columnNamed(table, options.truth, 'truth');
  const held = spectrum.values.subarray(0, dimensions).reduce((sum, value) => sum + value);
  const summary = {
    method,
    ...(source.impute ? { impute: source.impute } : { missingness }),
    rows: rows.length,
    columns: places.length,
    observed,
    dimensions,
    ...(method === 'pca' && { variance: held / spectrum.total }),
    ...placed.scalars,
    noise,
    ...(k !== undefined && { k }),
    ...(truth && cluster && { ari: adjustedRand(codedValues(truth), cluster.values) }),
  };
  return {
    tables: {
      summary: fromRows([summary]),
      embedding: embeddingTable(table.rowCount, selection, points, cluster?.values),
      eigenvalues: eigenvaluesTable(spectrum),
      ...(options.gram && spectrum.gram && { gram: gramTable(spectrum.gram, input) }),
    },
    headline: ['summary'],
    figures: [
      ...scatterFigures(points, rows, { truth, cluster }),
      screeFigure(spectrum.values, method === 'pca' ? dimensions : undefined),
    ],
    warnings: [
      ...selection.warnings,
      ...new Set(source.warnings),
      ...(missingness === 'none' ? [] : narrowWarnings(selection, noise)),
      ...(spectrum.converged ? [] : ['The eigenvalues did not converge, so the last components are approximate.']),
      ...warnings,
      ...placed.warnings,
      ...(clustering?.warnings ?? []),
    ],
  };
}

/** The tasks of `embed`: the Gram matrix and its spectrum, and k-means. */
import { codedValues } from '../../methods/chained/variable.js';
import { noiseShare } from '../../methods/embedding/bounds.js';
import {
  type Columns,
  type GramModel,
  gramModel,
  gramOperator,
  gramTile,
  type Missingness,
} from '../../methods/embedding/gram.js';
import { positiveCount } from '../../methods/embedding/scree.js';
import { kMeans } from '../../methods/k-means.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { type LeadingEigen, leadingEigen } from '../../numerics/leading-eigen.js';
import { type Matrix, scaleColumns } from '../../numerics/matrix.js';
import { withScratch } from '../../numerics/scratch.js';
import type { Table } from '../../table/table.js';
import { defineTask } from '../define.js';

/** Pairs among this many rows measure the noise. */
const NOISE_ROWS = 200;
const MOST_LANCZOS_STEPS = 300;

export interface GramInput {
  /** The positions of the table's columns. */
  readonly places: Int32Array;
  readonly model: GramModel;
  readonly rows: Int32Array;
}

export interface Spectrum {
  /** All the eigenvalues, or the leading ones. */
  readonly values: Float64Array;
  /** Eigenvectors times the roots of their eigenvalues, for as many positive ones as were asked for. */
  readonly scores: Matrix;
  readonly converged: boolean;
}

function columnsAt(table: Table, places: Int32Array): Columns {
  return Array.from(places, (place) => codedValues(table.columns[place]));
}

function spectrumOf({ values, vectors, converged }: LeadingEigen, count: number): Spectrum {
  const roots = values.slice(0, Math.min(count, positiveCount(values))).map(Math.sqrt);
  return { values, scores: scaleColumns(vectors, roots), converged };
}

export const modelTask = defineTask(
  'embed.model',
  (table, { places, missingness, scale }: { places: Int32Array; missingness: Missingness; scale: boolean }) =>
    gramModel(columnsAt(table, places), missingness, { scale }),
);

export const tileTask = defineTask(
  'embed.tile',
  (table, { places, model, rows, across }: GramInput & { readonly across: Int32Array | null }) =>
    gramTile(columnsAt(table, places), model, rows, across ?? undefined),
);

export const noiseTask = defineTask('embed.noise', (table, { places, model, rows }: GramInput, random) => {
  const stream = random.derive('noise');
  let wanted = NOISE_ROWS;
  const sample = rows.filter((_, i) => stream.uniform() * (rows.length - i) < wanted && wanted-- > 0);
  return noiseShare(gramTile(columnsAt(table, places), model, sample), model, sample);
});

/** With `whole`, every eigenvalue is found, and otherwise `count` of them. */
export const eigenTask = defineTask(
  'embed.eigen',
  (_, { gram, count, whole }: { gram: Matrix; count: number; whole: boolean }) =>
    spectrumOf(
      whole
        ? { ...symmetricEigen(gram), converged: true }
        : leadingEigen(gram, count, { maxIterations: MOST_LANCZOS_STEPS }),
      count,
    ),
);

/** The leading eigenvalues, straight from the cells. */
export const operatorTask = defineTask(
  'embed.operator',
  (table, { places, model, rows, count }: GramInput & { readonly count: number }) =>
    withScratch((scratch) => {
      const operator = gramOperator(columnsAt(table, places), model, rows, scratch);
      return spectrumOf(leadingEigen(operator, count, { maxIterations: MOST_LANCZOS_STEPS }), count);
    }),
);

export const clusterTask = defineTask(
  'embed.cluster',
  (_, { points, k, starts, batch }: { points: Matrix; k: number; starts: number; batch: number }, random) =>
    kMeans(points, k, random.derive('k-means', batch), { starts }),
);

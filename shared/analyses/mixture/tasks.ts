/** The tasks of a search. Each of the fitting ones takes one k and some models, and gives one answer for each model. */
import { posteriors } from '../../methods/mixture/expect.js';
import { fitMixture, type MixtureFit, type MixtureOptions, type MixtureStart } from '../../methods/mixture/fit.js';
import type { ModelName } from '../../methods/mixture/models.js';
import { startsOf } from '../../methods/mixture/starts.js';
import { rowsInUnits, type StandardRows } from '../../methods/normal/data.js';
import { submatrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { sequence, take } from '../../numerics/vector.js';
import { numberColumn } from '../../table/table.js';
import { defineTask } from '../define.js';
import { likeliest } from './clustering.js';
import { type Data, type DataSettings, dataOf } from './data.js';
import type { Mechanism } from './options.js';

/** The starts that are tried on all the rows, when a fit from a sample collapses. */
const RESCUE_STARTS = 4;
/** Of the runs that look best, at most this many may collapse before a model is given up. */
const MOST_COLLAPSES = 12;

/** Every start takes `steps` steps, and the best `finalists` go on until they meet the tolerance. */
export interface Effort {
  readonly steps: number;
  readonly finalists: number;
  readonly tolerance: number;
}

export interface Fitting {
  readonly settings: DataSettings;
  readonly gaps: Mechanism;
  readonly k: number;
  readonly models: readonly ModelName[];
  /** For each model, its best fit so far. */
  readonly known: readonly (MixtureFit | null)[];
  readonly effort: Effort;
}

/** A model's best fit so far, and its partition of the sample if that was wanted. Both are null if every run collapsed. */
export interface Lead {
  readonly fit: MixtureFit | null;
  readonly labels: Int32Array | null;
}

function sampleOf({ x }: Data, size: number, random: Random): Int32Array {
  return size < x.rows ? random.derive('sample').permutation(x.rows).slice(0, size).sort() : sequence(x.rows);
}

/** In the units of all the rows, so that a fit carries over. */
function sampledRows(data: Data, size: number, random: Random): StandardRows {
  if (size >= data.x.rows) return data.rows;
  const sample = sampleOf(data, size, random);
  const columns = data.columns.map(({ name, values }) => numberColumn(name, take(values, sample)));
  return rowsInUnits(columns, size, data.rows);
}

/** The first of each set of partitions that differ only in their clusters' numbers. */
export function distinctPartitions(partitions: readonly Int32Array[]): Int32Array[] {
  const seen = new Set<string>();
  return partitions.filter((labels) => {
    const order = [...new Set(labels)];
    const key = labels.map((label) => order.indexOf(label)).join();
    return !seen.has(key) && seen.add(key);
  });
}

const isSound = ({ status }: MixtureFit): boolean => status !== 'collapsed';
const byLikelihood = (a: MixtureFit, b: MixtureFit): number => b.logLikelihood - a.logLikelihood;

function bestFit(
  rows: StandardRows,
  options: MixtureOptions,
  starts: readonly MixtureStart[],
  { steps, finalists, tolerance }: Effort,
  known: MixtureFit | null = null,
): MixtureFit | null {
  const short = starts.map((start) => fitMixture(rows, { ...options, tolerance, iterations: steps }, start));
  const finished: MixtureFit[] = [];
  for (const run of short
    .filter(isSound)
    .sort(byLikelihood)
    .slice(0, finalists + MOST_COLLAPSES)) {
    const fit = run.status === 'converged' ? run : fitMixture(rows, { ...options, tolerance }, run);
    if (isSound(fit) && finished.push(fit) === finalists) break;
  }
  return [...(known ? [known] : []), ...finished].sort(byLikelihood).at(0) ?? null;
}

/** For each k, the distinct partitions of the sample. */
export const startsTask = defineTask(
  'mixture.starts',
  (table, input: { settings: DataSettings; sampleSize: number; ks: readonly number[]; count: number }, random) => {
    const data = dataOf(table, input.settings);
    const x = submatrix(data.x, sampleOf(data, input.sampleSize, random), sequence(data.x.columns));
    const starts = startsOf(x, random.derive('starts'));
    return input.ks.map((k) => distinctPartitions(Array.from({ length: input.count }, (_, start) => starts(k, start))));
  },
);

interface Exploring extends Fitting {
  readonly sampleSize: number;
  readonly partitions: readonly Int32Array[];
  /** Whether the fits' own partitions are wanted. */
  readonly lending: boolean;
}

export const exploreTask = defineTask('mixture.explore', (table, input: Exploring, random): Lead[] => {
  const rows = sampledRows(dataOf(table, input.settings), input.sampleSize, random);
  const starts = input.partitions.map((labels) => ({ labels }));
  return input.models.map((model, place) => {
    const fit = bestFit(rows, { ...input.gaps, model, k: input.k }, starts, input.effort, input.known[place]);
    const weights = input.lending && fit && posteriors(rows, fit)?.weights;
    return { fit, labels: weights ? likeliest(weights) : null };
  });
});

interface Finishing extends Fitting {
  /** Whether a collapse is met by fresh starts. */
  readonly rescue: boolean;
}

/** Carries each known fit on, with all the rows. */
export const finishTask = defineTask('mixture.finish', (table, input: Finishing, random): (MixtureFit | null)[] => {
  const { x, rows } = dataOf(table, input.settings);
  const { k, effort } = input;
  let fresh: MixtureStart[] | undefined;
  const freshStarts = (): MixtureStart[] => {
    const starts = startsOf(x, random.derive('rescue'));
    return Array.from({ length: RESCUE_STARTS }, (_, start) => ({ labels: starts(k, start) }));
  };
  return input.models.map((model, place) => {
    const [options, known] = [{ ...input.gaps, model, k }, input.known[place]];
    let fit = known && fitMixture(rows, { ...options, tolerance: effort.tolerance }, known);
    if (fit && !isSound(fit)) fit = null;
    if (!fit && input.rescue) {
      fresh ??= freshStarts();
      fit = bestFit(rows, options, fresh, effort);
    }
    return fit;
  });
});

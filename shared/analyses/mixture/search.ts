/**
 * Fits every model at every k. The models first run from the common starts, and then from each other's best partitions.
 * A long table does both on a sample of its rows. Every fit is then finished on all the rows, and the leaders closely.
 */
import type { MixtureFit } from '../../methods/mixture/fit.js';
import { type ModelName, parameterCount } from '../../methods/mixture/models.js';
import type { Job } from '../define.js';
import type { DataSettings } from './data.js';
import type { Mechanism, MixtureOptions } from './options.js';
import {
  distinctPartitions,
  type Effort,
  exploreTask,
  type Fitting,
  finishTask,
  type Lead,
  startsTask,
} from './tasks.js';

/** A sample has this many rows, or this many for each coordinate of the clusters' means if that is more. */
const SAMPLE = { rows: 1000, perMean: 10 };
/** The default number of starts is `cells` over the table's cells, within these bounds. */
const STARTS = { cells: 50_000, fewest: 6, most: 24 };
const THOROUGH: Effort = { steps: 10, finalists: 2, tolerance: 1e-5 };
const BRISK: Effort = { steps: 4, finalists: 1, tolerance: 1e-4 };
const TOLERANCES = { sampled: 1e-5, whole: 1e-7, leaders: 1e-9 };
/** The leaders are the best few, as far as their scores lie within `margin` of the first. */
const LEADERS = { most: 3, margin: 20 };
/** In a long table, only this many of the best models lend their partitions to the others. */
const LENDERS = 2;
/** A task takes models until it has about this many cells × clusters × starts. */
const TASK_SIZE = 1_000_000;

export interface Search {
  readonly settings: DataSettings;
  readonly gaps: Mechanism;
  readonly ks: readonly number[];
  readonly models: readonly ModelName[];
  readonly criterion: MixtureOptions['criterion'];
  readonly starts: number | undefined;
  readonly rowCount: number;
  readonly width: number;
  /** Whether the mechanism adds a gap rate to each cluster. */
  readonly gapRates: boolean;
}

/** Without a fit, the scores are NaN. */
export interface Candidate {
  readonly model: ModelName;
  readonly k: number;
  readonly fit: MixtureFit | null;
  readonly parameters: number;
  readonly bic: number;
  readonly icl: number;
  /** What the candidates are ranked by. */
  readonly score: number;
}

export function criteriaOf(
  fit: Pick<MixtureFit, 'logLikelihood' | 'parameters' | 'certainty'> | null,
  rowCount: number,
): Record<Search['criterion'], number> {
  const bic = fit ? 2 * fit.logLikelihood - fit.parameters * Math.log(rowCount) : Number.NaN;
  return { bic, icl: bic + 2 * (fit?.certainty ?? 0) };
}

function candidateOf(search: Search, model: ModelName, k: number, fit: MixtureFit | null): Candidate {
  const parameters = parameterCount(model, k, search.width, search.gapRates);
  const criteria = criteriaOf(fit, search.rowCount);
  return { model, k, fit, parameters, ...criteria, score: criteria[search.criterion] };
}

/** The candidates that have a fit, best first. Among equals the earlier, and so the simpler, comes first. */
export function ranked<Each extends Candidate>(candidates: readonly Each[]): Each[] {
  return candidates.filter(({ fit }) => fit).sort((a, b) => b.score - a.score);
}

/** Splits the models' places into tasks, given the size of one model's work. */
function batches(count: number, size: number): number[][] {
  const tasks = Math.min(count, Math.ceil((count * size) / TASK_SIZE));
  const places = Array.from({ length: count }, (_, place) => place);
  return Array.from({ length: tasks }, (_, task) =>
    places.filter((place) => Math.floor((place * tasks) / count) === task),
  );
}

function sampleSizeOf({ rowCount, width, ks }: Search): number {
  const size = Math.max(SAMPLE.rows, SAMPLE.perMean * width * Math.max(...ks));
  return rowCount > 2 * size ? size : rowCount;
}

async function fitModels(job: Job, search: Search, k: number, starts: readonly Int32Array[]): Promise<Candidate[]> {
  const { settings, gaps, models, rowCount, width } = search;
  const sampleSize = sampleSizeOf(search);
  const sampled = sampleSize < rowCount;
  const effort = sampled ? BRISK : THOROUGH;
  const inputs = (size: number, fits: readonly Lead[]): Omit<Fitting, 'effort'>[] =>
    batches(models.length, size * width * k).map((places) => ({
      settings,
      gaps,
      k,
      models: places.map((place) => models[place]),
      known: places.map((place) => fits[place]?.fit ?? null),
    }));
  const explore = async (partitions: readonly Int32Array[], leads: readonly Lead[]): Promise<Lead[]> => {
    const each = inputs(sampleSize * partitions.length, leads).map((input) => ({
      ...input,
      effort,
      sampleSize,
      partitions,
      lending: leads.length === 0,
    }));
    return (await job.map(exploreTask, each, 'starts')).flat();
  };

  let leads = await explore(starts, []);
  const bicOf = ({ fit }: Lead): number =>
    fit ? 2 * fit.logLikelihood - fit.parameters * Math.log(sampleSize) : -Number.MAX_VALUE;
  const lenders = sampled ? [...leads].sort((a, b) => bicOf(b) - bicOf(a)).slice(0, LENDERS) : leads;
  const best = lenders.flatMap(({ labels }) => (labels ? [labels] : []));
  const borrowed = distinctPartitions([...starts, ...best]).slice(starts.length);
  if (borrowed.length > 0) leads = await explore(borrowed, leads);

  const last = { effort: { ...effort, tolerance: sampled ? TOLERANCES.sampled : TOLERANCES.whole }, rescue: sampled };
  const each = inputs(2 * rowCount, leads).map((input) => ({ ...input, ...last }));
  const finished = (await job.map(finishTask, each, 'fits')).flat();
  return models.map((model, place) => candidateOf(search, model, k, finished[place]));
}

async function withLeadersPolished(job: Job, search: Search, candidates: readonly Candidate[]): Promise<Candidate[]> {
  const best = ranked(candidates).slice(0, LEADERS.most);
  const leaders = best.filter((each) => each.score >= best[0].score - LEADERS.margin);
  const { settings, gaps } = search;
  const common = { settings, gaps, effort: { ...THOROUGH, tolerance: TOLERANCES.leaders }, rescue: false };
  const inputs = leaders.map(({ model, k, fit }) => ({ ...common, k, models: [model], known: [fit] }));
  const polished = (await job.map(finishTask, inputs, 'fits')).flat();
  return candidates.map((candidate) => {
    const finished = polished[leaders.indexOf(candidate)];
    return finished ? candidateOf(search, candidate.model, candidate.k, finished) : candidate;
  });
}

/** One candidate for each k and model, in that order. */
export async function searchMixtures(job: Job, search: Search): Promise<Candidate[]> {
  const { settings, models, rowCount, width } = search;
  const ks = search.ks.filter((k) => k <= rowCount);
  const usual = Math.max(STARTS.fewest, Math.min(STARTS.most, Math.round(STARTS.cells / (rowCount * width))));
  const input = { settings, sampleSize: sampleSizeOf(search), ks, count: search.starts ?? usual };
  const starts = await job.run(startsTask, input, 'starts');
  const fitted = await Promise.all(ks.map((k, place) => fitModels(job, search, k, starts[place])));
  const impossible = search.ks
    .slice(ks.length)
    .flatMap((k) => models.map((model) => candidateOf(search, model, k, null)));
  return withLeadersPolished(job, search, [...fitted.flat(), ...impossible]);
}

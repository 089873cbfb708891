/**
 * Sensitivity to values that are missing not at random, by delta adjustment: the imputation and the pooling are
 * repeated at each point of a grid of shifts. Every point uses the chains' own random streams, so little noise
 * lies between neighbours, and the point with no shift gives the pooled result itself.
 */
import { runChain, type Shift } from '../../methods/chained/sampler.js';
import { fitModel, type ModelFit } from '../../methods/models/fit.js';
import type { ModelSpec } from '../../methods/models/frame.js';
import { poolEstimates } from '../../methods/rubin.js';
import { entry } from '../../numerics/matrix.js';
import { INTERCEPT } from '../../table/formula/design.js';
import { makeTable, numberColumn, type Table } from '../../table/table.js';
import { type AnalysisResult, defineTask, type Job, type Sent } from '../define.js';
import { type Cells, fillTable } from './completion.js';
import { type Axis, gridOf } from './shifts.js';
import type { ChainInput } from './tasks.js';
import { labelColumns, type Outcome, type Surface, shiftColumns, tippingTable } from './tipping.js';
import { tippingFigures } from './tipping-figures.js';

/** Fits are pooled after about this many tasks, which bounds the plan's memory. */
const TASKS_IN_ROUND = 5000;
const COLUMNS = ['estimate', 'se', 'statistic', 'df', 'p', 'lower', 'upper', 'riv', 'fmi'] as const;

interface ShiftedInput extends Omit<ChainInput, 'from'> {
  readonly shifts: readonly Shift[];
  readonly constants: readonly Cells[];
  readonly specs: readonly ModelSpec[];
}

export interface Study extends Sent<Omit<ShiftedInput, 'chain' | 'shifts' | 'specs'>> {
  readonly specs: readonly ModelSpec[];
  readonly axes: readonly Axis[];
  readonly m: number;
}

type BriefFit = Pick<ModelFit, 'terms' | 'estimates' | 'completeDf' | 'warnings'> & { readonly variances: number[] };
type Row = Outcome & Readonly<Record<(typeof COLUMNS)[number], number>>;

interface PointResult {
  /** For each model, a row for each term. */
  readonly models: readonly ReadonlyMap<string, Row>[];
  readonly warnings: ReadonlySet<string>;
}

/** A whole chain and its fits in one task, so that no imputed value travels or is stored. */
export const shiftedTask = defineTask('mice.shifted', (table, input: ShiftedInput, random): BriefFit[] => {
  const { plan, iterations, chain, shifts, constants, specs } = input;
  const { columns } = runChain(table, plan, iterations, random.derive('chain', chain), { shifts });
  const completed = fillTable(table, [...columns, ...constants]);
  return specs.map((spec) => {
    const { terms, estimates, covariance, completeDf, warnings } = fitModel(completed, spec);
    return { terms, estimates, variances: terms.map((_, j) => entry(covariance, j, j)), completeDf, warnings };
  });
});

function emptyRow(shifts: readonly number[]): Row {
  return { shifts, ...Object.fromEntries(COLUMNS.map((name) => [name, Number.NaN])) } as Row;
}

function poolTerm(fits: readonly BriefFit[], term: string, shifts: readonly number[]): Row {
  const estimates = fits.map((fit) => fit.estimates[fit.terms.indexOf(term)]);
  const variances = fits.map((fit) => fit.variances[fit.terms.indexOf(term)]);
  if (!estimates.every(Number.isFinite) || !variances.some((variance) => variance > 0)) return emptyRow(shifts);
  return { shifts, ...poolEstimates(estimates, variances, Math.min(...fits.map((fit) => fit.completeDf))) };
}

async function runPoint(job: Job, { axes, m, ...common }: Study, point: readonly number[]): Promise<PointResult> {
  const shifts = axes.map(({ column }, axis) => ({ column, amount: point[axis] }));
  const inputs = Array.from({ length: m }, (_, index) => ({ ...common, shifts, chain: index + 1 }));
  const outputs = await job.map(shiftedTask, inputs, 'shifts');
  const models = common.specs.map((_, model) => {
    const fits = outputs.map((output) => output[model]);
    return new Map(fits[0].terms.map((term) => [term, poolTerm(fits, term, point)]));
  });
  return { models, warnings: new Set(outputs.flat().flatMap(({ warnings }) => warnings)) };
}

function sensitivityTable(axes: readonly Axis[], surfaces: readonly Surface<Row>[]): Table {
  const rows = surfaces.flatMap(({ model, term, outcomes }) => outcomes.map((row) => ({ ...row, model, term })));
  const numbers = COLUMNS.map((name) =>
    numberColumn(
      name,
      rows.map((row) => row[name]),
    ),
  );
  return makeTable([...labelColumns(surfaces, rows), ...shiftColumns(axes, rows), ...numbers]);
}

/** An intercept is of interest only as its model's one term, when it is a mean. */
function withoutIntercepts(surfaces: readonly Surface[]): Surface[] {
  const withSlopes = new Set(surfaces.filter(({ term }) => term !== INTERCEPT).map(({ model }) => model?.number));
  return surfaces.filter(({ model, term }) => term !== INTERCEPT || !withSlopes.has(model?.number));
}

function gridWarnings(results: readonly PointResult[]): string[] {
  return [...new Set(results.flatMap(({ warnings }) => [...warnings]))].map((warning) => {
    const count = results.filter(({ warnings }) => warnings.has(warning)).length;
    return `${warning} This holds under ${count} of ${results.length} combinations of shifts.`;
  });
}

export async function runSensitivity(job: Job, study: Study): Promise<Required<Omit<AnalysisResult, 'files'>>> {
  const { axes, specs, m } = study;
  const grid = gridOf(axes);
  const results: PointResult[] = [];
  job.announce?.(grid.length * m);
  for (let start = 0; start < grid.length; start = results.length) {
    const points = grid.slice(start, start + Math.ceil(TASKS_IN_ROUND / m));
    results.push(...(await Promise.all(points.map((point) => runPoint(job, study, point)))));
  }
  const surfaces = specs.flatMap(({ model }, place) =>
    [...new Set(results.flatMap(({ models }) => [...models[place].keys()]))].map((term) => ({
      model: specs.length > 1 ? { number: place + 1, formula: model } : undefined,
      term,
      outcomes: results.map(({ models }, point) => models[place].get(term) ?? emptyRow(grid[point])),
    })),
  );
  const effects = withoutIntercepts(surfaces);
  const tipping = tippingTable(axes, effects);
  return {
    tables: { sensitivity: sensitivityTable(axes, surfaces), tipping },
    headline: [tipping.rowCount > 0 ? 'tipping' : 'sensitivity'],
    figures: tippingFigures(axes, effects),
    warnings: gridWarnings(results),
  };
}

/** The `mice` analysis: multiple imputation by chained equations, and optionally a model pooled over the imputations. */
import { InputError } from '../../errors.js';
import type { Chain } from '../../methods/chained/sampler.js';
import { pointCount } from '../../methods/tuning/counts.js';
import type { Table } from '../../table/table.js';
import { type AnalysisResult, defineAnalysis, type Job } from '../define.js';
import { modelsOf } from '../pooling/index.js';
import { type Choice, chooseM, largestM, PILOT } from './automatic-m.js';
import { type ChainSettings, runChains } from './chains.js';
import { type Cells, stackImputations } from './completion.js';
import { chainsTable, chainWarnings, columnHistories, columnsTable } from './diagnostics.js';
import { chainFigures } from './figures.js';
import { modelTasks, poolModel } from './models.js';
import { checkOptions, type MiceOptions, miceOptions, settingsOf, withDerived } from './options.js';
import { predictorsTable } from './planning.js';
import { savedModel } from './saving.js';
import { runSensitivity, shiftedTask } from './sensitivity.js';
import { axesOf, checkShiftedMethods, checkShifts } from './shifts.js';
import { chainTask, planTask, type Setup } from './tasks.js';

function imputationsOf(chains: readonly Chain[], { constants }: Setup): Cells[][] {
  return chains.map(({ columns }) => [...columns.map(({ name, values }) => ({ name, values })), ...constants]);
}

/** With `m: auto` the pilot's chains are the first of the final ones. */
async function runEnoughChains(
  job: Job,
  table: Table,
  options: MiceOptions,
  setup: Setup,
  settings: ChainSettings,
): Promise<{ chains: Chain[]; choice?: Choice }> {
  if (options.m !== 'auto') return { chains: await runChains(job, settings, options.m) };
  const pilot = await runChains(job, settings, PILOT);
  const fitted = await poolModel(
    job,
    withDerived(table, options),
    options,
    setup.setAside,
    imputationsOf(pilot, setup),
  );
  const choice = chooseM(fitted?.tables.pooled as Table, options);
  return { chains: [...pilot, ...(await runChains(job, settings, choice.m, PILOT))], choice };
}

async function studyShifts(
  job: Job,
  options: MiceOptions,
  setup: Setup,
  settings: ChainSettings,
  m: number,
): Promise<AnalysisResult | undefined> {
  const axes = axesOf(options.shifts);
  if (axes.length === 0) return undefined;
  const exclude = [...options.exclude, ...setup.setAside];
  const specs = modelsOf(options).map(({ model, family }) => ({ model, family, exclude }));
  return runSensitivity(job, { ...settings, constants: await job.share(setup.constants), specs, axes, m });
}

async function run(job: Job, table: Table, options: MiceOptions): Promise<AnalysisResult> {
  const setup = await job.run(planTask, settingsOf(options), 'planning');
  checkShiftedMethods(setup.plan, options.shifts);
  const settings = { plan: await job.share(setup.plan), iterations: options.iterations };
  const { chains, choice } = await runEnoughChains(job, table, options, setup, settings);
  const imputations = imputationsOf(chains, setup);
  const fitted = await poolModel(job, withDerived(table, options), options, setup.setAside, imputations);
  const shifted = await studyShifts(job, options, setup, settings, chains.length);
  const histories = columnHistories(table, chains);
  const answers = [fitted, choice?.result, shifted].filter((answer) => answer !== undefined);
  return {
    tables: {
      ...Object.fromEntries(answers.flatMap(({ tables }) => Object.entries(tables))),
      columns: columnsTable(table, setup, histories),
      predictors: predictorsTable(setup.plan, chains),
      chains: chainsTable(histories),
      imputed: stackImputations(table, imputations),
    },
    ...(options.saveModel !== undefined && { files: savedModel(table, options, chains) }),
    headline: fitted ? answers.flatMap(({ headline = [] }) => headline) : ['columns'],
    figures: [...answers.flatMap(({ figures = [] }) => figures), ...chainFigures(histories)],
    warnings: [
      ...setup.warnings,
      ...chainWarnings(chains, histories),
      ...answers.flatMap(({ warnings = [] }) => warnings),
    ],
  };
}

function check(table: Table, options: MiceOptions): void {
  checkOptions(table, options);
  checkShifts(table, options.shifts);
  if (modelsOf(options).length > 0) return;
  const remedy = 'needs a model; give a formula as the model option';
  if (options.m === 'auto') throw new InputError(`m: "auto" ${remedy}, or give a number`);
  if (Object.keys(options.shifts).length > 0) throw new InputError(`shifts: a sensitivity analysis ${remedy}`);
}

function sizes(options: MiceOptions): [what: string, size: number][] {
  const axes = Object.values(options.shifts);
  const m = options.m === 'auto' ? largestM(options) : options.m;
  return axes.length > 0 ? [['combinations of shifts times imputations', pointCount(axes) * m]] : [];
}

export const mice = defineAnalysis({
  name: 'mice',
  options: miceOptions,
  tasks: [planTask, chainTask, shiftedTask, ...modelTasks],
  examples: [
    'lacuna mice examples/airquality.csv --m 20 --model "Ozone ~ Wind + Temp + Solar.R"',
    'lacuna mice examples/airquality.csv --methods Ozone=linear --exclude Day',
    'lacuna mice examples/airquality.csv --m auto --model "Ozone ~ Wind + Solar.R" --shifts Ozone=lin:-60:60:7',
  ],
  sizes,
  check,
  run,
});

/** The `mice` analysis: multiple imputation by chained equations, and optionally a model pooled over the imputations. */
import type { Table } from '../../table/table.js';
import { type AnalysisResult, defineAnalysis, type Job } from '../define.js';
import { runChains } from './chains.js';
import { stackImputations } from './completion.js';
import { chainsTable, chainWarnings, columnHistories, columnsTable } from './diagnostics.js';
import { chainFigures } from './figures.js';
import { modelTasks, poolModel } from './models.js';
import { checkOptions, type MiceOptions, miceOptions, settingsOf } from './options.js';
import { chainTask, planTask } from './tasks.js';

async function run(job: Job, table: Table, options: MiceOptions): Promise<AnalysisResult> {
  const { m, iterations } = options;
  const setup = await job.run(planTask, settingsOf(options), 'planning');
  const plan = await job.share(setup.plan);
  const chains = await runChains(job, { plan, iterations }, m);
  const imputations = chains.map(({ columns }) => [
    ...columns.map(({ name, values }) => ({ name, values })),
    ...setup.constants,
  ]);
  const fitted = await poolModel(job, table, options, setup.setAside, imputations);
  const histories = columnHistories(table, chains);
  return {
    tables: {
      ...fitted?.tables,
      columns: columnsTable(table, setup, histories),
      chains: chainsTable(histories),
      imputed: stackImputations(table, imputations),
    },
    headline: fitted?.headline ?? ['columns'],
    figures: [...(fitted?.figures ?? []), ...chainFigures(histories)],
    warnings: [...setup.warnings, ...chainWarnings(chains, histories), ...(fitted?.warnings ?? [])],
  };
}

export const mice = defineAnalysis({
  name: 'mice',
  options: miceOptions,
  tasks: [planTask, chainTask, ...modelTasks],
  examples: [
    'lacuna mice examples/airquality.csv --m 20 --model "Ozone ~ Wind + Temp + Solar.R"',
    'lacuna mice examples/airquality.csv --methods Ozone=linear --exclude Day',
  ],
  check: checkOptions,
  run,
});

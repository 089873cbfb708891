/** The `mice` analysis: multiple imputation by chained equations, and optionally a model pooled over the imputations. */
import { modelFrame } from '../../methods/models/frame.js';
import type { Table } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import { type AnalysisResult, defineAnalysis, type Job } from '../define.js';
import { type ModelOptions, poolFits } from '../pooling/index.js';
import { type Cells, stackImputations } from './completion.js';
import { chainsTable, chainWarnings, columnHistories, columnsTable } from './diagnostics.js';
import { chainFigures } from './figures.js';
import { checkOptions, type MiceOptions, miceOptions, settingsOf, specOf } from './options.js';
import { chainTask, fitTask, planTask } from './tasks.js';

async function poolModel(
  job: Job,
  table: Table,
  spec: ModelOptions,
  imputations: readonly Cells[][],
): Promise<Required<Omit<AnalysisResult, 'files'>>> {
  const used = modelFrame(table, spec).inputs.map(({ name }) => name);
  const inputs = imputations.map((cells) => ({ spec, cells: cells.filter(({ name }) => used.includes(name)) }));
  const { pooled, figure, warnings } = poolFits(await job.map(fitTask, inputs, 'fits'), spec);
  const ignored = used.filter((name) => spec.exclude?.includes(name));
  const bias = `The model uses ${quoteList(ignored)}, which the imputation did not, so its associations with imputed columns may be understated.`;
  return {
    tables: { pooled },
    headline: ['pooled'],
    figures: [figure],
    warnings: ignored.length > 0 ? [bias, ...warnings] : warnings,
  };
}

async function run(job: Job, table: Table, options: MiceOptions): Promise<AnalysisResult> {
  const { m, iterations, model } = options;
  const setup = await job.run(planTask, settingsOf(options), 'planning');
  const plan = await job.share(setup.plan);
  const inputs = Array.from({ length: m }, (_, index) => ({ plan, iterations, chain: index + 1 }));
  const chains = await job.map(chainTask, inputs, 'chains');
  const imputations = chains.map(({ columns }) => [
    ...columns.map(({ name, values }) => ({ name, values })),
    ...setup.constants,
  ]);
  const fitted =
    model === undefined ? undefined : await poolModel(job, table, specOf(model, options, setup.setAside), imputations);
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
  tasks: [planTask, chainTask, fitTask],
  examples: [
    'lacuna mice examples/airquality.csv --m 20 --model "Ozone ~ Wind + Temp + Solar.R"',
    'lacuna mice examples/airquality.csv --methods Ozone=linear --exclude Day',
  ],
  check: checkOptions,
  run,
});

/** The `impute` analysis: one completed table, by a method and parameters that are given or chosen by hiding cells. */

import { codedValues, withoutGaps } from '../../methods/chained/variable.js';
import { imputers } from '../../methods/imputers/registry.js';
import { pointCount } from '../../methods/tuning/counts.js';
import type { Point } from '../../methods/tuning/parameter.js';
import type { Values } from '../../methods/tuning/values.js';
import { setAsideWarnings, type UsableColumns } from '../../methods/usable-columns.js';
import { type Column, gapCount, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import { joinBlocks } from '../apply/blocks.js';
import { trainingColumns } from '../apply/columns.js';
import { modelFiles } from '../apply/file.js';
import type { ImputeModel } from '../apply/kinds/impute.js';
import { type AnalysisResult, defineAnalysis, type Job } from '../define.js';
import { type Cells, fillTable } from '../mice/completion.js';
import { failureWarnings, gridTable, parameterColumns, type Search } from '../tuning/search.js';
import { sortColumns } from './data.js';
import { choiceFigures, fillFigures } from './figures.js';
import { blocksOf, isCarry, methodNamed } from './methods.js';
import { checkOptions, type ImputeOptions, imputeOptions, settingsOf } from './options.js';
import { fitTask } from './saving.js';
import { choose } from './search.js';
import { candidatesTask, fillTask, scoreTask } from './tasks.js';
import { type Completion, dropIncompleteRows, markGaps } from './unmodelled.js';

const LOSS_LABELS = { msie: 'mean squared imputation error', maie: 'mean absolute imputation error' };

interface Outcome extends Completion, Pick<AnalysisResult, 'figures' | 'files'> {
  readonly search: Search;
  /** The number of gaps that were filled. */
  readonly imputed: number;
}

function constantColumns({ setAside }: UsableColumns): Column[] {
  return setAside.filter(({ reason }) => reason === 'constant').map(({ column }) => column);
}

function constantValue(column: Column): number {
  return withoutGaps(codedValues(column))[0];
}

function constantFills(columns: UsableColumns): Cells[] {
  return constantColumns(columns).map((column) => ({
    name: column.name,
    values: new Float64Array(gapCount(column)).fill(constantValue(column)),
  }));
}

export async function fillGaps(
  job: Job,
  table: Table,
  options: ImputeOptions,
  usable: readonly Column[],
  { method, point }: { method: string; point: Point },
): Promise<{ fills: Cells[]; warnings: string[] }> {
  // A value that is carried forward must keep its bits, which scaling there and back would not.
  const settings = { ...settingsOf(options), scale: options.scale && !isCarry(method) };
  const shape = { rows: table.rowCount, columns: usable.length };
  const blocks = blocksOf(methodNamed(method).path(table, settings), table.rowCount, shape);
  const inputs = blocks.map((block) => ({ settings, method, point, ...block }));
  const outputs = await job.map(fillTask, inputs, 'imputing');
  const fills = joinBlocks(outputs).map((values, place) => ({ name: usable[place].name, values }));
  return { fills, warnings: outputs.flatMap(({ warnings }) => warnings) };
}

async function savedModel(
  job: Job,
  options: ImputeOptions,
  columns: UsableColumns,
  { method, point }: { method: string; point: Point },
): Promise<{ files?: AnalysisResult['files']; warnings: string[] }> {
  if (options.saveModel === undefined) return { warnings: [] };
  const { units, fitted, warnings } = await job.run(
    fitTask,
    { settings: settingsOf(options), method, point },
    'saving',
  );
  const constants = constantColumns(columns);
  const data: ImputeModel = { method, units, fitted, constants: constants.map(constantValue) };
  const files = modelFiles({ kind: 'impute', columns: trainingColumns([...columns.usable, ...constants]), data });
  return { files, warnings };
}

function varianceNotes(method: string, fills: readonly Cells[]): string[] {
  const names = fills.filter(({ values }) => values.length > 0).map(({ name }) => name);
  if (names.length === 0 || !methodNamed(method).understatesVariance) return [];
  return [
    `The ${method} method understates variance: its values for ${quoteList(names)} lack the scatter of real ones, so standard errors from the completed table are too small. For inference, use mice.`,
  ];
}

async function imputeGaps(job: Job, table: Table, options: ImputeOptions, columns: UsableColumns): Promise<Outcome> {
  const choice = await choose(job, table, options, columns.usable.length);
  const { method } = choice.winner;
  const { point } = choice.own.trials[choice.own.best];
  const [{ fills, warnings }, saved] = await Promise.all([
    fillGaps(job, table, options, columns.usable, { method, point }),
    savedModel(job, options, columns, { method, point }),
  ]);
  const whileTuning = choice.winner.warnings.filter((warning) => !warnings.includes(warning));
  const all = [...fills, ...constantFills(columns)];
  return {
    completed: fillTable(table, all),
    search: choice.search,
    imputed: all.reduce((sum, { values }) => sum + values.length, 0),
    figures: [...choiceFigures(choice, LOSS_LABELS[options.loss]), ...fillFigures(table, fills)],
    files: saved.files,
    warnings: [
      ...warnings,
      ...saved.warnings,
      ...choice.warnings,
      ...failureWarnings(choice.search),
      ...whileTuning.map((warning) => `While cells were hidden for tuning: ${warning}`),
      ...varianceNotes(method, fills),
    ],
  };
}

function dropOrMark(table: Table, method: 'listwise' | 'indicator', columns: UsableColumns): Outcome {
  const counting = new Set([...columns.usable, ...constantColumns(columns)]);
  const incomplete = table.columns.filter((column) => counting.has(column) && gapCount(column) > 0);
  const trials = [{ point: { method }, loss: Number.NaN, se: Number.NaN }];
  const search = { axes: [{ name: 'method', values: [method] }], trials, best: 0 };
  if (method === 'listwise') return { ...dropIncompleteRows(table, incomplete), search, imputed: 0 };
  const imputed = incomplete.reduce((sum, column) => sum + gapCount(column), 0);
  return { ...markGaps(table, incomplete), search, imputed };
}

function summaryTable({ search, completed, imputed }: Outcome): Table {
  const { point, loss, se } = search.trials[search.best];
  const axes = search.axes.filter(({ name }) => name in point);
  const scalars = Object.entries({ loss, se, rows: completed.rowCount, imputed });
  return makeTable([
    ...parameterColumns(axes, [point]),
    ...scalars.map(([name, value]) => numberColumn(name, [value])),
  ]);
}

async function run(job: Job, table: Table, options: ImputeOptions): Promise<AnalysisResult> {
  const { method } = options;
  const columns = sortColumns(table, settingsOf(options));
  const filling = method !== 'listwise' && method !== 'indicator';
  const outcome = filling ? await imputeGaps(job, table, options, columns) : dropOrMark(table, method, columns);
  return {
    tables: { summary: summaryTable(outcome), grid: gridTable(outcome.search), completed: outcome.completed },
    headline: ['summary'],
    figures: outcome.figures,
    files: outcome.files,
    warnings: [...new Set([...setAsideWarnings(columns.setAside, { filling }), ...outcome.warnings])],
  };
}

export const impute = defineAnalysis({
  name: 'impute',
  sizes: (options) =>
    imputers.map(({ name, parameters }) => {
      const axes = Object.keys(parameters).map((parameter) => Reflect.get(options, parameter) as Values | undefined);
      return [`points of ${name} times repeats`, pointCount(axes) * options.repeats];
    }),
  options: imputeOptions,
  tasks: [candidatesTask, scoreTask, fillTask, fitTask],
  examples: [
    'lacuna impute examples/airquality.csv --method knn --k 1:15',
    'lacuna impute examples/airquality.csv --exclude Month,Day',
    'lacuna impute examples/airquality.csv --method locf --subject Month --time Day',
  ],
  check: checkOptions,
  run,
});

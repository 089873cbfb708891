/** The tasks that apply a `mice` model: plan once, and impute each block of new rows from each chain. */
import { InputError } from '../../../errors.js';
import { fitConditionals } from '../../../methods/chained/conditionals.js';
import { clustersAmong, imputeNewRows } from '../../../methods/chained/new-rows.js';
import type { ChainPlan } from '../../../methods/chained/plan.js';
import { inputsOf } from '../../../methods/chained/rules.js';
import { codedValues, withoutGaps } from '../../../methods/chained/variable.js';
import type { Random } from '../../../numerics/random.js';
import { sequence } from '../../../numerics/vector.js';
import { cellAt, columnNamed, gapCount, gapRows, isGap, type Table, takeRows } from '../../../table/table.js';
import { counted, quote, quoteList } from '../../../wording.js';
import { defineTask } from '../../define.js';
import type { Block } from '../../impute/methods.js';
import { constraintWarnings } from '../../mice/constraint-checks.js';
import { rulesOf } from '../../mice/constraints.js';
import { makeSetup } from '../../mice/planning.js';
import { ID_COLUMN, IMPUTATION_COLUMN } from '../../pool/imputations.js';
import { alignRows, rowRandom } from '../align.js';
import type { SavedModel } from '../kind.js';
import { type MiceModel, trainingTable } from './mice-stored.js';

/** A short training run may have been a trial, but a new row's gaps must still forget their starting values. */
const FEWEST_ROUNDS = 10;

/** A model without its imputations, which each chain's tasks get apart. */
type Training = SavedModel<MiceModel>;

export interface Filling {
  readonly plan: ChainPlan;
  /** The columns that the chains fill or add. */
  readonly names: readonly string[];
  readonly constants: readonly { readonly name: string; readonly value: number }[];
  readonly warnings: readonly string[];
}

function checkNames(table: Table, added: readonly string[]): void {
  const clash = table.columns.find(({ name }) => [IMPUTATION_COLUMN, ID_COLUMN, ...added].includes(name));
  if (clash)
    throw new InputError(`column ${quote(clash.name)}: the imputed table needs this name; rename or remove the column`);
}

/** Such a cell keeps its text while the models see a drawn level, so a rule that read it would not hold. */
function checkRuledLevels(table: Table, aligned: Table, { rules }: ChainPlan): void {
  const ruled = new Set(rules.filter((rule) => !rule.auxiliary).flatMap((rule) => [rule.column, ...inputsOf(rule)]));
  for (const column of aligned.columns.filter(({ name }) => ruled.has(name))) {
    const given = columnNamed(table, column.name, 'data');
    const row = gapRows(column).find((gap) => !isGap(given, gap));
    if (row === undefined) continue;
    throw new InputError(
      `row ${row + 1}, column ${quote(column.name)}: the training rows never had ${quote(String(cellAt(given, row)))}, and a rule in derived or applies uses the column; correct it or make it a gap`,
    );
  }
}

function clusterWarnings(training: Table, aligned: Table, { cluster, visits }: ChainPlan): string[] {
  if (cluster === undefined || !visits.some(({ method }) => method === 'twolevel')) return [];
  const { codes } = clustersAmong(columnNamed(training, cluster, 'cluster'), columnNamed(aligned, cluster, 'cluster'));
  const count = codes.filter((code) => code < 0).length;
  if (count === 0) return [];
  return [
    `In ${counted(count, 'row')}, ${quote(cluster)} names no cluster of the training rows, so each is imputed as the only row of a new cluster.`,
  ];
}

function planFilling(table: Table, { model }: { readonly model: Training }): Filling {
  const { settings } = model.data;
  const training = trainingTable(model);
  const aligned = alignRows(table, model.columns);
  const targets = aligned.columns.filter((column) => gapCount(column) > 0).map(({ name }) => name);
  const setup = makeSetup(training, { ...settings, targets });
  const { plan } = setup;
  const ruled = plan.rules.filter((rule) => !rule.auxiliary).map((rule) => rule.column);
  checkNames(
    table,
    ruled.filter((name) => !model.columns.some((column) => column.name === name)),
  );
  checkRuledLevels(table, aligned, plan);
  const names = [...new Set([...plan.visits.map(({ variable }) => plan.variables[variable].name), ...ruled])];
  const constants = setup.constants.map(({ name }) => ({
    name,
    value: withoutGaps(codedValues(columnNamed(training, name, 'data')))[0],
  }));
  const filled = new Set([...names, ...constants.map(({ name }) => name)]);
  const left = table.columns
    .filter((column) => !filled.has(column.name) && gapCount(column) > 0)
    .map(({ name }) => name);
  const warnings = [
    ...constraintWarnings(aligned, settings, rulesOf(aligned, settings)),
    ...clusterWarnings(training, aligned, plan),
    ...(left.length > 0 ? [`The model does not fill ${quoteList(left)}, so the gaps there remain.`] : []),
  ];
  return { plan, names, constants, warnings };
}

interface ChainBlock extends Block {
  readonly model: Training;
  readonly filling: Filling;
  /** Counted from 1. */
  readonly chain: number;
  readonly cells: MiceModel['imputations'][number];
}

export interface FilledBlock {
  /** For each of the filling's names, the values of the block's gaps. */
  readonly columns: readonly Float64Array[];
  readonly unconverged: readonly string[];
}

function fillBlock(table: Table, { model, filling, chain, cells, from, to }: ChainBlock, root: Random): FilledBlock {
  const { plan, names } = filling;
  const random = root.derive('chain', chain);
  const training = trainingTable(model);
  const aligned = alignRows(takeRows(table, sequence(to - from, from)), model.columns);
  const conditionals = fitConditionals(training, plan, new Map(cells), random.derive('fit'));
  const clusters =
    plan.cluster === undefined
      ? undefined
      : clustersAmong(columnNamed(training, plan.cluster, 'cluster'), columnNamed(aligned, plan.cluster, 'cluster'));
  const rows = { table: aligned, clusters, streamOf: (row: number): Random => rowRandom(random, aligned, row) };
  const filled = imputeNewRows(rows, plan, conditionals, Math.max(FEWEST_ROUNDS, model.data.iterations));
  return {
    columns: names.map((name) => filled.get(name) ?? new Float64Array(0)),
    unconverged: conditionals
      .filter(({ model: fitted, blind }) => !fitted.converged || blind?.model.converged === false)
      .map(({ variable }) => variable.name),
  };
}

export const planTask = defineTask('apply.mice.plan', planFilling);
export const fillTask = defineTask('apply.mice.fill', fillBlock);

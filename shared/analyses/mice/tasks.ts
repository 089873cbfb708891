/** The tasks of `mice`: plan the chains once, and run each chain. */
import { type ChainPlan, planChains } from '../../methods/chained/plan.js';
import { type Chain, runChain } from '../../methods/chained/sampler.js';
import { codedValues, withoutGaps } from '../../methods/chained/variable.js';
import { setAsideWarnings } from '../../methods/usable-columns.js';
import { type Column, gapCount } from '../../table/table.js';
import { defineTask } from '../define.js';
import type { Cells } from './completion.js';
import { type ColumnSettings, sortColumns } from './options.js';

export interface Setup {
  readonly plan: ChainPlan;
  readonly setAside: readonly string[];
  /** The gaps of constant columns, which are the same in every imputation. */
  readonly constants: readonly Cells[];
  readonly warnings: readonly string[];
}

function constantCells(column: Column): Cells {
  return { name: column.name, values: new Float64Array(gapCount(column)).fill(withoutGaps(codedValues(column))[0]) };
}

export const planTask = defineTask('mice.plan', (table, settings: ColumnSettings): Setup => {
  const { usable, setAside } = sortColumns(table, settings);
  const { plan, warnings: planWarnings } = planChains(usable, new Map(settings.methods));
  const incomplete = setAside.filter(({ column }) => gapCount(column) > 0);
  const constants = incomplete.filter(({ reason }) => reason === 'constant').map(({ column }) => constantCells(column));
  const warnings = setAsideWarnings(setAside, { filling: true });
  if (plan.visits.length === 0) warnings.push('No usable column has a gap, so all the imputations are the same.');
  return {
    plan,
    setAside: setAside.map(({ column }) => column.name),
    constants,
    warnings: [...warnings, ...planWarnings],
  };
});

export interface ChainInput {
  readonly plan: ChainPlan;
  /** The round to stop after, counted from the chain's start. */
  readonly iterations: number;
  /** Counted from 1. */
  readonly chain: number;
  /** The state to go on from. */
  readonly from?: Chain;
}

export const chainTask = defineTask(
  'mice.chain',
  (table, { plan, iterations, chain, from }: ChainInput, random): Chain =>
    runChain(table, plan, iterations, random.derive('chain', chain), { from }),
);

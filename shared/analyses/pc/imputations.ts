/** The imputations over which `pc` pools its tests. They are those that `mice` gives for the same seed and columns. */
import type { Table } from '../../table/table.js';
import type { Job } from '../define.js';
import type { Cells } from '../mice/completion.js';
import { chainWarnings, columnHistories } from '../mice/diagnostics.js';
import { chainTask, planTask } from '../mice/tasks.js';

export const imputationTasks = [planTask, chainTask];

export interface ImputationSettings {
  readonly m: number;
  readonly iterations: number;
  /** Every column that is not a variable of the graph. */
  readonly exclude: readonly string[];
}

export interface Imputations {
  /** The imputed cells of each imputation, for `fillTable`. */
  readonly imputations: readonly (readonly Cells[])[];
  readonly warnings: readonly string[];
}

/** Data with no gaps give a single imputation with no cells, so that nothing is pooled. */
export async function impute(
  job: Job,
  table: Table,
  { m, iterations, exclude }: ImputationSettings,
): Promise<Imputations> {
  const setup = await job.run(planTask, { exclude, methods: [] }, 'planning');
  if (setup.plan.visits.length === 0) return { imputations: [[]], warnings: [] };
  const plan = await job.share(setup.plan);
  const inputs = Array.from({ length: m }, (_, index) => ({ plan, iterations, chain: index + 1 }));
  const chains = await job.map(chainTask, inputs, 'chains');
  return {
    imputations: chains.map(({ columns }) => columns.map(({ name, values }) => ({ name, values }))),
    warnings: [...setup.warnings, ...chainWarnings(chains, columnHistories(table, chains))],
  };
}

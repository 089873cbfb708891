/** The model that `mice` saves: each of its chains gives one imputation of the new rows. */
import type { TableStack } from '../../../table/stack.js';
import { columnNamed, gapCount, type Table } from '../../../table/table.js';
import { quoteList } from '../../../wording.js';
import type { AnalysisResult, Job } from '../../define.js';
import { type Cells, fillTable, imputationPart } from '../../mice/completion.js';
import { alignRows, fillNewRows } from '../align.js';
import { joinBlocks } from '../blocks.js';
import type { ModelKind, SavedModel } from '../kind.js';
import { isMiceModel, type MiceModel, miceSchema } from './mice-stored.js';
import { fillTask, planTask } from './mice-tasks.js';

/** Enough rows to repay fitting a chain's models again. */
const BLOCK_ROWS = 20_000;

function stackNewRows(table: Table, aligned: Table, imputations: readonly (readonly Cells[])[]): TableStack {
  const isAdded = ({ name }: Cells): boolean => !aligned.columns.some((column) => column.name === name);
  return {
    partCount: imputations.length,
    part: (index) => {
      const cells = imputations[index];
      return imputationPart(fillTable(fillNewRows(table, aligned, cells), cells.filter(isAdded)), index);
    },
  };
}

async function apply(job: Job, table: Table, saved: SavedModel<MiceModel>): Promise<AnalysisResult> {
  const model = await job.share<SavedModel<MiceModel>>({ ...saved, data: { ...saved.data, imputations: [] } });
  const planned = await job.run(planTask, { model }, 'planning');
  const filling = await job.share(planned);
  const blocks = Array.from({ length: Math.ceil(table.rowCount / BLOCK_ROWS) }, (_, block) => ({
    from: block * BLOCK_ROWS,
    to: Math.min(table.rowCount, (block + 1) * BLOCK_ROWS),
  }));
  job.announce?.(blocks.length * saved.data.imputations.length);
  const chains = await Promise.all(
    saved.data.imputations.map((cells, index) => {
      const inputs = blocks.map((block) => ({ ...block, model, filling, cells, chain: index + 1 }));
      return job.map(fillTask, inputs, 'applying');
    }),
  );
  const aligned = alignRows(table, saved.columns);
  const constants = planned.constants.map(({ name, value }) => ({
    name,
    values: new Float64Array(gapCount(columnNamed(aligned, name, 'data'))).fill(value),
  }));
  const imputations = chains.map((chain) => [
    ...joinBlocks(chain).map((values, j) => ({ name: planned.names[j], values })),
    ...constants,
  ]);
  const unconverged = [...new Set(chains.flat().flatMap((block) => block.unconverged))];
  const unsettled = `The model of ${quoteList(unconverged)} did not converge in some imputations; check its values, or save a model with another method.`;
  return {
    tables: { imputed: stackNewRows(table, aligned, imputations) },
    headline: ['imputed'],
    warnings: [...planned.warnings, ...(unconverged.length > 0 ? [unsettled] : [])],
  };
}

export const miceKind: ModelKind<MiceModel> = {
  schema: miceSchema,
  isConsistent: isMiceModel,
  tasks: [planTask, fillTask],
  apply,
};

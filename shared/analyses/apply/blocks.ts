/** Splits new rows among tasks. A row's result depends on that row alone, so the split never shows. */
import { sequence } from '../../numerics/vector.js';
import { type Table, takeRows } from '../../table/table.js';
import type { Job, Task } from '../define.js';
import type { Block } from '../impute/methods.js';
import { alignRows } from './align.js';
import type { SavedModel } from './kind.js';

/** Enough rows to repay a neighbour search for preparing its donors. */
const BLOCK_ROWS = 4000;

export interface BlockInput<Data> extends Block {
  readonly model: SavedModel<Data>;
}

export function alignedBlock(table: Table, { model, from, to }: BlockInput<unknown>): Table {
  return alignRows(takeRows(table, sequence(to - from, from)), model.columns);
}

/** The task's outputs, in the order of the rows. */
export async function mapBlocks<Data, Output>(
  job: Job,
  task: Task<BlockInput<Data>, Output>,
  { rowCount }: Table,
  given: SavedModel<Data>,
): Promise<Output[]> {
  const model = await job.share(given);
  const inputs = Array.from({ length: Math.ceil(rowCount / BLOCK_ROWS) }, (_, block) => ({
    model,
    from: block * BLOCK_ROWS,
    to: Math.min(rowCount, (block + 1) * BLOCK_ROWS),
  }));
  return job.map(task, inputs, 'applying');
}

/** Each column's values from all blocks, one block after another. */
export function joinBlocks(blocks: readonly { readonly columns: readonly Float64Array[] }[]): Float64Array[] {
  return blocks[0].columns.map((_, place) => {
    const values = new Float64Array(blocks.reduce((sum, { columns }) => sum + columns[place].length, 0));
    let next = 0;
    for (const { columns } of blocks) {
      values.set(columns[place], next);
      next += columns[place].length;
    }
    return values;
  });
}

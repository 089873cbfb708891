/** The model that `impute` saves: one fitted method, which fills the gaps of new rows in any of its columns. */
import * as z from 'zod';
import { RunError } from '../../../errors.js';
import { codedValues } from '../../../methods/chained/variable.js';
import { imputerNamed } from '../../../methods/steps/steps.js';
import { columnOf, makeMatrix } from '../../../numerics/matrix.js';
import { gapCount, gapRows, type Table } from '../../../table/table.js';
import { quote, quoteList } from '../../../wording.js';
import { defineTask } from '../../define.js';
import { alignRows, fillNewRows } from '../align.js';
import { alignedBlock, type BlockInput, joinBlocks, mapBlocks } from '../blocks.js';
import { levelCount } from '../columns.js';
import type { ModelKind } from '../kind.js';
import { areIndices } from '../stored.js';
import { isStoredImputer } from './stored-imputers.js';
import { moments } from './stored-parts.js';

const schema = z.strictObject({
  method: z.string(),
  /** Of the first columns, which the method models: a cell is centre + spread × the method's value. */
  units: z.array(moments).min(1).readonly(),
  fitted: z.unknown(),
  /** The one value, or level, of each remaining column. */
  constants: z.array(z.number()).readonly(),
});

export type ImputeModel = z.output<typeof schema>;

/** The values of the block's gaps, for each training column in row order. */
const fillTask = defineTask('apply.impute', (table, input: BlockInput<ImputeModel>, root) => {
  const { method, units, fitted, constants } = input.model.data;
  const aligned = alignedBlock(table, input);
  const x = makeMatrix(aligned.rowCount, units.length);
  for (const [j, { centre, spread }] of units.entries()) {
    columnOf(x, j).set(codedValues(aligned.columns[j]).map((value) => (value - centre) / spread));
  }
  const warnings: string[] = [];
  const context = { random: root.derive('fill'), warn: (warning: string): void => void warnings.push(warning) };
  const filled = imputerNamed(method).apply(fitted, x, context);
  const columns = aligned.columns.map((column, j) => {
    if (j >= units.length) return new Float64Array(gapCount(column)).fill(constants[j - units.length]);
    const [{ centre, spread }, cells] = [units[j], columnOf(filled, j)];
    const values = Float64Array.from(gapRows(column), (row) => centre + spread * cells[row]);
    if (values.every(Number.isFinite)) return values;
    throw new RunError(
      `${method} found no finite value for ${quote(column.name)}; look for extreme values in its rows`,
    );
  });
  return { columns, warnings };
});

function remainingGapWarnings({ columns }: Table): string[] {
  const names = columns.filter((column) => gapCount(column) > 0).map(({ name }) => name);
  return names.length > 0 ? [`The model does not fill ${quoteList(names)}, so the gaps there remain.`] : [];
}

export const imputeKind: ModelKind<ImputeModel> = {
  schema,
  tasks: [fillTask],
  isConsistent({ columns, data: { method, units, fitted, constants } }): boolean {
    const levels = columns.map(levelCount);
    return (
      units.length + constants.length === columns.length &&
      units.every(({ centre, spread }, j) => levels[j] === 0 || (centre === 0 && spread === 1)) &&
      levels.slice(units.length).every((size, j) => size === 0 || areIndices([constants[j]], size)) &&
      isStoredImputer(method, fitted, levels.slice(0, units.length))
    );
  },
  async apply(job, table, model): ReturnType<ModelKind['apply']> {
    const blocks = await mapBlocks(job, fillTask, table, model);
    const cells = joinBlocks(blocks).map((values, j) => ({ name: model.columns[j].name, values }));
    const completed = fillNewRows(table, alignRows(table, model.columns), cells);
    const warnings = [...blocks.flatMap((block) => block.warnings), ...remainingGapWarnings(completed)];
    return { tables: { completed }, headline: ['completed'], warnings };
  },
};

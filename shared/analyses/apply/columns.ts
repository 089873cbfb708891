/** The columns that a model was trained on, as its file stores them. */
import * as z from 'zod';
import type { Column } from '../../table/table.js';

export const trainingColumn = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('number'), name: z.string(), format: z.enum(['date', 'datetime']).optional() }),
  z.strictObject({
    type: z.literal('factor'),
    name: z.string(),
    levels: z.array(z.string()).readonly(),
    ordered: z.literal(true).optional(),
  }),
]);

export type TrainingColumn = z.output<typeof trainingColumn>;

export function trainingColumns(columns: readonly Column[]): TrainingColumn[] {
  return columns.map((column) => {
    const { type, name } = column;
    return type === 'number'
      ? { type, name, ...(column.format && { format: column.format }) }
      : { type, name, levels: column.levels, ...(column.ordered && { ordered: true }) };
  });
}

/** 0 for a column of numbers. */
export function levelCount(column: TrainingColumn): number {
  return column.type === 'factor' ? column.levels.length : 0;
}

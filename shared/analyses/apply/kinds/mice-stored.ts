/**
 * What `mice` stores: its training cells, its settings as the user wrote them, and each chain's imputations. Models are
 * fitted from these when they are needed, so the file holds nothing that depends on how a method works inside.
 */
import * as z from 'zod';
import { imputationMethods, METHOD_NAMES } from '../../../methods/chained/methods.js';
import { withValues } from '../../../methods/chained/variable.js';
import { type Column, gapCount, type Table } from '../../../table/table.js';
import { levelCount, type TrainingColumn } from '../columns.js';
import type { SavedModel } from '../kind.js';
import { float64s } from '../stored.js';

const names = z.array(z.string()).readonly();

function byColumn<Value>(value: z.ZodType<Value>): z.ZodType<readonly (readonly [string, Value])[]> {
  return z.array(z.tuple([z.string(), value]));
}

export const miceSchema = z.strictObject({
  settings: z.strictObject({
    exclude: names,
    methods: byColumn(z.enum(METHOD_NAMES)),
    bounds: byColumn(z.tuple([z.number().nullable(), z.number().nullable()]).readonly()),
    derived: byColumn(z.string()),
    applies: byColumn(z.string()),
    predictors: byColumn(names),
    minCorrelation: z.number().min(0).max(1),
    cluster: z.string().optional(),
    /** The time and the status of a Cox model, or nothing. */
    survival: names.refine(({ length }) => length === 0 || length === 2),
  }),
  iterations: z.int().min(1).max(10_000),
  /** Each training column's numbers, or the places of its levels, with NaN for a gap. */
  observed: z.array(float64s).min(1),
  /** For each chain and each column that it drew, a value for each gap in row order; NaN where none applies. */
  imputations: z.array(byColumn(float64s)).min(1),
});

export type MiceModel = z.output<typeof miceSchema>;

function columnOf(trained: TrainingColumn, values: Float64Array): Column {
  return trained.type === 'number'
    ? { ...trained, values }
    : withValues({ ...trained, codes: new Int32Array(0) }, values);
}

export function trainingTable({ columns, data: { observed } }: SavedModel<MiceModel>): Table {
  return { rowCount: observed[0].length, columns: columns.map((trained, j) => columnOf(trained, observed[j])) };
}

function areCells(values: Float64Array, column: TrainingColumn): boolean {
  if (column.type === 'number') return true;
  const size = levelCount(column);
  return values.every((code) => Number.isNaN(code) || (Number.isInteger(code) && code >= 0 && code < size));
}

export function isMiceModel(model: SavedModel<MiceModel>): boolean {
  const { observed, imputations, settings } = model.data;
  const fits = (values: Float64Array, j: number): boolean =>
    values.length === observed[0].length && areCells(values, model.columns[j]);
  if (observed.length !== model.columns.length || !observed.every(fits)) return false;
  const byName = new Map(trainingTable(model).columns.map((column) => [column.name, column]));
  const fillsGaps = ([name, values]: readonly [string, Float64Array]): boolean => {
    const column = byName.get(name);
    if (!column || values.length !== gapCount(column)) return false;
    return areCells(values, column) && values.every((value) => Math.abs(value) !== Number.POSITIVE_INFINITY);
  };
  return (
    imputations.every((chain) => chain.every(fillsGaps)) &&
    settings.methods.every(([name, method]) => {
      const column = byName.get(name);
      return column !== undefined && imputationMethods[method].suits(column);
    })
  );
}

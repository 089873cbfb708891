/** Schemas of the parts that stored models are made of. */
import * as z from 'zod';

export const count = z.int().min(0);
export const int32s = z.custom<Int32Array>((value) => value instanceof Int32Array);
/** NaN is allowed, as a gap. */
export const float64s = z.custom<Float64Array>((value) => value instanceof Float64Array);
export const finiteFloat64s = float64s.refine((values) => values.every(Number.isFinite));

/** Column-major. */
export const matrix = z
  .strictObject({ rows: count, columns: count, data: float64s })
  .refine(({ rows, columns, data }) => data.length === rows * columns);
export const finiteMatrix = matrix.refine(({ data }) => data.every(Number.isFinite));

/** Whether each value is one of 0, 1, …, `size` − 1. */
export function areIndices(values: Iterable<number>, size: number): boolean {
  for (const value of values) if (!(Number.isInteger(value) && value >= 0 && value < size)) return false;
  return true;
}
